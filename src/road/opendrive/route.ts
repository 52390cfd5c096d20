import { offsetFrom, type Point } from '../../geometry/box.js';
import { norm } from '../../math/scalar.js';
import { blendJump, type CrossSection, roadThrough } from '../cross-sections.js';
import type { Road } from '../road.js';
import { headingToTraffic, locate } from './locate.js';
import type { RoadNetwork } from './network.js';
import { type LanePiece, laneOf, nextPieces, preferring } from './topology.js';

/** The carriageway that a car follows from one place in a network. s is zero there. */
export interface Route {
  readonly road: Road;
  /** Index into `road.lanes` of the lane that it starts in. */
  readonly lane: number;
}

/** A stretch of the guiding lane. `number` stays the same along it until it ends and a neighbour takes over. */
interface Leg {
  readonly piece: LanePiece;
  readonly number: number;
  readonly from: number;
  readonly to: number;
}

export const LONGEST_ROUTE = 200_000; // m
export const MOST_LEGS = 100_000;
const SPACING = 2; // m between cross-sections
const CLOSEST = 0.5; // m; nearer sections would turn rounding in the file into curvature
const PARALLEL = 0.15; // rad
const ADJOINING = 0.3; // m
const MOST_BESIDE = 8;

/** The change of lane id for a step to the traveller's left. */
const leftward = ({ forward }: LanePiece): number => (forward ? 1 : -1);

/** The next lane to the left (side 1) or right (−1), if it carries traffic the same way. */
function beside(piece: LanePiece, side: number): LanePiece | undefined {
  const step = side * leftward(piece);
  const neighbour = { ...piece, lane: piece.lane + step === 0 ? step : piece.lane + step };
  const lane = laneOf(neighbour);
  return lane?.drivable && lane.forward === laneOf(piece)?.forward ? neighbour : undefined;
}

/** How the carriageway goes on: in the same lane or, where that ends, in the nearest that does not. */
function onward(
  network: RoadNetwork,
  piece: LanePiece,
  via?: ReadonlySet<string>,
): { piece: LanePiece; shift: number } | undefined {
  let fringe = [1, -1].map((side) => ({ side, piece: piece as LanePiece | undefined }));
  for (let distance = 0; fringe.length > 0; distance++) {
    for (const { side, piece: from } of fringe) {
      const next =
        from && preferring(nextPieces(network, from), via).find((candidate) => laneOf(candidate)?.drivable);
      if (next) return { piece: next, shift: side * distance };
    }
    fringe = fringe
      .filter(({ piece }) => piece)
      .map(({ side, piece }) => ({ side, piece: piece && beside(piece, side) }));
  }
  return undefined;
}

function follow(
  network: RoadNetwork,
  first: LanePiece,
  s: number,
  reach: number,
  via?: ReadonlySet<string>,
): { legs: Leg[]; deadEnd: boolean } {
  const legs: Leg[] = [];
  let piece = first;
  let number = 0;
  let left = reach;
  while (legs.length < MOST_LEGS) {
    const section = piece.road.sections[piece.section];
    const from = legs.length === 0 ? s : piece.forward ? section.from : section.to;
    const to = piece.forward ? Math.min(section.to, from + left) : Math.max(section.from, from - left);
    legs.push({ piece, number, from, to });
    left -= Math.abs(to - from);
    if (left < 1e-6) break;
    const next = onward(network, piece, via);
    if (!next) return { legs, deadEnd: true };
    piece = next.piece;
    number += next.shift;
  }
  return { legs, deadEnd: false };
}

function pointOn(piece: LanePiece, s: number, side: number): Point {
  const { centre, width } = piece.road.laneSpan(piece.section, piece.lane, s);
  const { x, y } = piece.road.poseAt(s, centre + (side * leftward(piece) * width) / 2);
  return { x, y };
}

/** The far borders of the lanes on one side. In a junction, the next lane is often another road's. */
function bordersBeside(network: RoadNetwork, start: LanePiece, startS: number, side: number): Point[] {
  let piece = start;
  let s = startS;
  const borders = [pointOn(piece, s, side)];
  while (borders.length <= MOST_BESIDE + start.road.sections[start.section].lanes.size) {
    let next = beside(piece, side);
    const { junction } = piece.road;
    if (!next && junction !== undefined) {
      const edge = borders[borders.length - 1];
      const heading = piece.road.poseAt(s).heading + (piece.forward ? 0 : Math.PI);
      const roads = (network.junctions.get(junction) ?? []).flatMap(
        ({ outgoing }) => network.roads.get(outgoing) ?? [],
      );
      for (const place of locate(roads, offsetFrom({ ...edge, heading }, 0, side), heading)) {
        if (!place.lane.drivable || Math.abs(headingToTraffic(place, heading)) > PARALLEL) break;
        const { road, lane } = place;
        const found = { road, section: road.sectionAt(place.s), lane: lane.id, forward: lane.forward };
        const near = pointOn(found, place.s, -side);
        if (norm(near.x - edge.x, near.y - edge.y) > ADJOINING) continue;
        [next, s] = [found, place.s];
        break;
      }
    }
    if (!next) break;
    piece = next;
    borders.push(pointOn(piece, s, side));
  }
  return borders;
}

/** In the order of the legs, which run with the traffic (`sense` 1) or against it (−1). */
function crossSections(network: RoadNetwork, legs: readonly Leg[], sense: number): CrossSection[] {
  const cuts: { leg: Leg; s: number }[] = [];
  const guides: Point[] = [];
  const jumps: { index: number; jump: Point }[] = [];
  for (const [index, leg] of legs.entries()) {
    if (index > 0) {
      const before = pointOn(legs[index - 1].piece, legs[index - 1].to, 0);
      const after = pointOn(leg.piece, leg.from, 0);
      jumps.push({ index: guides.length, jump: { x: after.x - before.x, y: after.y - before.y } });
    }
    const steps = Math.max(1, Math.ceil(Math.abs(leg.to - leg.from) / SPACING));
    for (let step = index === 0 ? 0 : 1; step <= steps; step++) {
      const s = leg.from + ((leg.to - leg.from) * step) / steps;
      if (cuts.length > 0 && Math.abs(s - leg.from) < CLOSEST) continue;
      cuts.push({ leg, s });
      guides.push(pointOn(leg.piece, s, 0));
    }
  }
  for (const { index, jump } of jumps) blendJump(guides, index, jump);
  return cuts.map(({ leg, s }, index) => {
    const piece = { ...leg.piece, forward: leg.piece.forward === sense > 0 };
    const right = bordersBeside(network, piece, s, -1);
    const borders = [...right.toReversed(), ...bordersBeside(network, piece, s, 1)];
    return { guide: guides[index], borders, firstLane: sense * leg.number - (right.length - 1) };
  });
}

/**
 * Follows a lane from `s` for `ahead` m, and back for `behind` m. At a junction it takes a road whose id is in
 * `via`, or else goes straight on. The reference line is that lane's centre, and the lanes are those beside
 * it that run the same way. Undefined where there is too little road to follow.
 */
export function routeFrom(
  network: RoadNetwork,
  start: LanePiece,
  s: number,
  reach: { readonly ahead: number; readonly behind: number },
  via?: ReadonlySet<string>,
): Route | undefined {
  const forwards = follow(network, start, s, Math.min(reach.ahead, LONGEST_ROUTE), via);
  const backwards = follow(
    network,
    { ...start, forward: !start.forward },
    s,
    Math.min(reach.behind, LONGEST_ROUTE),
  );
  const before = crossSections(network, backwards.legs, -1).slice(1).reverse();
  const sections = [...before, ...crossSections(network, forwards.legs, 1)];
  if (sections.length < 2) return undefined;
  const { road, firstLane } = roadThrough(sections, before.length, forwards.deadEnd);
  return { road, lane: 0 - firstLane };
}
