import { errorAt, type KeyPath, type Located } from '../../input/located.js';
import { type Arc, ReferenceLine } from '../../road/reference-line.js';
import { Road } from '../../road/road.js';
import { LIMITS, type RoadSpec } from '../format.js';
import { Course } from '../traffic/course.js';

const ORIGIN = { x: 0, y: 0, heading: 0 };
const LANE_WIDTH = 3.5; // m
/** How far beyond the road's edge an actor may be, m. */
const VERGE = 4;
/** Of the road's inner edge, m. Above the verge, so that no actor reaches the centre of a bend. */
const MIN_INNER_RADIUS = VERGE + 1;
/** Further than anything can start and then drive, m. */
const ENDLESS = LIMITS.distance + LIMITS.speed * LIMITS.duration;

/** The road of a scenario file. The ego starts at s = 0, where the road's middle is at the origin. */
export function buildCourse(spec: RoadSpec, input: Located): Course {
  const { lanes, laneWidth = LANE_WIDTH, curve, segments = [] } = spec;
  if (lanes === undefined) {
    throw errorAt(input, ['road', 'lanes'], 'is missing; give the number of lanes, or a town or a file');
  }
  const leastRadius = (lanes * laneWidth) / 2 + MIN_INNER_RADIUS;

  function curvatureOf({ turn, radius }: { turn?: string; radius?: number }, path: KeyPath): number {
    if (turn === undefined && radius === undefined) return 0;
    if (turn === undefined) throw errorAt(input, path, 'has a radius but no turn; add "turn: left" or right');
    if (radius === undefined) throw errorAt(input, path, 'has a turn but no radius; add one, in m');
    if (radius < leastRadius) {
      const problem = `is ${radius} m, too tight for this road's width; it must be at least ${leastRadius} m`;
      throw errorAt(input, [...path, 'radius'], problem);
    }
    return (turn === 'left' ? 1 : -1) / radius;
  }

  if (curve) {
    if (spec.segments) throw errorAt(input, ['road', 'curve'], 'cannot go with road.segments; keep one');
    const line = endlessArc(curvatureOf(curve, ['road', 'curve']));
    return new Course(Road.uniform(line, lanes, laneWidth), 2 * Math.PI * curve.radius);
  }
  const pieces = segments.map((segment, index) => ({
    length: segment.length,
    curvature: curvatureOf(segment, ['road', 'segments', index]),
  }));
  const line = ReferenceLine.fromSegments(ORIGIN, pieces);
  return new Course(Road.uniform(line, lanes, laneWidth), Number.POSITIVE_INFINITY);
}

/** It bends behind the ego too. The seam at the origin keeps the start free of rounding error. */
function endlessArc(curvature: number): ReferenceLine {
  const ahead = ReferenceLine.fromSegments(ORIGIN, [{ length: ENDLESS, curvature }]);
  const { x, y, heading } = ahead.poseAt(LIMITS.distance);
  const behind: Arc = { s: -LIMITS.distance, x: -x, y, heading: -heading, curvature };
  return new ReferenceLine([behind, ...ahead.arcs]);
}

/**
 * A place given by a lane's number, among the lanes at the ego's start, as an index into `road.lanes` and an
 * offset from the reference line. `path` leads to the number.
 */
export function placeInLane(
  road: Road,
  number: number,
  fromCentre: number,
  path: KeyPath,
  input: Located,
): { lane: number; offset: number } {
  const present = [...road.lanes.keys()].filter((index) => road.lanes[index].width(0) > 0);
  const lane = present[number - 1];
  if (lane === undefined) {
    const choice = present.length === 1 ? 'only lane 1' : `lanes 1 (rightmost) to ${present.length}`;
    throw errorAt(input, path, `is ${number}, but the road has ${choice}`);
  }
  const offset = road.lanes[lane].centre(0) + fromCentre;
  if (offset < road.rightEdge(0) - VERGE || offset > road.leftEdge(0) + VERGE) {
    const problem = `is ${fromCentre} m, which is over ${VERGE} m off the road; measure it from the lane's centre`;
    throw errorAt(input, [...path.slice(0, -1), 'offset'], problem);
  }
  return { lane, offset };
}
