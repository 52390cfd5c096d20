import type { VehicleProfile } from '../vehicle/profile.js';
import { type Command, type EgoState, speedOf } from '../vehicle/state.js';
import { type SteeredSlip, sampleTrajectory, stateAfterLag, type Trajectory } from '../vehicle/trajectory.js';
import { PathFeedback } from './path-feedback.js';
import { PedalControl } from './pedal-control.js';
import { SteeringControl, type Turned } from './steering-control.js';

/** The car is held once the trajectory is slower than the first, m/s, and until it is faster than the second. */
const HOLD_SPEED = 0.05;
const RELEASE_SPEED = 0.1;
/** The trajectory's speed is judged now and this much later, s. */
const HOLD_PREVIEW = 1;
/** A car faster than this, m/s, is still braked by feedback, whatever the trajectory's speed. */
const MAX_HELD_SPEED = 0.5;
/** The pedal for an input that cannot be used. */
const FALLBACK_BRAKE = 0.3;

/** From a trajectory to throttle, brake and steer. Call `command` once per tick of length `dt`. */
export class Controller {
  readonly #lag: number;
  readonly #feedback: PathFeedback;
  readonly #pedals: PedalControl;
  readonly #steering: SteeringControl;
  #standing = false;

  constructor(profile: VehicleProfile, dt: number) {
    this.#lag = profile.lag;
    this.#feedback = new PathFeedback(dt);
    this.#pedals = new PedalControl(profile, dt);
    this.#steering = new SteeringControl(profile, dt);
  }

  get slip(): SteeredSlip {
    return this.#steering.slip;
  }

  /** `turns` says what the trajectory's yaw rate is that of. At low speed the two differ. */
  command(trajectory: Trajectory, ego: EgoState, time: number, turns: Turned = 'body'): Command {
    const { states, controls, startTime, dt } = trajectory;
    const sampleable = controls.length > 0 && states.length >= controls.length && dt > 0;
    if (!sampleable || !Number.isFinite(time - startTime)) return this.#fallback();

    // A command acts one lag from now, so both the car and the trajectory are taken at that time.
    const { state: target, control } = sampleTrajectory(trajectory, time + this.#lag);
    const state = stateAfterLag(ego, this.#lag, this.slip);
    const inputs = [...target, ...control, ...state, speedOf(ego), ego.acceleration, ego.yawRate];
    if (!inputs.every(Number.isFinite)) return this.#fallback();

    const intendedSpeed = target[2] + Math.max(0, control[0]) * HOLD_PREVIEW;
    this.#standing = intendedSpeed < (this.#standing ? RELEASE_SPEED : HOLD_SPEED);
    const holding = this.#standing && speedOf(ego) < MAX_HELD_SPEED;

    const [acceleration, yawRate] = this.#feedback.correct(control, target, state);
    const { throttle, brake } = holding ? this.#pedals.hold(ego) : this.#pedals.track(acceleration, ego);
    return { throttle, brake, steer: this.#steering.track(holding ? 0 : yawRate, ego, turns) };
  }

  #fallback(): Command {
    return { throttle: 0, brake: FALLBACK_BRAKE, steer: this.#steering.steer };
  }
}
