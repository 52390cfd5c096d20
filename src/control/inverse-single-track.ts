import { clamp } from '../math/scalar.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import { trailAt } from '../vehicle/slip.js';
import { Lag } from './lag.js';

/** A yaw rate is turned into a curvature at no less than this speed, m/s. */
export const MIN_SPEED = 0.5;
/** Bounds the load transfer under a spike in the measured acceleration. */
const MAX_SHIFT = 0.3;
const MAX_SINE = 0.7; // of the slip angle

/**
 * The single-track model solved for the wheel angle δ, with a yaw inertia of m·a·b:
 * δ = atan(L·r / v·cos β) + K·a_r + D_f·L·ṙ. The rear axle's lateral acceleration a_r follows v·r with the time
 * constant D_r·v. D is an axle's compliance, and K = D_f − D_r the understeer.
 */
export class InverseSingleTrack {
  readonly #profile: VehicleProfile;
  readonly #dt: number;
  readonly #rearAcceleration = new Lag();
  #yawRate = 0;

  constructor(profile: VehicleProfile, dt: number) {
    this.#profile = profile;
    this.#dt = dt;
  }

  reset(yawRate: number, speed: number): void {
    this.#yawRate = yawRate;
    this.#rearAcceleration.reset(speed * yawRate);
  }

  /** The mean angle over a tick that ends at this yaw rate. */
  angleFor(yawRate: number, actualSpeed: number, acceleration: number): number {
    const { wheelbase, understeer, rearCompliance, loadTransfer } = this.#profile;
    const speed = Math.max(actualSpeed, MIN_SPEED);
    const shift = clamp(loadTransfer * acceleration, -MAX_SHIFT, MAX_SHIFT);
    const front = (rearCompliance + understeer) / (1 - shift);
    const rear = rearCompliance / (1 + shift);
    const mean = (yawRate + this.#yawRate) / 2;
    const yawAcceleration = (yawRate - this.#yawRate) / this.#dt;
    this.#yawRate = yawRate;
    this.#rearAcceleration.follow(speed * mean, rear * speed, this.#dt);
    // The centre moves sideways too, so the rear axle is the slower.
    const sine = clamp((trailAt(wheelbase / 2, speed) * mean) / speed, -MAX_SINE, MAX_SINE);
    return (
      Math.atan((wheelbase * mean) / (speed * Math.sqrt(1 - sine * sine))) +
      (front - rear) * this.#rearAcceleration.mean +
      front * wheelbase * yawAcceleration
    );
  }
}
