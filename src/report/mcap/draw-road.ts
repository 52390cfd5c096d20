import type { Point } from '../../geometry/box.js';
import type { Lane, Road } from '../../road/road.js';
import { type Drawing, dashes, type Pen, polyline } from './primitives.js';

const DASH = 3; // m; also the spacing of the points along an edge
const DASH_PERIOD = 3 * DASH;
const NO_WIDTH = 0.01; // m

// In dash periods, so that dashes stay fixed to the ground from one drawing to the next.
const STRETCH = 3 * DASH_PERIOD;
const BEHIND = 12 * DASH_PERIOD;
const AHEAD = 28 * DASH_PERIOD;

const EDGE: Pen = { color: { r: 0.9, g: 0.9, b: 0.9, a: 1 }, thickness: 0.2, z: 0 };
const DIVIDER: Pen = { color: { r: 0.6, g: 0.64, b: 0.7, a: 1 }, thickness: 0.15, z: 0 };

/** Where the stretch that holds `s` starts. One drawing serves a whole stretch. */
export function stretchAt(s: number): number {
  return Math.floor(s / STRETCH) * STRETCH;
}

function stationsBetween(from: number, to: number, spacing: number): number[] {
  return Array.from({ length: Math.ceil((to - from) / spacing) }, (_, index) => from + index * spacing);
}

/** The road's edges and lane lines round one stretch. */
export function drawRoad(road: Road, stretch: number): Drawing {
  const to = Math.min(stretch + STRETCH + AHEAD, road.end);
  const from = stretch - BEHIND;
  const stations = [...stationsBetween(from, to, DASH), to];
  const right = stations.map((s) => road.line.poseAt(s, road.rightEdge(s)));
  const left = stations.map((s) => road.line.poseAt(s, road.leftEdge(s)));
  const edges = to === road.end ? [[...right, ...left.toReversed()]] : [right, left];

  const hasLaneOnLeft = (lane: Lane, s: number): boolean =>
    lane.width(s) > NO_WIDTH && road.leftEdge(s) - lane.left(s) > NO_WIDTH;
  const onLeftOf = (lane: Lane, s: number): Point => road.line.poseAt(s, lane.left(s));
  const dividers = road.lanes.flatMap((lane) =>
    stationsBetween(from, to - DASH, DASH_PERIOD)
      .filter((s) => hasLaneOnLeft(lane, s) && hasLaneOnLeft(lane, s + DASH))
      .map((s) => [onLeftOf(lane, s), onLeftOf(lane, s + DASH)] as const),
  );
  return {
    id: 'road',
    lines: [...edges.flatMap((edge) => polyline(edge, EDGE)), ...dashes(dividers, DIVIDER)],
  };
}
