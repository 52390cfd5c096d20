import { rotateInto } from '../geometry/box.js';
import { clamp, lerp, wrapAngle } from '../math/scalar.js';
import { TRAILING_SPEED } from './slip.js';
import { type EgoState, speedOf } from './state.js';

/** The paper's state. The heading is the centre's direction of travel, which a slow car's body trails: see slip.ts. */
export type MotionState = readonly [x: number, y: number, speed: number, heading: number];
export type MotionControl = readonly [acceleration: number, yawRate: number];

/** `states[k]` is due at `startTime + k·dt`, and `controls[k]` is held from then to the next state. */
export interface Trajectory {
  readonly startTime: number;
  readonly dt: number;
  readonly states: readonly MotionState[];
  readonly controls: readonly MotionControl[];
}

/** One step of the four-state model by the midpoint rule. Braking ends at a standstill. */
export function advance(state: MotionState, control: MotionControl, duration: number): MotionState {
  const [x, y, speed, heading] = state;
  const [acceleration, yawRate] = control;
  const time = speed + acceleration * duration < 0 ? -speed / acceleration : duration;
  const distance = (speed + (acceleration * time) / 2) * time;
  const course = heading + (yawRate * time) / 2;
  return [
    x + distance * Math.cos(course),
    y + distance * Math.sin(course),
    Math.max(0, speed + acceleration * time),
    heading + yawRate * time,
  ];
}

/** The state and control that are due at `time`; past the end, the last control goes on. */
export function sampleTrajectory(
  trajectory: Trajectory,
  time: number,
): { state: MotionState; control: MotionControl } {
  const { startTime, dt, states, controls } = trajectory;
  const step = clamp(Math.floor((time - startTime) / dt + 1e-9), 0, controls.length - 1);
  const control = controls[step];
  return { state: advance(states[step], control, Math.max(0, time - startTime - step * dt)), control };
}

/** The slip angle that the steering gives, rad: now, and once the commands so far have taken effect. */
export interface SteeredSlip {
  readonly present: number;
  readonly coming: number;
}

const STRAIGHT: SteeredSlip = { present: 0, coming: 0 };
const COURSE_SPEED = 2; // m/s; below it the velocity's direction is too noisy to trust in full

/**
 * Where the ego will be when a command given now has taken effect. Behind a first-order lag τ, the state
 * x + τ·ẋ answers a command at once, so planning and tracking from here cancels the lag.
 */
export function stateAfterLag(ego: EgoState, lag: number, { present, coming } = STRAIGHT): MotionState {
  const speed = speedOf(ego);
  const slip = wrapAngle(Math.atan2(ego.vy, ego.vx) - ego.heading);
  if (Math.abs(slip) > Math.PI / 2) return [ego.x, ego.y, 0, ego.heading];
  const course = ego.heading + lerp(present, slip, Math.min(1, speed / COURSE_SPEED));
  const [x, y, laterSpeed, laterCourse] = advance(
    [ego.x, ego.y, speed, course],
    [ego.acceleration, ego.yawRate],
    lag,
  );
  return [x, y, laterSpeed, laterCourse + coming - present];
}

/** The angle by which the body trails the course at the start of a plan. */
export function slipAtStart(situation: {
  time: number;
  ego: EgoState;
  start: MotionState;
  horizon: { startTime: number };
}): number {
  const { time, ego, start, horizon } = situation;
  if (start[2] >= TRAILING_SPEED) return 0;
  return wrapAngle(start[3] - ego.heading - ego.yawRate * (horizon.startTime - time));
}

/** The ego `seconds` later, or earlier if negative, at its present acceleration, yaw rate and slip angle. */
export function carry(ego: EgoState, seconds: number): EgoState {
  if (seconds === 0) return ego;
  const course = speedOf(ego) > 0 ? Math.atan2(ego.vy, ego.vx) : ego.heading;
  const now = [ego.x, ego.y, speedOf(ego), course] as const;
  const [x, y, speed, laterCourse] = advance(now, [ego.acceleration, ego.yawRate], seconds);
  const { x: vx, y: vy } = rotateInto(-laterCourse, speed, 0);
  return { ...ego, x, y, heading: ego.heading + laterCourse - course, vx, vy };
}
