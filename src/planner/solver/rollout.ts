import type { MotionControl, MotionState } from '../../vehicle/trajectory.js';
import { SLOTS } from './expansion.js';

/** Hands out arrays of one length that lie side by side in one buffer. */
export function columns(count: number, length: number): { buffer: Float64Array; next: () => Float64Array } {
  const buffer = new Float64Array(count * length);
  let used = 0;
  return { buffer, next: () => buffer.subarray(used * length, ++used * length) };
}

/** A trajectory as the solver holds it: one array per quantity, indexed by step, allocated once. */
export class Rollout {
  readonly steps: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly speed: Float64Array;
  readonly heading: Float64Array;
  readonly accel: Float64Array;
  readonly yawRate: Float64Array;
  /** Of the heading. */
  readonly cos: Float64Array;
  readonly sin: Float64Array;
  /** Of the direction in which step k moves. */
  readonly courseCos: Float64Array;
  readonly courseSin: Float64Array;

  /** Road coordinates, filled in by `Corridor.locate`. */
  readonly s: Float64Array;
  readonly offset: Float64Array;
  readonly roadHeading: Float64Array;
  readonly roadCos: Float64Array;
  readonly roadSin: Float64Array;
  readonly curvature: Float64Array;

  /** The cost's gradient and Hessian: a row of `SLOTS` for each step. */
  readonly expansion: Float64Array;
  cost = Number.NaN;
  /** The part of the cost that stems from barriers. */
  hazard = Number.NaN;

  readonly #buffer: Float64Array;

  constructor(steps: number) {
    const { buffer, next } = columns(16, steps + 1);
    this.steps = steps;
    this.#buffer = buffer;
    this.expansion = new Float64Array((steps + 1) * SLOTS.ROW);
    [this.x, this.y, this.speed, this.heading, this.accel, this.yawRate] = Array.from({ length: 6 }, next);
    [this.cos, this.sin, this.courseCos, this.courseSin] = Array.from({ length: 4 }, next);
    [this.s, this.offset, this.roadHeading] = Array.from({ length: 3 }, next);
    [this.roadCos, this.roadSin, this.curvature] = Array.from({ length: 3 }, next);
  }

  /** `s` need only be roughly the start's distance along the road. */
  startAt([x, y, speed, heading]: MotionState, s: number): void {
    this.x[0] = x;
    this.y[0] = y;
    this.speed[0] = speed;
    this.heading[0] = heading;
    this.cos[0] = Math.cos(heading);
    this.sin[0] = Math.sin(heading);
    this.s[0] = s;
  }

  /** Copies all but the expansion. */
  copy(other: Rollout): void {
    this.#buffer.set(other.#buffer);
    this.cost = other.cost;
    this.hazard = other.hazard;
  }

  states(): MotionState[] {
    const states: MotionState[] = [];
    for (let k = 0; k <= this.steps; k++) states.push([this.x[k], this.y[k], this.speed[k], this.heading[k]]);
    return states;
  }

  controls(): MotionControl[] {
    const controls: MotionControl[] = [];
    for (let k = 0; k < this.steps; k++) controls.push([this.accel[k], this.yawRate[k]]);
    return controls;
  }
}
