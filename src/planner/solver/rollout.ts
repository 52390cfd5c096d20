import type { MotionControl, MotionState } from '../../vehicle/trajectory.js';
import { SLOTS } from './expansion.js';
import type { Kernel } from './kernel.js';
import type { Address } from './kernel-exports.js';

const COLUMNS = 16;

/** A trajectory as the solver holds it: one array per quantity, indexed by step, in a kernel's memory. */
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

  readonly address: Address<'Rollout'>;
  readonly #kernel: Kernel;
  /** All of the arrays but the expansion. */
  readonly #columns: Float64Array;

  constructor(kernel: Kernel, steps: number) {
    this.steps = steps;
    this.address = kernel.exports.newRollout(steps);
    this.#kernel = kernel;
    const lengths = [...Array(COLUMNS).fill(steps + 1), (steps + 1) * SLOTS.ROW];
    const arrays = kernel.attachArrays(this.address, lengths);
    [this.x, this.y, this.speed, this.heading, this.accel, this.yawRate] = arrays;
    [this.cos, this.sin, this.courseCos, this.courseSin] = arrays.slice(6);
    [this.s, this.offset, this.roadHeading, this.roadCos, this.roadSin, this.curvature] = arrays.slice(10);
    this.expansion = arrays[COLUMNS];
    this.#columns = new Float64Array(this.x.buffer, this.x.byteOffset, COLUMNS * (steps + 1));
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

  clearCost(): void {
    this.cost = 0;
    this.#kernel.exports.clearExpansion(this.address);
  }

  /** Adds at step k the Gauss-Newton expansion of f(g(x, y, h)), given f′, f″ and ∇g. */
  addPoseTerm(k: number, slope: number, curvature: number, gx: number, gy: number, gh: number): void {
    this.#kernel.exports.addPoseTerm(this.address, k, slope, curvature, gx, gy, gh);
  }

  /** Copies all but the expansion. */
  copy(other: Rollout): void {
    this.#columns.set(other.#columns);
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
