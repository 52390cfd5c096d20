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

/** For each place, the outside of the nearest tight bend in a junction, if there is one within `LEAD`. */
function outsidesOf(
  places: readonly SegmentPlace[],
  poses: readonly LanePose[],
  steps: readonly number[],
): (Side | undefined)[] {
  const nearest = places.map((): { side?: Side; away: number } => ({ away: LEAD }));
  for (let i = 1; i < places.length; i++) {
    const turn = wrapAngle(poses[i].heading - poses[i - 1].heading);
    if (!places[i].segment.inJunction || Math.abs(turn) * TIGHT_RADIUS <= steps[i]) continue;
    for (const step of SIDES) {
      for (let k = i, away = 0; nearest[k] && away < LEAD; k += step) {
        if (away < nearest[k].away) nearest[k] = { side: turn > 0 ? -1 : 1, away };
        away += steps[step > 0 ? k + 1 : k];
      }
    }
  }
  return nearest.map(({ side }) => side);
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
  const outsides = outsidesOf(places, poses, steps);

  /** How far from the lane's centre the road may reach on one side, at each section. */
  const reachesOn = (side: Side): number[] => {
    const reaches = places.map(({ segment }, i) => {
      let reach = edgeAt(i, side);
      if (outsides[i] !== side)
        return outsides[i - 1] === side || outsides[i + 1] === side ? reach : Number.POSITIVE_INFINITY;
      const furthest = poses[i].width / 2 + WIDEST;
      for (let probe = reach + PROBE; probe <= Math.min(furthest, reach + SLIVER) + 1e-6; probe += PROBE)
        if (segment.junctionHolds?.(pointAt(i, side, probe))) reach = probe;
      return reach;
    });
    for (let i = 1; i < reaches.length; i++)
      reaches[i] = Math.min(reaches[i], reaches[i - 1] + STEEPEST * steps[i]);
    for (let i = reaches.length - 1; i > 0; i--)
      reaches[i - 1] = Math.min(reaches[i - 1], reaches[i] + STEEPEST * steps[i]);
    return reaches;
  };
  const [left, right] = SIDES.map(reachesOn);

  return sections.map((section, i) => {
    const side = outsides[i];
    if (!side) return section;
    // An edge is straight between two sections, so it may reach no further than at either of them.
    const reach = Math.min(...(side > 0 ? left : right).slice(Math.max(0, i - 1), i + 2));
    if (reach < edgeAt(i, side) + PROBE / 2) return section;
    const border = pointAt(i, side, reach);
    return side > 0
      ? { ...section, borders: [...section.borders, border] }
      : { ...section, borders: [border, ...section.borders], firstLane: section.firstLane - 1 };
  });
}
