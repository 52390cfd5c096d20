import { clamp } from '../math/scalar.js';
import { interpolate } from '../math/table.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import { type EgoState, speedOf } from '../vehicle/state.js';
import { Lag } from './lag.js';
import { type ObserverTuning, ResponseObserver } from './response-observer.js';

const OBSERVER: ObserverTuning = { scale: 0.03, settling: 0.15, maxOffset: 0.04 }; // rad, s, rad
/** A yaw rate is turned into a curvature at no less than this speed, m/s. */
const MIN_SPEED = 0.5;
/** Below this speed, m/s, the yaw rate says too little about the wheel angle. */
const OBSERVED_SPEED = 1.5;
/** Bounds the load transfer under a spike in the measured acceleration. */
const MAX_SHIFT = 0.3;

/**
 * The single-track model solved for the wheel angle δ, with a yaw inertia of m·a·b:
 * δ = atan(L·r/v) + K·a_r + D_f·L·ṙ. The rear axle's lateral acceleration a_r follows v·r with the time
 * constant D_r·v. D is an axle's compliance, and K = D_f − D_r the understeer.
 */
class InverseSingleTrack {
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
  angleFor(yawRate: number, speed: number, acceleration: number): number {
    const { wheelbase, understeer, rearCompliance, loadTransfer } = this.#profile;
    const shift = clamp(loadTransfer * acceleration, -MAX_SHIFT, MAX_SHIFT);
    const front = (rearCompliance + understeer) / (1 - shift);
    const rear = rearCompliance / (1 + shift);
    const mean = (yawRate + this.#yawRate) / 2;
    const yawAcceleration = (yawRate - this.#yawRate) / this.#dt;
    this.#yawRate = yawRate;
    this.#rearAcceleration.follow(speed * mean, rear * speed, this.#dt);
    return (
      Math.atan((wheelbase * mean) / speed) +
      (front - rear) * this.#rearAcceleration.mean +
      front * wheelbase * yawAcceleration
    );
  }
}

/** From a demanded yaw rate to the steer, so that the car answers with the profile's `lag`. */
export class SteeringControl {
  readonly #profile: VehicleProfile;
  readonly #dt: number;
  readonly #observer: ResponseObserver;
  readonly #reference = new Lag();
  readonly #feedForward: InverseSingleTrack;
  /** Finds the angle that explains the measured yaw rate, for the observer to compare with `#wheelAngle`. */
  readonly #explanation: InverseSingleTrack;
  /** Where the car's own steering actuator should be, rad. */
  readonly #wheelAngle = new Lag();
  #started = false;

  constructor(profile: VehicleProfile, dt: number) {
    this.#profile = profile;
    this.#dt = dt;
    this.#observer = new ResponseObserver(OBSERVER, dt);
    this.#feedForward = new InverseSingleTrack(profile, dt);
    this.#explanation = new InverseSingleTrack(profile, dt);
  }

  track(demand: number, ego: EgoState): number {
    const { steering, lag } = this.#profile;
    const speed = Math.max(speedOf(ego), MIN_SPEED);
    this.#observe(ego, speed);
    this.#reference.follow(demand, lag - steering.lag, this.#dt);
    const expected = this.#feedForward.angleFor(this.#reference.value, speed, ego.acceleration);
    const angle = this.#observer.compensate(expected);
    const gain = interpolate(steering.speeds, steering.gains, speed);
    const steer = clamp(angle / gain, -1, 1);
    this.#wheelAngle.follow(steer * gain, steering.lag, this.#dt);
    return steer;
  }

  #observe({ yawRate, acceleration }: EgoState, speed: number): void {
    if (!this.#started) {
      this.#started = true;
      this.#reference.reset(yawRate);
      this.#feedForward.reset(yawRate, speed);
      this.#explanation.reset(yawRate, speed);
      this.#wheelAngle.reset(this.#explanation.angleFor(yawRate, speed, acceleration));
      return;
    }
    const explained = this.#explanation.angleFor(yawRate, speed, acceleration);
    if (speed > OBSERVED_SPEED) this.#observer.update(this.#wheelAngle.mean, explained);
  }
}
