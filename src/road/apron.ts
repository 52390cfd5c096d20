// Maps draw some turns tighter than any car can follow. A car then swings wide, over the junction's other lanes.

import { offsetFrom, type Point, rotateInto } from '../geometry/box.js';
import { norm, wrapAngle } from '../math/scalar.js';
import type { CrossSection } from './cross-sections.js';
import { type LanePose, type SegmentPlace, SIDES, type Side } from './lane-graph.js';

const TIGHT_RADIUS = 8; // m
const LEAD = 8; // m before and after such a bend
const WIDEST = 3.5; // m
/** m across for each m along. A car that swung out before a steeper end could not get back in. */
const STEEPEST = 0.3;
const PROBE = 0.25; // m
const SLIVER = 1; // m; a narrower gap, as between two lanes that part, is paved though no lane covers it

/** For each place, whether a tight bend in a junction lies within `LEAD` and has its outside on `side`. */
function outsideOn(
  side: Side,
  places: readonly SegmentPlace[],
  poses: readonly LanePose[],
  steps: readonly number[],
): boolean[] {
  const isNear = places.map(() => false);
  for (let i = 1; i < places.length; i++) {
    const turn = -side * wrapAngle(poses[i].heading - poses[i - 1].heading);
    if (!places[i].segment.inJunction || turn * TIGHT_RADIUS <= steps[i]) continue;
    for (const step of [1, -1]) {
      for (let k = i, away = 0; places[k] && away < LEAD; k += step) {
        isNear[k] = true;
        away += steps[step > 0 ? k + 1 : k];
      }
    }
  }
  return isNear;
}

/** The sections, with one more lane on the outside of each tight turn, as far as its junction is paved there. */
export function withAprons(
  sections: readonly CrossSection[],
  places: readonly SegmentPlace[],
): readonly CrossSection[] {
  if (!places.some(({ segment }) => segment.inJunction)) return sections;
  const poses = places.map(({ segment, distance }) => segment.poseAt(distance));
  const pointAt = (i: number, side: Side, reach: number): Point => offsetFrom(poses[i], 0, side * reach);
  const edgeAt = (i: number, side: Side): number => {
    const { x, y } = sections[i].borders.at(side > 0 ? -1 : 0) as Point;
    return side * rotateInto(poses[i].heading, x - poses[i].x, y - poses[i].y).y;
  };
  const steps = poses.map(({ x, y }, i) => (i === 0 ? 0 : norm(x - poses[i - 1].x, y - poses[i - 1].y)));

  /** The far border of the added lane at each section, if it has one. */
  const bordersOn = (side: Side): Point[][] => {
    const isOutside = outsideOn(side, places, poses, steps);
    const reaches = places.map(({ segment }, i) => {
      if (!(isOutside[i - 1] || isOutside[i] || isOutside[i + 1])) return Number.POSITIVE_INFINITY;
      let reach = edgeAt(i, side);
      const furthest = isOutside[i] ? poses[i].width / 2 + WIDEST : 0;
      for (let probe = reach + PROBE; probe <= Math.min(furthest, reach + SLIVER) + 1e-6; probe += PROBE)
        if (segment.junctionHolds?.(pointAt(i, side, probe))) reach = probe;
      return reach;
    });
    for (let i = 1; i < reaches.length; i++)
      reaches[i] = Math.min(reaches[i], reaches[i - 1] + STEEPEST * steps[i]);
    for (let i = reaches.length - 1; i > 0; i--)
      reaches[i - 1] = Math.min(reaches[i - 1], reaches[i] + STEEPEST * steps[i]);
    return isOutside.map((isWidened, i) => {
      // An edge is straight between two sections, so it may reach no further than at either of them.
      const reach = Math.min(...reaches.slice(Math.max(0, i - 1), i + 2));
      return isWidened && reach >= edgeAt(i, side) + PROBE / 2 ? [pointAt(i, side, reach)] : [];
    });
  };
  const [left, right] = SIDES.map(bordersOn);
  return sections.map(({ guide, borders, firstLane }, i) => ({
    guide,
    borders: [...right[i], ...borders, ...left[i]],
    firstLane: firstLane - right[i].length,
  }));
}
