import { Controller } from '../../control/controller.js';
import { Lag } from '../../control/lag.js';
import { SimulatorError } from '../../input/errors.js';
import { clamp, wrapAngle } from '../../math/scalar.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import { type Command, type EgoState, speedOf } from '../../vehicle/state.js';
import { type MotionState, stateAfterLag } from '../../vehicle/trajectory.js';

const MAX_ACCELERATION = 2.5; // m/s², either way
const SPEED_GAIN = 2; // m/s² per m/s
/** The car runs straight until it is this near its speed, m/s, so that a turn takes little room. */
const TURN_IN = 0.5;
/** It has arrived after `STEADY_TIME` within these, in m/s and rad/s. */
const SPEED_TOLERANCE = 0.1;
const YAW_RATE_TOLERANCE = 0.01;
const STEADY_TIME = 0.5; // s
/** The errors are smoothed over this time first, s, so that it is the car that is judged and not its sensors' noise. */
const SMOOTHING = 0.2;
/** It is given the time that this acceleration would take, m/s², and `SPARE_TIME` more. */
const LEAST_ACCELERATION = 1;
const SPARE_TIME = 10; // s

export interface SteadyMotion {
  readonly speed: number;
  readonly yawRate: number;
}

/** Drives the car from whatever it is doing to a scenario's first motion. Call `command` once per tick. */
export class LeadIn {
  readonly #target: SteadyMotion;
  readonly #controller: Controller;
  readonly #lag: number;
  readonly #dt: number;
  readonly #allowedTime: number;
  readonly #firstCourse: number;
  readonly #speedError = new Lag();
  readonly #yawRateError = new Lag();
  #course: number;
  #turning = false;
  #time = 0;
  #steadySince = 0;

  constructor(ego: EgoState, target: SteadyMotion, profile: VehicleProfile, dt: number) {
    this.#target = target;
    this.#controller = new Controller(profile, dt);
    this.#lag = profile.lag;
    this.#dt = dt;
    this.#allowedTime = Math.abs(target.speed - speedOf(ego)) / LEAST_ACCELERATION + SPARE_TIME;
    this.#firstCourse = stateAfterLag(ego, profile.lag)[3];
    this.#course = this.#firstCourse;
    this.#speedError.reset(speedOf(ego) - target.speed);
    this.#yawRateError.reset(ego.yawRate - target.yawRate);
  }

  get hasArrived(): boolean {
    return this.#time - this.#steadySince >= STEADY_TIME;
  }

  /** The car's direction of travel: the mean of its reports while steady, each turned on by the yaw rate since. */
  get course(): number {
    return this.#course;
  }

  /** Of the line or circle that the car is being driven along, 1/m. */
  get curvature(): number {
    return this.#turning ? this.#target.yawRate / this.#target.speed : 0;
  }

  command(ego: EgoState): Command {
    const target = this.#target;
    this.#judge(ego);
    const [x, y, speed, course] = stateAfterLag(ego, this.#lag);
    this.#turning ||= target.yawRate !== 0 && Math.abs(target.speed - speed) < TURN_IN;
    const acceleration = clamp(SPEED_GAIN * (target.speed - speed), -MAX_ACCELERATION, MAX_ACCELERATION);
    const state: MotionState = [x, y, speed, this.#turning ? course : this.#firstCourse];
    const control = [acceleration, this.#turning ? target.yawRate : 0] as const;
    const trajectory = { startTime: this.#lag, dt: this.#dt, states: [state], controls: [control] };
    return this.#controller.command(trajectory, ego, 0);
  }

  #judge(ego: EgoState): void {
    const { speed, yawRate } = this.#target;
    this.#time += this.#dt;
    this.#speedError.follow(speedOf(ego) - speed, SMOOTHING, this.#dt);
    this.#yawRateError.follow(ego.yawRate - yawRate, SMOOTHING, this.#dt);
    const isSteady =
      Math.abs(this.#speedError.value) < SPEED_TOLERANCE &&
      Math.abs(this.#yawRateError.value) < YAW_RATE_TOLERANCE;
    if (!isSteady) this.#steadySince = this.#time;
    const turned = this.#course + ego.yawRate * this.#dt;
    const reports = Math.max(1, (this.#time - this.#steadySince) / this.#dt);
    this.#course = turned + wrapAngle(stateAfterLag(ego, 0)[3] - turned) / reports;
    if (this.#time <= this.#allowedTime) return;
    throw new SimulatorError(
      `The car did not settle at the scenario's start, ${speed.toFixed(1)} m/s and ${yawRate.toFixed(2)} rad/s: ` +
        `after ${this.#time.toFixed(0)} s it was at ${speedOf(ego).toFixed(1)} m/s and ${ego.yawRate.toFixed(2)} rad/s. ` +
        "Check its gear and the mapping's limits, or give a --profile from `cilqr calibrate`.",
    );
  }
}
