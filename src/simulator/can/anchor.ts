import { offsetFrom, type Pose, rotateInto } from '../../geometry/box.js';
import { wrapAngle } from '../../math/scalar.js';
import type { EgoState } from '../../vehicle/state.js';
import { stateAfterLag } from '../../vehicle/trajectory.js';

/** Takes a state from the coordinates that the car reports in to the scenario's. */
export type Anchor = (reported: EgoState) => EgoState;

/**
 * Lays the scenario down so that its `start` is where the car is at time zero. It is the direction of travel
 * that is matched, since in a turn the body points elsewhere by its slip angle.
 */
export function anchorAt(car: EgoState, start: Pose): Anchor {
  const course = stateAfterLag(car, 0)[3];
  const turn = start.heading - course;
  return (reported) => {
    const moved = rotateInto(course, reported.x - car.x, reported.y - car.y);
    const { x, y } = offsetFrom(start, moved.x, moved.y);
    const { x: vx, y: vy } = rotateInto(-turn, reported.vx, reported.vy);
    return { ...reported, x, y, heading: wrapAngle(reported.heading + turn), vx, vy };
  };
}
