import type { MotionControl, MotionState } from '../../../vehicle/trajectory.js';
import { RolloutColumns, SLOTS } from './bindings.generated.js';
import type { Kernel } from './instance.js';

/** A trajectory as the solver holds it, in a kernel's memory; kernel/layout.ts names its columns. */
export class Rollout extends RolloutColumns {
  readonly steps: number;
  /** The cost's gradient and Hessian: a row of `SLOTS` for each step. */
  readonly expansion: Float64Array;
  cost = Number.NaN;
  /** The part of the cost that stems from barriers. */
  hazard = Number.NaN;
  /** The step at which a branch leaves its trunk; 0 for a trunk. Nothing before it is read. */
  fork = 0;

  readonly #kernel: Kernel;

  constructor(kernel: Kernel, steps: number) {
    super(kernel, kernel.exports.newRollout(steps), steps + 1);
    this.steps = steps;
    this.expansion = kernel.view(kernel.exports.expansionOf(this.address), (steps + 1) * SLOTS.ROW);
    this.#kernel = kernel;
  }

  /** `s` need only be roughly the start's distance along the road. */
  startAt([x, y, speed, heading]: MotionState, s: number, slip = 0): void {
    this.x[0] = x;
    this.y[0] = y;
    this.speed[0] = speed;
    this.heading[0] = heading;
    this.cos[0] = Math.cos(heading);
    this.sin[0] = Math.sin(heading);
    this.s[0] = s;
    this.slip[0] = slip;
  }

  forkFrom(trunk: Rollout, fork: number): void {
    this.fork = fork;
    this.#kernel.exports.forkFrom(this.address, trunk.address, fork);
  }

  clearCost(): void {
    this.cost = 0;
    this.#kernel.exports.clearExpansion(this.address);
  }

  /** After the barriers, and before any other cost. */
  chainSlip(): void {
    this.#kernel.exports.chainSlip(this.address);
  }

  /** Adds at step k the Gauss-Newton expansion of f(g(x, y, h)), given f′, f″ and ∇g. */
  addPoseTerm(k: number, slope: number, curvature: number, gx: number, gy: number, gh: number): void {
    this.#kernel.exports.addPoseTerm(this.address, k, slope, curvature, gx, gy, gh);
  }

  /** Copies all but the expansion. */
  copy(other: Rollout): void {
    this.columns.set(other.columns);
    this.forkFrom(other, other.fork);
    this.cost = other.cost;
    this.hazard = other.hazard;
  }

  states(): MotionState[] {
    const states: MotionState[] = [];
    for (let k = this.fork; k <= this.steps; k++)
      states.push([this.x[k], this.y[k], this.speed[k], this.heading[k]]);
    return states;
  }

  controls(): MotionControl[] {
    const controls: MotionControl[] = [];
    for (let k = this.fork; k < this.steps; k++) controls.push([this.accel[k], this.yawRate[k]]);
    return controls;
  }
}
