import type { Box } from '../geometry/box.js';
import type { Road } from '../road/road.js';
import { getsThrough, LEEWAY } from '../road/swept-path.js';
import type { TurningCircle } from '../vehicle/turning-circle.js';

// In car lengths: the radius under which a bend is tried, how far ahead one is looked for, and the run-up to it.
const SHARP = 3;
const AHEAD = 6;
const APPROACH = 2.5;
const SPACING = 0.5; // m

/**
 * What is wrong with the turn at which a car stands, as a phrase; undefined if it fits with ease. A search over the
 * car's poses decides, which shares nothing with any planner.
 */
export function tightTurnAt(road: Road, ego: Box, s: number, circle: TurningCircle): string | undefined {
  const { length, width } = ego;
  const { offset } = road.line.project(ego, s);
  const lane = road.laneAt(s, offset);
  const radiusAt = (at: number): number =>
    Math.abs(1 / road.line.curvatureAt(at) - road.lanes[lane].centre(at));
  const stations = Array.from(
    { length: ((AHEAD + 1) * length) / SPACING },
    (_, i) => s - length + i * SPACING,
  );
  const sharp = stations.filter((at) => radiusAt(at) < SHARP * length && at < road.end - 2 * length);
  if (sharp.length === 0) return undefined;

  const [from, to] = [sharp[0] - APPROACH * length, sharp[sharp.length - 1] + length];
  const turning = 1 / circle.curvature;
  const car = {
    length,
    width,
    rearAxle: circle.rearAxle,
    radius: Math.sqrt(turning ** 2 - circle.rearAxle ** 2),
  };
  if (getsThrough(road, lane, from, to, car, LEEWAY)) return undefined;
  const turn = `a turn of ${Math.min(...sharp.map(radiusAt)).toFixed(1)} m radius`;
  const size = `${length.toFixed(1)} by ${width.toFixed(1)} m with a turning radius of ${turning.toFixed(1)} m`;
  return getsThrough(road, lane, from, to, car, 0)
    ? `${turn} that is all but too tight: it leaves the car, ${size}, under ${LEEWAY} m to spare`
    : `${turn} that is too tight for the car, ${size}`;
}
