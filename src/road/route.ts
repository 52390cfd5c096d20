import { clamp, lerp } from '../math/scalar.js';
import { intervalOf } from '../math/table.js';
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
  /** The centre of the lane to be in, and the lane changes between. */
  readonly points: readonly RoutePoint[];
  /** In the order of s. Each leaves time for the lane changes that the next one needs. */
  readonly gates: readonly Gate[];
}

/** A move into `lane` between two values of s. */
export interface LaneChange {
  readonly from: number;
  readonly to: number;
  readonly lane: number;
}

const BEHIND = 100; // m
const RUN_OUT = 1000; // m beyond the road's last change, or the car's reach
const TOLERANCE = 0.01; // m between a chord and its arc
const LEAST_SPACING = 0.001; // m
const CHANGE_STEPS = 24; // chords of a lane change

function pointsAlong(
  { line, lanes, end }: Road,
  index: number,
  start: number,
  reach: number,
  moves: readonly LaneChange[],
): RoutePoint[] {
  const first = start - BEHIND;
  const changes = [
    ...line.arcs.map(({ s }) => s),
    ...[...new Set([index, ...moves.map(({ lane }) => lane)])].flatMap((lane) => lanes[lane].shape.stations),
    ...moves.flatMap(({ from, to }) =>
      Array.from({ length: CHANGE_STEPS + 1 }, (_, i) => lerp(from, to, i / CHANGE_STEPS)),
    ),
  ].sort((a, b) => a - b);
  const last = Math.min(end, clamp(changes[changes.length - 1], start, start + reach) + RUN_OUT);
  const beginnings = moves.map(({ from }) => from);

  /** The offset, its first two derivatives along s, and the nearer lane. A move is half a cosine. */
  const acrossAt = (s: number): { offset: number; slope: number; bend: number; lane: number } => {
    const i = intervalOf(beginnings, s);
    const old = moves[i - 1]?.lane ?? index;
    const { from = s, to = s + 1, lane = index } = moves.at(i) ?? {};
    const phase = Math.PI * clamp((s - from) / (to - from), 0, 1);
    const share = (1 - Math.cos(phase)) / 2;
    const half = s > from && s < to ? (lanes[lane].centre(s) - lanes[old].centre(s)) / 2 : 0;
    const rate = Math.PI / (to - from);
    return {
      offset: lerp(lanes[old].centre(s), lanes[lane].centre(s), share),
      slope: lerp(lanes[old].slope(s), lanes[lane].slope(s), share) + half * rate * Math.sin(phase),
      bend: half * rate ** 2 * Math.cos(phase),
      lane: share < 0.5 ? old : lane,
    };
  };
  const pointAt = (s: number): RoutePoint => {
    const { offset, slope, bend, lane } = acrossAt(s);
    const { x, y, heading, curvature } = line.poseAt(s, offset);
    return {
      s,
      x,
      y,
      heading: heading + Math.atan(slope),
      curvature: parallelCurvature({ s, offset, heading, curvature }) + bend,
      lane,
    };
  };

  const points = [pointAt(first)];
  let from = first;
  for (const to of [...changes.filter((s) => s < last), last]) {
    if (to < from + LEAST_SPACING) continue;
    // A chord over the angle θ lies R·θ² / 8 from its arc.
    const curvature = Math.abs(line.curvatureAt((from + to) / 2));
    const widest = Math.max(Math.abs(acrossAt(from).offset), Math.abs(acrossAt(to).offset));
    const perMetre = Math.sqrt((curvature * (1 + curvature * widest)) / (8 * TOLERANCE));
    const count = Math.max(1, Math.ceil((to - from) * perMetre));
    for (let i = 1; i <= count; i++) points.push(pointAt(from + ((to - from) * i) / count));
    from = to;
  }
  return points;
}

/** From one lane, for a car that gets up to `reach` m on from `s`. The points are worked out when they are first read. */
export function routeAlong(
  road: Road,
  lane: number,
  s: number,
  reach: number,
  { gates, changes }: { readonly gates: readonly Gate[]; readonly changes: readonly LaneChange[] } = {
    gates: [],
    changes: [],
  },
): Route {
  let points: RoutePoint[] | undefined;
  return {
    gates,
    get points() {
      points ??= pointsAlong(road, lane, s, reach, changes);
      return points;
    },
  };
}
