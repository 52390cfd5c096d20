import { clamp } from '../math/scalar.js';
import type { Road } from '../road/road.js';
import { columns, type Rollout } from './solver/rollout.js';

const SPACING = 2; // m between samples

/** A quantity sampled along a corridor, linear in between and constant beyond the ends. */
export class Profile {
  readonly #first: number;
  readonly #values: Float64Array;

  constructor(first: number, values: Float64Array) {
    this.#first = first;
    this.#values = values;
  }

  at(s: number): number {
    const values = this.#values;
    const station = clamp(s / SPACING - this.#first, 0, values.length - 1.000001);
    const i = station | 0;
    return values[i] + (values[i + 1] - values[i]) * (station - i);
  }

  slopeAt(s: number): number {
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
  readonly #x: Float64Array;
  readonly #y: Float64Array;
  readonly #heading: Float64Array;
  readonly #cos: Float64Array;
  readonly #sin: Float64Array;
  readonly #curvature: Float64Array;

  constructor(road: Road, from: number, to: number) {
    this.#first = Math.floor(from / SPACING);
    const count = Math.ceil(to / SPACING) - this.#first + 1;
    this.from = this.#first * SPACING;
    this.to = this.from + (count - 1) * SPACING;
    const { next } = columns(6, count);
    [this.#x, this.#y, this.#heading, this.#cos, this.#sin, this.#curvature] = Array.from(
      { length: 6 },
      next,
    );
    for (let i = 0; i < count; i++) {
      const { x, y, heading, curvature } = road.line.poseAt(this.from + i * SPACING);
      this.#x[i] = x;
      this.#y[i] = y;
      this.#heading[i] = heading;
      this.#cos[i] = Math.cos(heading);
      this.#sin[i] = Math.sin(heading);
      this.#curvature[i] = curvature;
    }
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

  /** Fills in the road coordinates of step k, starting the search from those of the step before. */
  locate(rollout: Rollout, k: number): void {
    const last = this.#x.length - 1;
    const x = rollout.x[k];
    const y = rollout.y[k];
    let guess = rollout.s[0];
    if (k > 0) {
      guess = rollout.s[k - 1];
      guess +=
        (x - rollout.x[k - 1]) * rollout.roadCos[k - 1] + (y - rollout.y[k - 1]) * rollout.roadSin[k - 1];
    }
    let i = clamp((guess - this.from) / SPACING + 0.5, 0, last) | 0;
    let along = (x - this.#x[i]) * this.#cos[i] + (y - this.#y[i]) * this.#sin[i];
    for (let hops = 0; Math.abs(along) > 0.75 * SPACING && hops < 3; hops++) {
      i = clamp(i + along / SPACING + 0.5, 0, last) | 0;
      along = (x - this.#x[i]) * this.#cos[i] + (y - this.#y[i]) * this.#sin[i];
    }
    const cos = this.#cos[i];
    const sin = this.#sin[i];
    const curvature = this.#curvature[i];
    const across = (y - this.#y[i]) * cos - (x - this.#x[i]) * sin;
    rollout.curvature[k] = curvature;
    if (curvature === 0) {
      rollout.s[k] = this.from + i * SPACING + along;
      rollout.offset[k] = across;
      rollout.roadHeading[k] = this.#heading[i];
      rollout.roadCos[k] = cos;
      rollout.roadSin[k] = sin;
      return;
    }
    // Polar coordinates about the sample's centre of curvature, in units of its radius.
    const inward = 1 - curvature * across;
    const onward = curvature * along;
    const radius = Math.sqrt(inward * inward + onward * onward);
    const turn = Math.atan2(onward, inward);
    rollout.s[k] = this.from + i * SPACING + turn / curvature;
    rollout.offset[k] = (2 * across - curvature * (across * across + along * along)) / (1 + radius);
    rollout.roadHeading[k] = this.#heading[i] + turn;
    rollout.roadCos[k] = (inward * cos - onward * sin) / radius;
    rollout.roadSin[k] = (inward * sin + onward * cos) / radius;
  }

  #tabulate(valueAt: (s: number) => number): Profile {
    return new Profile(
      this.#first,
      this.#x.map((_, i) => valueAt(this.from + i * SPACING)),
    );
  }
}
