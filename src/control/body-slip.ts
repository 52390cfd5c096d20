import { clamp } from '../math/scalar.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import { slipAfter, trailAt } from '../vehicle/slip.js';
import type { SteeredSlip } from '../vehicle/trajectory.js';
import { type TurningCircle, turningCircleOf } from '../vehicle/turning-circle.js';
import { MIN_SPEED } from './inverse-single-track.js';
import { Lag } from './lag.js';

const ROLLING = 0.05; // m/s

/** Of a car that has long been turning at this rate. */
export function steadySlip(
  { rearAxle, slip: lock }: TurningCircle,
  yawRate: number,
  speed: number,
): SteeredSlip {
  const sine = speed > ROLLING ? (trailAt(rearAxle, speed) * yawRate) / speed : 0;
  const slip = clamp(Math.asin(clamp(sine, -1, 1)), -lock, lock);
  return { present: slip, coming: slip };
}

/**
 * From the rate at which the centre's course is to turn to the body's yaw rate. At low speed the course turns with the
 * steering wheel itself, and the body follows. A car that stops in a turn keeps its wheels turned.
 */
export class BodySlip implements SteeredSlip {
  coming = 0;
  readonly #circle: TurningCircle;
  readonly #lag: number;
  readonly #dt: number;
  readonly #present = new Lag();

  constructor(profile: VehicleProfile, dt: number) {
    this.#circle = turningCircleOf(profile);
    this.#lag = profile.lag;
    this.#dt = dt;
  }

  get present(): number {
    return this.#present.value;
  }

  /** As if the car had long been turning at this rate. */
  reset(yawRate: number, speed: number): void {
    this.coming = steadySlip(this.#circle, yawRate, speed).coming;
    this.#present.reset(this.coming);
  }

  /** Over one tick. */
  yawRateFor(courseRate: number, speed: number): number {
    const dt = this.#dt;
    const trail = trailAt(this.#circle.rearAxle, speed);
    this.coming = this.#withinLock(slipAfter(this.coming, courseRate * dt, speed * dt, trail));
    this.#present.follow(this.coming, this.#lag, dt);
    return trail > 0 ? (Math.max(speed, MIN_SPEED) * Math.sin(this.coming)) / trail : courseRate;
  }

  #withinLock(slip: number): number {
    return clamp(slip, -this.#circle.slip, this.#circle.slip);
  }
}
