import { clamp } from '../math/scalar.js';
import { parallelCurvature } from './reference-line.js';
import type { Road } from './road.js';

export interface RoutePoint {
  readonly s: number;
  readonly x: number;
  readonly y: number;
  readonly heading: number;
  readonly curvature: number;
  /** Index into `road.lanes`. */
  readonly lane: number;
}

/** A place by which the ego must be in one of some lanes, or it will miss its way. */
export interface Gate {
  readonly s: number;
  /** The rightmost and leftmost of them, as indices into `road.lanes`. */
  readonly first: number;
  readonly last: number;
}

/** The way that a driver is meant to take. */
export interface Route {
  /** The centre of the lane to be in. */
  readonly points: readonly RoutePoint[];
  /** In the order of s. Each leaves time for the lane changes that the next one needs. */
  readonly gates: readonly Gate[];
}

const BEHIND = 100; // m
const RUN_OUT = 1000; // m beyond the road's last change, or the car's reach
const TOLERANCE = 0.01; // m between a chord and its arc
const LEAST_SPACING = 0.001; // m

function pointsAlong({ line, lanes, end }: Road, index: number, start: number, reach: number): RoutePoint[] {
  const lane = lanes[index];
  const first = start - BEHIND;
  const changes = [...line.arcs.map(({ s }) => s), ...lane.shape.stations].sort((a, b) => a - b);
  const last = Math.min(end, clamp(changes[changes.length - 1], start, start + reach) + RUN_OUT);
  const pointAt = (s: number): RoutePoint => {
    const offset = lane.centre(s);
    const { x, y, heading, curvature } = line.poseAt(s, offset);
    return {
      s,
      x,
      y,
      heading: heading + Math.atan(lane.slope(s)),
      curvature: parallelCurvature({ s, offset, heading, curvature }),
      lane: index,
    };
  };

  const points = [pointAt(first)];
  let from = first;
  for (const to of [...changes.filter((s) => s < last), last]) {
    if (to < from + LEAST_SPACING) continue;
    // A chord over the angle θ lies R·θ² / 8 from its arc.
    const curvature = Math.abs(line.curvatureAt((from + to) / 2));
    const widest = Math.max(Math.abs(lane.centre(from)), Math.abs(lane.centre(to)));
    const perMetre = Math.sqrt((curvature * (1 + curvature * widest)) / (8 * TOLERANCE));
    const count = Math.max(1, Math.ceil((to - from) * perMetre));
    for (let i = 1; i <= count; i++) points.push(pointAt(from + ((to - from) * i) / count));
    from = to;
  }
  return points;
}

/** Along one lane, for a car that gets up to `reach` m on from `s`. The points are worked out when they are first read. */
export function routeAlong(road: Road, lane: number, s: number, reach: number): Route {
  let points: RoutePoint[] | undefined;
  return {
    gates: [],
    get points() {
      points ??= pointsAlong(road, lane, s, reach);
      return points;
    },
  };
}
