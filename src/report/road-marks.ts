// The browser's code imports this file, so it imports nothing that needs Node.
import type { Point } from '../geometry/box.js';
import type { Lane, Road } from '../road/road.js';

const DASH = 3; // m; also the spacing of the points along an edge
export const DASH_PERIOD = 3 * DASH;
const NO_WIDTH = 0.01; // m

export interface RoadMarks {
  /** Out along the right edge and back along the left. */
  readonly outline: readonly Point[];
  /** The right and the left edge or, where a dead end joins them, the outline alone. */
  readonly edges: readonly (readonly Point[])[];
  readonly dashes: readonly (readonly [Point, Point])[];
}

function stationsBetween(from: number, to: number, spacing: number): number[] {
  return Array.from({ length: Math.ceil((to - from) / spacing) }, (_, index) => from + index * spacing);
}

/** The lines between two distances along the road. Dashes are fixed to the ground, so that motion shows. */
export function roadMarks(road: Road, start: number, end: number): RoadMarks {
  const from = Math.floor(start / DASH_PERIOD) * DASH_PERIOD;
  const to = Math.min(end, road.end);
  const stations = [...stationsBetween(from, to, DASH), to];
  const right = stations.map((s) => road.line.poseAt(s, road.rightEdge(s)));
  const left = stations.map((s) => road.line.poseAt(s, road.leftEdge(s)));
  const outline = [...right, ...left.toReversed()];

  const hasLaneOnLeft = (lane: Lane, s: number): boolean =>
    lane.width(s) > NO_WIDTH && road.leftEdge(s) - lane.left(s) > NO_WIDTH;
  const onLeftOf = (lane: Lane, s: number): Point => road.line.poseAt(s, lane.left(s));
  const dashes = road.lanes.flatMap((lane) =>
    stationsBetween(from, to - DASH, DASH_PERIOD)
      .filter((s) => hasLaneOnLeft(lane, s) && hasLaneOnLeft(lane, s + DASH))
      .map((s) => [onLeftOf(lane, s), onLeftOf(lane, s + DASH)] as const),
  );
  return { outline, edges: to === road.end ? [outline] : [right, left], dashes };
}
