import { clamp } from '../math/scalar.js';
import { interpolate } from '../math/table.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import { type EgoState, speedOf } from '../vehicle/state.js';
import { BodySlip } from './body-slip.js';
import { InverseSingleTrack } from './inverse-single-track.js';
import { Lag } from './lag.js';
import { type ObserverTuning, ResponseObserver } from './response-observer.js';

const OBSERVER: ObserverTuning = { scale: 0.03, settling: 0.12, maxOffset: 0.04 }; // rad, s, rad
/** Below this speed, m/s, the yaw rate says too little about the wheel angle. */
const OBSERVED_SPEED = 1.5;

/** What a yaw rate turns: the body, or the course of its centre. */
export type Turned = 'body' | 'course';

/** From a demanded yaw rate to the steer, so that the car answers with the profile's `lag`. */
export class SteeringControl {
  readonly slip: BodySlip;
  readonly #profile: VehicleProfile;
  readonly #dt: number;
  readonly #observer: ResponseObserver;
  readonly #reference = new Lag();
  readonly #feedForward: InverseSingleTrack;
  /** Finds the angle that explains the measured yaw rate, for the observer to compare with `#wheelAngle`. */
  readonly #explanation: InverseSingleTrack;
  /** Where the car's own steering actuator should be, rad. */
  readonly #wheelAngle = new Lag();
  #steer = 0;
  #started = false;

  constructor(profile: VehicleProfile, dt: number) {
    this.#profile = profile;
    this.#dt = dt;
    this.slip = new BodySlip(profile, dt);
    this.#observer = new ResponseObserver(OBSERVER, dt);
    this.#feedForward = new InverseSingleTrack(profile, dt);
    this.#explanation = new InverseSingleTrack(profile, dt);
  }

  /** The latest command. */
  get steer(): number {
    return this.#steer;
  }

  track(demand: number, ego: EgoState, turns: Turned): number {
    const { steering, lag } = this.#profile;
    const dt = this.#dt;
    const gain = interpolate(steering.speeds, steering.gains, speedOf(ego));
    if (this.#started) this.#observe(ego);
    else this.#takeOver(ego, gain);

    const comingSpeed = speedOf(ego) + ego.acceleration * (steering.lag + dt / 2);
    if (turns === 'body') this.slip.reset(0, 0);
    const yawRate = turns === 'body' ? demand : this.slip.yawRateFor(demand, Math.max(0, comingSpeed));
    this.#reference.follow(yawRate, lag - steering.lag, dt);
    const angle = this.#feedForward.angleFor(this.#reference.value, comingSpeed, ego.acceleration);
    const wanted = clamp(this.#observer.compensate(angle) / gain, -1, 1);
    // Keeping to the car's own rate limit keeps `#wheelAngle` true, so the observer does not wind up.
    this.#steer = clamp(wanted, this.#steer - steering.rate * dt, this.#steer + steering.rate * dt);
    this.#wheelAngle.follow(this.#steer * gain, steering.lag, dt);
    return this.#steer;
  }

  /** Starts as if the car had long been turning at its present rate. */
  #takeOver(ego: EgoState, gain: number): void {
    const speed = speedOf(ego);
    this.#started = true;
    this.slip.reset(ego.yawRate, speed);
    this.#reference.reset(ego.yawRate);
    this.#feedForward.reset(ego.yawRate, speed);
    this.#explanation.reset(ego.yawRate, speed);
    this.#steer = clamp(this.#explanation.angleFor(ego.yawRate, speed, ego.acceleration) / gain, -1, 1);
    this.#wheelAngle.reset(this.#steer * gain);
  }

  #observe(ego: EgoState): void {
    const meanSpeed = speedOf(ego) - (ego.acceleration * this.#dt) / 2;
    const explained = this.#explanation.angleFor(ego.yawRate, meanSpeed, ego.acceleration);
    if (meanSpeed > OBSERVED_SPEED) this.#observer.update(this.#wheelAngle.mean, explained);
  }
}
