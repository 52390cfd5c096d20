import { clamp } from '../math/scalar.js';
import type { Road } from '../road/road.js';
import type { Rollout } from './solver/rollout.js';

const SPACING = 2; // m between samples
const MOST_HOPS = 4;
const [X, Y, HEADING, COS, SIN, CURVATURE, PER_SAMPLE] = [0, 1, 2, 3, 4, 5, 6];

/** A quantity sampled along a corridor, linear in between and constant beyond the ends. */
export class Profile {
  readonly #first: number;
  readonly #values: Float64Array;
  /** Most are, and are then read without any arithmetic. */
  readonly #isLevel: boolean;

  constructor(first: number, values: Float64Array) {
    this.#isLevel = values.every((value) => value === values[0]);
    this.#first = first;
    this.#values = values;
  }

  at(s: number): number {
    return this.#isLevel ? this.#values[0] : this.#interpolate(s);
  }

  slopeAt(s: number): number {
    return this.#isLevel ? 0 : this.#slope(s);
  }

  #interpolate(s: number): number {
    const values = this.#values;
    const station = clamp(s / SPACING - this.#first, 0, values.length - 1.000001);
    const i = station | 0;
    return values[i] + (values[i + 1] - values[i]) * (station - i);
  }

  #slope(s: number): number {
    const values = this.#values;
    const i = clamp(s / SPACING - this.#first, 0, values.length - 2) | 0;
    return (values[i + 1] - values[i]) / SPACING;
  }
}

/** A stretch of road, tabulated so that the solver finds road coordinates without search or trigonometry. */
export class Corridor {
  readonly from: number;
  readonly to: number;
  /** Offsets of the lane borders from right to left: lane i lies between i and i + 1. */
  readonly borders: readonly Profile[];
  readonly centres: readonly Profile[];
  readonly curvature: Profile;

  readonly #first: number;
  readonly #samples: Float64Array;
  readonly #isStraight: boolean;
  readonly #curvature: Float64Array;

  constructor(road: Road, from: number, to: number) {
    this.#first = Math.floor(from / SPACING);
    const count = Math.ceil(to / SPACING) - this.#first + 1;
    this.from = this.#first * SPACING;
    this.to = this.from + (count - 1) * SPACING;
    this.#samples = new Float64Array(count * PER_SAMPLE);
    this.#curvature = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      const { x, y, heading, curvature } = road.line.poseAt(this.from + i * SPACING);
      this.#samples.set([x, y, heading, Math.cos(heading), Math.sin(heading), curvature], i * PER_SAMPLE);
      this.#curvature[i] = curvature;
    }
    const heading = this.#samples[HEADING];
    this.#isStraight = this.#curvature.every(
      (curvature, i) => curvature === 0 && this.#samples[i * PER_SAMPLE + HEADING] === heading,
    );
    this.curvature = new Profile(this.#first, this.#curvature);
    this.centres = road.lanes.map((lane) => this.#tabulate((s) => lane.centre(s)));
    this.borders = [
      ...road.lanes.map((lane) => this.#tabulate((s) => lane.right(s))),
      this.#tabulate((s) => road.leftEdge(s)),
    ];
  }

  /** The greatest speed at each place from which braking at `decel` meets `limitFor` every later bend. */
  speedLimit(limitFor: (curvature: number) => number, decel: number): Profile {
    const speeds = this.#curvature.map(limitFor);
    for (let i = speeds.length - 2; i >= 0; i--) {
      speeds[i] = Math.min(speeds[i], Math.sqrt(speeds[i + 1] ** 2 + 2 * decel * SPACING));
    }
    return new Profile(this.#first, speeds);
  }

  /** Fills in the road coordinates of steps `first` to `last`, each searched for from the step before. */
  locate(rollout: Rollout, first: number, last: number): void {
    if (this.#isStraight) this.#locateOnStraight(rollout, first, last);
    else this.#locateInBends(rollout, first, last);
  }

  #locateOnStraight(rollout: Rollout, first: number, last: number): void {
    const { x, y, s, offset, roadHeading, roadCos, roadSin, curvature } = rollout;
    const { from } = this;
    const samples = this.#samples;
    const cos = samples[COS];
    const sin = samples[SIN];
    for (let k = first; k <= last; k++) {
      const dx = x[k] - samples[X];
      const dy = y[k] - samples[Y];
      s[k] = from + dx * cos + dy * sin;
      offset[k] = dy * cos - dx * sin;
      roadHeading[k] = samples[HEADING];
      roadCos[k] = cos;
      roadSin[k] = sin;
      curvature[k] = 0;
    }
  }

  #locateInBends(rollout: Rollout, first: number, last: number): void {
    const { x, y, s, offset, roadHeading, roadCos, roadSin } = rollout;
    const { from } = this;
    const samples = this.#samples;
    const end = samples.length / PER_SAMPLE - 1;
    for (let k = first; k <= last; k++) {
      let guess = s[0];
      if (k > 0) guess = s[k - 1] + (x[k] - x[k - 1]) * roadCos[k - 1] + (y[k] - y[k - 1]) * roadSin[k - 1];
      let index = ((guess - from) / SPACING + 0.5) | 0;
      let along = 0;
      for (let hops = 0; hops < MOST_HOPS; hops++) {
        if (hops > 0) index = (index + along / SPACING + 0.5) | 0;
        index = index < 0 ? 0 : Math.min(index, end);
        const near = index * PER_SAMPLE;
        along =
          (x[k] - samples[near + X]) * samples[near + COS] + (y[k] - samples[near + Y]) * samples[near + SIN];
        if (Math.abs(along) <= 0.75 * SPACING) break;
      }
      const at = index * PER_SAMPLE;
      const cos = samples[at + COS];
      const sin = samples[at + SIN];
      const curvature = samples[at + CURVATURE];
      const across = (y[k] - samples[at + Y]) * cos - (x[k] - samples[at + X]) * sin;
      rollout.curvature[k] = curvature;
      s[k] = from + index * SPACING + along;
      offset[k] = across;
      roadHeading[k] = samples[at + HEADING];
      roadCos[k] = cos;
      roadSin[k] = sin;
      if (curvature === 0) continue;

      // Polar coordinates about the sample's centre of curvature, in units of its radius.
      const inward = 1 - curvature * across;
      const onward = curvature * along;
      const radius = Math.sqrt(inward * inward + onward * onward);
      const turn = Math.atan2(onward, inward);
      s[k] += turn / curvature - along;
      offset[k] = (2 * across - curvature * (across * across + along * along)) / (1 + radius);
      roadHeading[k] += turn;
      roadCos[k] = (inward * cos - onward * sin) / radius;
      roadSin[k] = (inward * sin + onward * cos) / radius;
    }
  }

  #tabulate(valueAt: (s: number) => number): Profile {
    const values = new Float64Array(this.#curvature.length);
    for (let i = 0; i < values.length; i++) values[i] = valueAt(this.from + i * SPACING);
    return new Profile(this.#first, values);
  }
}
