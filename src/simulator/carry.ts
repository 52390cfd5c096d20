import { rotateInto } from '../geometry/box.js';
import { type EgoState, speedOf } from '../vehicle/state.js';
import { advance } from '../vehicle/trajectory.js';

/** The ego `seconds` later, or earlier if negative, at its present acceleration, yaw rate and slip angle. */
export function carry(ego: EgoState, seconds: number): EgoState {
  if (seconds === 0) return ego;
  const course = speedOf(ego) > 0 ? Math.atan2(ego.vy, ego.vx) : ego.heading;
  const now = [ego.x, ego.y, speedOf(ego), course] as const;
  const [x, y, speed, laterCourse] = advance(now, [ego.acceleration, ego.yawRate], seconds);
  const { x: vx, y: vy } = rotateInto(-laterCourse, speed, 0);
  return { ...ego, x, y, heading: ego.heading + laterCourse - course, vx, vy };
}
