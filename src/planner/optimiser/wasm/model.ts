import type { ControlLimits } from '../../../vehicle/control-limits.js';
import type { Address } from './bindings.generated.js';
import type { Kernel } from './instance.js';
import type { Rollout } from './rollout.js';

/** The four-state model of eq. 2; kernel/model.ts has the equations. */
export class Model {
  readonly dt: number;
  /** How far into a step speed and heading are read: 0 is the paper's forward Euler, dt/2 the midpoint rule. */
  readonly lead: number;
  readonly address: Address<'Model'>;
  readonly #kernel: Kernel;
  #limits: ControlLimits | undefined;

  constructor(kernel: Kernel, dt: number, rule: 'euler' | 'midpoint', limits?: ControlLimits, rearAxle = 0) {
    this.dt = dt;
    this.lead = rule === 'midpoint' ? dt / 2 : 0;
    this.address = kernel.exports.newModel(dt, this.lead, rearAxle);
    this.#kernel = kernel;
    if (limits) this.limitTo(limits);
  }

  /** The hard limits on the controls, if there are any. */
  get limits(): ControlLimits | undefined {
    return this.#limits;
  }

  /** Later steps keep to a lateral acceleration of `sustained`. */
  limitTo(limits: ControlLimits, sustained = limits.lateralAccel): void {
    const { accel, decel, yawRate, lateralAccel, grip, turnYawRate, curvature } = limits;
    this.#limits = limits;
    this.#kernel.exports.limitModel(
      this.address,
      accel,
      decel,
      yawRate,
      lateralAccel,
      grip,
      turnYawRate,
      curvature,
      Math.min(lateralAccel, sustained),
    );
  }

  /** The acceleration was `from`, `elapsed` seconds before the first step. An infinite `jerk` lifts the bound. */
  limitJerk(jerk: number, from: number, elapsed: number): void {
    const isBounded = Number.isFinite(jerk);
    const [first, widening] = isBounded ? [jerk * elapsed, jerk * this.dt] : [jerk, 0];
    this.#kernel.exports.limitJerk(this.address, from - first, from + first, widening);
  }

  /** The nearest acceleration that step k may have at this speed. */
  boundAccel(k: number, speed: number, accel: number): number {
    return this.#kernel.exports.boundAccel(this.address, k, speed, accel);
  }

  /** Bounds control k of the rollout, and fills in state k + 1. */
  step(rollout: Rollout, k: number): void {
    this.#kernel.exports.step(this.address, rollout.address, k);
  }
}
