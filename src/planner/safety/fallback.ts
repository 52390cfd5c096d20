import type { DrivingTask, Situation } from '../../driver/contract.js';
import { emergencyLimits } from '../../driver/grip.js';
import { HEADING_TIME, yawRateTowards } from '../../driver/lane-steering.js';
import { clamp, wrapAngle } from '../../math/scalar.js';
import { advance, type MotionControl } from '../../vehicle/trajectory.js';
import type { Motion } from './plan-check.js';

const BRISKNESS = 1; // m/s²

/** The hardest stop in the lane that the ego is in. It takes nothing from the optimiser, whose faults it covers. */
export function plainStop(
  { road, settings, profile, lane: kept }: DrivingTask,
  { start, s, horizon }: Situation,
): Motion {
  const { dt, steps } = horizon;
  const gain = Math.min(1, HEADING_TIME / dt);
  let place = road.line.project({ x: start[0], y: start[1] }, s);
  const lane = road.lanes[settings.planner.keepLane ? kept : road.laneAt(place.s, place.offset)];
  const limits = emergencyLimits(settings, start[2] ** 2 * Math.abs(place.curvature), profile);
  const states = [start];
  const controls: MotionControl[] = [];
  for (let k = 0; k < steps; k++) {
    const [x, y, speed, heading] = states[k];
    place = road.line.project({ x, y }, place.s);
    const headingToLane = wrapAngle(heading - place.heading) - lane.slope(place.s);
    const towards = yawRateTowards(lane.centre(place.s) - place.offset, headingToLane, speed, BRISKNESS);
    const turn = limits.yawRateAt(speed);
    controls.push([
      limits.lowestAccel(speed, dt),
      clamp(speed * place.curvature + gain * towards, -turn, turn),
    ]);
    states.push(advance(states[k], controls[k], dt));
  }
  return { dt, states, controls };
}
