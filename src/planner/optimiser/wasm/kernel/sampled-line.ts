import { clamp } from '../../../../math/scalar.js';
import { Column, Rollout } from './layout.js';

const MOST_HOPS = 4;
/** Of a parallel's length to the line's own. Nearer to a bend's centre, road coordinates say little. */
export const LEAST_STRETCH: f64 = 0.2;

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
  /** Whether it bends so tightly that a body's corners must each be located. */
  isTight: bool;
  from: f64;
  spacing: f64;
  /** What `find` found: the road coordinates, and the line's direction and curvature there. */
  foundS: f64;
  foundOffset: f64;
  foundHeading: f64;
  foundCos: f64;
  foundSin: f64;
  foundCurvature: f64;

  /** Fills in the road coordinates of steps `first` to `last`, each searched for from the step before. */
  locate(rollout: Rollout, first: i32, last: i32): void {
    if (this.isStraight) this.locateOnStraight(rollout, first, last);
    else for (let k = first; k <= last; k++) this.locateNear(rollout, k);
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

  private locateNear(rollout: Rollout, k: i32): void {
    const x = rollout.x[k];
    const y = rollout.y[k];
    let guess = rollout.s[k];
    if (k > rollout.fork) {
      guess = rollout.s[k - 1] + (x - rollout.x[k - 1]) * rollout.roadCos[k - 1];
      guess += (y - rollout.y[k - 1]) * rollout.roadSin[k - 1];
    }
    this.find(x, y, guess);
    rollout.s[k] = this.foundS;
    rollout.offset[k] = this.foundOffset;
    rollout.roadHeading[k] = this.foundHeading;
    rollout.roadCos[k] = this.foundCos;
    rollout.roadSin[k] = this.foundSin;
    rollout.curvature[k] = this.foundCurvature;
  }

  /** Locates a point whose s is near `guess`. */
  @inline
  find(x: f64, y: f64, guess: f64): void {
    const i = this.nearestSample(x, y, guess);
    const cos = this.cos[i];
    const sin = this.sin[i];
    const curvature = this.curvature[i];
    const dx = x - this.x[i];
    const dy = y - this.y[i];
    const along = dx * cos + dy * sin;
    const across = dy * cos - dx * sin;
    this.foundCurvature = curvature;
    this.foundS = this.from + i * this.spacing + along;
    this.foundOffset = across;
    this.foundHeading = this.heading[i];
    this.foundCos = cos;
    this.foundSin = sin;
    if (curvature === 0) return;

    // Polar coordinates about the sample's centre of curvature, in units of its radius.
    const inward = 1 - curvature * across;
    const onward = curvature * along;
    const radius = Math.sqrt(inward * inward + onward * onward);
    const turn = Math.atan2(onward, inward);
    this.foundS += turn / curvature - along;
    this.foundOffset = (2 * across - curvature * (across * across + along * along)) / (1 + radius);
    this.foundHeading += turn;
    this.foundCos = (inward * cos - onward * sin) / radius;
    this.foundSin = (inward * sin + onward * cos) / radius;
  }

  private nearestSample(x: f64, y: f64, guess: f64): i32 {
    let i = this.sampleAt((guess - this.from) / this.spacing);
    for (let hops = 1; hops < MOST_HOPS; hops++) {
      const dx = x - this.x[i];
      const dy = y - this.y[i];
      const stretch = 1 - this.curvature[i] * (dy * this.cos[i] - dx * this.sin[i]);
      const along = (dx * this.cos[i] + dy * this.sin[i]) / Math.max(stretch, LEAST_STRETCH);
      if (Math.abs(along) <= 0.75 * this.spacing) break;
      i = this.sampleAt(i + along / this.spacing);
    }
    return i;
  }

  /** The conversion saturates, so that even NaN gives a sample. */
  private sampleAt(station: f64): i32 {
    return i32(clamp(station + 0.5, 0, this.count - 1));
  }
}
