import { clamp } from '../../../../math/scalar.js';
import { Column, Rollout } from './layout.js';

const MOST_HOPS = 4;

/** The road's reference line, sampled evenly, so that road coordinates are found without a long search. */
@unmanaged
export class SampledLine {
  x: Column;
  y: Column;
  heading: Column;
  cos: Column;
  sin: Column;
  curvature: Column;
  count: i32;
  isStraight: bool;
  from: f64;
  spacing: f64;

  /** Fills in the road coordinates of steps `first` to `last`, each searched for from the step before. */
  locate(rollout: Rollout, first: i32, last: i32): void {
    if (this.isStraight) this.locateOnStraight(rollout, first, last);
    else for (let k = first; k <= last; k++) this.locateNear(rollout, k, this.nearestSample(rollout, k));
  }

  private locateOnStraight(rollout: Rollout, first: i32, last: i32): void {
    const x = this.x[0];
    const y = this.y[0];
    const heading = this.heading[0];
    const cos = this.cos[0];
    const sin = this.sin[0];
    for (let k = first; k <= last; k++) {
      const dx = rollout.x[k] - x;
      const dy = rollout.y[k] - y;
      rollout.s[k] = this.from + dx * cos + dy * sin;
      rollout.offset[k] = dy * cos - dx * sin;
      rollout.roadHeading[k] = heading;
      rollout.roadCos[k] = cos;
      rollout.roadSin[k] = sin;
      rollout.curvature[k] = 0;
    }
  }

  private nearestSample(rollout: Rollout, k: i32): i32 {
    const x = rollout.x[k];
    const y = rollout.y[k];
    let guess = rollout.s[k];
    if (k > rollout.fork) {
      guess = rollout.s[k - 1] + (x - rollout.x[k - 1]) * rollout.roadCos[k - 1];
      guess += (y - rollout.y[k - 1]) * rollout.roadSin[k - 1];
    }
    let i = this.sampleAt((guess - this.from) / this.spacing);
    for (let hops = 1; hops < MOST_HOPS; hops++) {
      const along = (x - this.x[i]) * this.cos[i] + (y - this.y[i]) * this.sin[i];
      if (Math.abs(along) <= 0.75 * this.spacing) break;
      i = this.sampleAt(i + along / this.spacing);
    }
    return i;
  }

  /** The conversion saturates, so that even NaN gives a sample. */
  private sampleAt(station: f64): i32 {
    return i32(clamp(station + 0.5, 0, this.count - 1));
  }

  private locateNear(rollout: Rollout, k: i32, i: i32): void {
    const cos = this.cos[i];
    const sin = this.sin[i];
    const curvature = this.curvature[i];
    const dx = rollout.x[k] - this.x[i];
    const dy = rollout.y[k] - this.y[i];
    const along = dx * cos + dy * sin;
    const across = dy * cos - dx * sin;
    rollout.curvature[k] = curvature;
    rollout.s[k] = this.from + i * this.spacing + along;
    rollout.offset[k] = across;
    rollout.roadHeading[k] = this.heading[i];
    rollout.roadCos[k] = cos;
    rollout.roadSin[k] = sin;
    if (curvature === 0) return;

    // Polar coordinates about the sample's centre of curvature, in units of its radius.
    const inward = 1 - curvature * across;
    const onward = curvature * along;
    const radius = Math.sqrt(inward * inward + onward * onward);
    const turn = Math.atan2(onward, inward);
    rollout.s[k] += turn / curvature - along;
    rollout.offset[k] = (2 * across - curvature * (across * across + along * along)) / (1 + radius);
    rollout.roadHeading[k] += turn;
    rollout.roadCos[k] = (inward * cos - onward * sin) / radius;
    rollout.roadSin[k] = (inward * sin + onward * cos) / radius;
  }
}
