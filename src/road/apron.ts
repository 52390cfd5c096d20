// Maps draw some turns tighter than any car can follow. A car then swings wide, over the junction's other lanes.

import { offsetFrom, type Point, rotateInto } from '../geometry/box.js';
import { norm, wrapAngle } from '../math/scalar.js';
import type { CrossSection } from './cross-sections.js';
import { type LanePose, type SegmentPlace, SIDES, type Side } from './lane-graph.js';

const TIGHT_RADIUS = 8; // m
const LEAD = 8; // m before and after such a bend
const WIDEST = 3.5; // m
const PROBE = 0.25; // m
const SLIVER = 1; // m; a narrower gap, as between two lanes that part, is paved though no lane covers it

/** For each place, the outside of the nearest tight bend in a junction, if there is one within `LEAD`. */
function outsidesOf(places: readonly SegmentPlace[], poses: readonly LanePose[]): (Side | undefined)[] {
  const steps = poses.map((pose, i) =>
    i === 0 ? 0 : norm(pose.x - poses[i - 1].x, pose.y - poses[i - 1].y),
  );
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
  const outsides = outsidesOf(places, poses);
  const paved = outsides.map((side, i) => {
    if (!side) return undefined;
    const { segment } = places[i];
    const furthest = poses[i].width / 2 + WIDEST;
    let reach = edgeAt(i, side);
    for (let probe = reach + PROBE; probe <= Math.min(furthest, reach + SLIVER) + 1e-6; probe += PROBE)
      if (segment.junctionHolds?.(pointAt(i, side, probe))) reach = probe;
    return reach;
  });

  return sections.map((section, i) => {
    const side = outsides[i];
    if (!side) return section;
    // An edge is straight between two sections, so it may reach no further than at either of them.
    const around = [i - 1, i, i + 1].filter((k) => sections[k]);
    const reach = Math.min(
      ...around.map((k) => (outsides[k] === side ? (paved[k] as number) : edgeAt(k, side))),
    );
    if (reach < edgeAt(i, side) + PROBE / 2) return section;
    const border = pointAt(i, side, reach);
    return side > 0
      ? { ...section, borders: [...section.borders, border] }
      : { ...section, borders: [border, ...section.borders], firstLane: section.firstLane - 1 };
  });
}
