import type { Road } from '../road/road.js';
import type { AxisFilter } from './axis-filter.js';

const LOOK_AHEAD = 1.5; // s for which the sideways motion is extrapolated
const LEAVING = 0.6; // m from the lane's centre, beyond the wandering of a driver who keeps the lane
const CONFIDENCE = 1.5; // standard deviations by which the extrapolation must pass that
const SLOWEST_DRIFT = 0.03; // m/s
const ARRIVED = 0.05; // m

/** The lane that a vehicle is changing into, or undefined while it keeps its place across the road. */
export function targetLane(
  road: Road,
  s: number,
  lateral: AxisFilter,
  former: number | undefined,
): number | undefined {
  const { p: offset, v, a } = lateral;
  const speedNoise = Math.sqrt(lateral.vv);
  if (former !== undefined) {
    const remaining = road.lanes[former].centre(s) - offset;
    const towards = Math.sign(remaining);
    if (Math.abs(remaining) > ARRIVED && towards * v > Math.min(SLOWEST_DRIFT, 0.1 - speedNoise))
      return former;
  }
  if (Math.abs(v) < SLOWEST_DRIFT + speedNoise) return undefined;

  const side = Math.sign(v);
  const lane = road.laneAt(s, offset);
  const outwards = side * (offset - road.lanes[lane].centre(s));
  const doubt = CONFIDENCE * Math.sqrt(lateral.varianceAfter(LOOK_AHEAD));
  const reach = side * (v * LOOK_AHEAD + (a * LOOK_AHEAD ** 2) / 2) - doubt;
  // Well short of a centre and heading for it: the second half of a lane change.
  if (outwards < -LEAVING) return reach > LEAVING / 2 ? lane : undefined;
  const next = lane + side;
  return outwards + reach > LEAVING && road.lanes[next]?.width(s) > 0 ? next : undefined;
}
