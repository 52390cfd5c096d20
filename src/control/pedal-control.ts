import type { VehicleProfile } from '../vehicle/profile.js';
import { accelerationAt, pedalFor } from '../vehicle/profile.js';
import { type Command, type EgoState, speedOf } from '../vehicle/state.js';
import { GearTracker } from './gear-tracker.js';
import { Lag } from './lag.js';
import { type ObserverTuning, ResponseObserver } from './response-observer.js';

export type Pedals = Pick<Command, 'throttle' | 'brake'>;

const OBSERVER: ObserverTuning = { scale: 3, settling: 0.15, maxOffset: 2 }; // m/s², s, m/s²
/** How far a demand must pass coasting before the foot changes pedals, m/s². */
const HYSTERESIS = 0.03;
/** Below this speed, m/s, a braked car may have stopped within the tick, and says nothing of its brakes. */
const CREEP_SPEED = 0.5;
/** Braking beyond coasting that ends a stop, and that then holds the car, m/s². */
const STOPPING_DECEL = 0.3;
const HOLDING_DECEL = 1.5;
const REST_SPEED = 0.01; // m/s

/** From a demanded acceleration to one pedal, so that the car answers with the profile's `lag`. */
export class PedalControl {
  readonly #lag: number;
  readonly #gearbox: GearTracker;
  readonly #dt: number;
  readonly #observer: ResponseObserver;
  readonly #reference = new Lag();
  /** Where the car's own pedal actuators should be. */
  readonly #throttle = new Lag();
  readonly #brake = new Lag();
  #braking = false;
  #started = false;

  constructor(profile: VehicleProfile, dt: number) {
    this.#lag = profile.lag;
    this.#gearbox = new GearTracker(profile, dt);
    this.#dt = dt;
    this.#observer = new ResponseObserver(OBSERVER, dt);
  }

  track(demand: number, ego: EgoState): Pedals {
    this.#observe(ego);
    const { throttle, brake } = this.#gearbox.maps;
    const pedalLag = (this.#braking ? brake : throttle).lag;
    this.#reference.follow(demand, this.#lag - pedalLag, this.#dt);

    // The maps are read at the speed that the car will have when the pedal acts.
    const speed = Math.max(0, speedOf(ego) + this.#reference.mean * (pedalLag + this.#dt / 2));
    const wanted = this.#observer.compensate(this.#reference.mean);
    const beyondCoasting = wanted - accelerationAt(this.#gearbox.isInNeutral ? brake : throttle, 0, speed);
    if (Math.abs(beyondCoasting) > HYSTERESIS) this.#braking = beyondCoasting < 0;
    return this.#braking
      ? this.#press(0, pedalFor(brake, wanted, speed))
      : this.#press(pedalFor(throttle, wanted, speed), 0);
  }

  /** Brings a creeping car to rest and keeps it there. */
  hold(ego: EgoState): Pedals {
    this.#observe(ego);
    const { brake } = this.#gearbox.maps;
    const speed = speedOf(ego);
    this.#reference.reset(0);
    this.#braking = true;
    const decel = speed < REST_SPEED ? HOLDING_DECEL : STOPPING_DECEL;
    return this.#press(0, pedalFor(brake, accelerationAt(brake, 0, speed) - decel, speed));
  }

  #press(throttle: number, brake: number): Pedals {
    this.#throttle.follow(throttle, this.#gearbox.maps.throttle.lag, this.#dt);
    this.#brake.follow(brake, this.#gearbox.maps.brake.lag, this.#dt);
    return { throttle, brake };
  }

  #observe(ego: EgoState): void {
    this.#gearbox.follow(ego.gear);
    const { throttle, brake } = this.#gearbox.maps;
    const speed = speedOf(ego) - (ego.acceleration * this.#dt) / 2;
    if (!this.#started) {
      this.#started = true;
      this.#reference.reset(ego.acceleration);
      this.#throttle.reset(pedalFor(throttle, ego.acceleration, speed));
      this.#brake.reset(pedalFor(brake, ego.acceleration, speed));
      return;
    }
    if (this.#gearbox.isShifting) return;
    const braking = accelerationAt(brake, this.#brake.mean, speed) - accelerationAt(brake, 0, speed);
    const expected = accelerationAt(throttle, this.#throttle.mean, speed) + braking;
    if (speed > CREEP_SPEED || expected > 0) this.#observer.update(expected, ego.acceleration);
  }
}
