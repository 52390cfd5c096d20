import { type Point, rotateInto } from '../../geometry/box.js';
import { clamp, norm, wrapAngle } from '../../math/scalar.js';
import type { NetworkLane, NetworkRoad } from './network.js';

export interface NetworkPlace {
  readonly road: NetworkRoad;
  readonly s: number;
  readonly t: number;
  readonly lane: NetworkLane;
}

const WIDEST_ROAD = 60; // m to either side
const SEARCH_SPACING = 10; // m
const SEAM = 0.02; // m past a road's end that still counts as on it

/** A point in one road's coordinates, by Newton's method from `near`. s may lie beyond the road's ends. */
export function projectOnto(road: NetworkRoad, point: Point, near: number): { s: number; t: number } {
  let s = near;
  for (let attempt = 0; ; attempt++) {
    const pose = road.poseAt(s);
    const { x: along, y: t } = rotateInto(pose.heading, point.x - pose.x, point.y - pose.y);
    if (Math.abs(along) < 1e-7 || attempt === 20) return { s, t };
    s += along / Math.max(0.3, 1 - pose.curvature * t);
  }
}

/** The s of the sample of the reference line that is nearest to a point, if any curve comes near it. */
function nearestSample(road: NetworkRoad, point: Point): number | undefined {
  let nearest: number | undefined;
  let least = WIDEST_ROAD;
  for (const curve of road.curves) {
    for (let distance = 0; distance < curve.length; ) {
      const { x, y } = distance === 0 ? curve.start : curve.at(distance);
      const away = norm(x - point.x, y - point.y);
      if (away < least) [nearest, least] = [curve.s + distance, away];
      // The curve cannot come nearer any faster than it is followed.
      distance += Math.max(SEARCH_SPACING / 2, away - least);
    }
  }
  return nearest;
}

/**
 * Every lane of `roads` that holds a point. In a junction there are several: drivable ones come first and,
 * given a heading, those whose traffic goes most nearly that way.
 */
export function locate(roads: Iterable<NetworkRoad>, point: Point, heading?: number): NetworkPlace[] {
  const places: NetworkPlace[] = [];
  for (const road of roads) {
    const near = nearestSample(road, point);
    if (near === undefined) continue;
    const { s, t } = projectOnto(road, point, near);
    const lane = s > -SEAM && s < road.length + SEAM ? road.laneAt(s, t) : undefined;
    if (lane) places.push({ road, s: clamp(s, 0, road.length), t, lane });
  }
  const misfit = (place: NetworkPlace): number =>
    (place.lane.drivable ? 0 : 2 * Math.PI) +
    (heading === undefined ? 0 : Math.abs(headingToTraffic(place, heading)));
  return places.sort((a, b) => misfit(a) - misfit(b));
}

/** A heading, relative to the direction of a lane's traffic. */
export function headingToTraffic({ road, s, lane }: NetworkPlace, heading: number): number {
  return wrapAngle(heading - road.poseAt(s).heading - (lane.forward ? 0 : Math.PI));
}
