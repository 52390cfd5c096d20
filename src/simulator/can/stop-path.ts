// The path along which the gateway stops the car, should the bridge never be heard from again.

import type { Point, Pose } from '../../geometry/box.js';
import { clamp, GRAVITY } from '../../math/scalar.js';
import { type EgoState, speedOf } from '../../vehicle/state.js';
import { advance } from '../../vehicle/trajectory.js';

/** The gateway reckons that a stop keeps its speed for `BRAKE_DELAY` s, and wants `RUN_OUT` m beyond it. */
const BRAKE_DELAY = 0.5;
const RUN_OUT = 5;
/** The gateway judges by a report of its own, so the path is laid for a car this much faster, m/s. */
const SPEED_MARGIN = 0.5;
/** That report is also older than the tick's state, so the path begins this far back, s. */
const TRAIL = 0.3;
/** The last command holds until the gateway misses the next, s, and the car then turns with this lag. */
const HOLD = 0.1;
const TURN_LAG = 0.12;
/** The gateway takes at most 400 points, 0.5 to 5 m apart, and 8 m/s² sideways. */
const STEPS = 200;
const SHORTEST_STEP = 0.75; // m
const LONGEST_STEP = 4.5;
const LEAST_STEP_TIME = 0.05; // s
const MOST_LATERAL = 7.5; // m/s²
const GRIP_SHARE = 0.8;
/** Below this speed, m/s, a yaw rate says little of the curvature. */
const CREEP_SPEED = 1;

export interface StopLimits {
  /** The least that the gateway's brake gives, m/s². */
  readonly deceleration: number;
  /** m/s². */
  readonly lateral: number;
  /** Of the centre's path at full lock, 1/m. */
  readonly curvature: number;
}

/** A point of the path, with the heading of the path and the greatest speed that the stop can have there. */
export interface Place extends Pose {
  readonly speed: number;
  readonly curvature: number;
}

/** The curvature that is wanted at each place, asked in their order. */
export type Guide = (place: Place) => number;

export function lateralLimit(friction: number): number {
  return Math.min(MOST_LATERAL, GRIP_SHARE * friction * GRAVITY);
}

/** The direction of the car's track. It points forwards even if noise gives a standing car a negative speed. */
function courseOf({ heading, vx, vy }: EgoState): number {
  if (vx === 0 && vy === 0) return heading;
  return heading + Math.atan(Math.tan(Math.atan2(vy, vx) - heading));
}

function moved({ x, y, heading }: Pose, curvature: number, distance: number): Pose {
  const [toX, toY, , toHeading] = advance([x, y, 1, heading], [0, curvature], distance);
  return { x: toX, y: toY, heading: toHeading };
}

/**
 * Drives a point from the car's position, course and curvature as `guide` asks, but within `limits` at the speeds
 * of the longest stop. So the gateway accepts the path whatever the guide does.
 */
export function traceStop(ego: EgoState, limits: StopLimits, guide: Guide): Point[] {
  const { deceleration } = limits;
  const first = speedOf(ego) + SPEED_MARGIN;
  const length = first ** 2 / (2 * deceleration) + BRAKE_DELAY * first + RUN_OUT;
  const stepTime = Math.max(LEAST_STEP_TIME, first / deceleration / STEPS);
  const stepAt = (speed: number): number => clamp(speed * stepTime, SHORTEST_STEP, LONGEST_STEP);
  const bounded = (curvature: number, speed: number): number => {
    const most = Math.min(limits.curvature, limits.lateral / speed ** 2);
    return clamp(curvature, -most, most);
  };

  let pose: Pose = { x: ego.x, y: ego.y, heading: courseOf(ego) };
  let curvature = bounded(ego.yawRate / Math.max(speedOf(ego), CREEP_SPEED), first);
  const path = [pose];
  for (let back = 0; back < TRAIL * first; back += stepAt(first))
    path.unshift(moved(path[0], curvature, -stepAt(first)));

  for (let distance = 0; distance < length; ) {
    const braked = Math.max(0, distance - BRAKE_DELAY * first);
    const speed = Math.sqrt(Math.max(0, first ** 2 - 2 * deceleration * braked));
    const step = stepAt(speed);
    const wanted = bounded(guide({ ...pose, speed, curvature }), speed);
    const steered = clamp(distance + step - HOLD * first, 0, step);
    if (steered > 0) curvature += (wanted - curvature) * (1 - Math.exp(-steered / (TURN_LAG * speed)));
    pose = moved(pose, curvature, step);
    path.push(pose);
    distance += step;
  }
  return path;
}
