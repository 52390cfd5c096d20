import type { NetworkLane, RoadNetwork } from '../../../road/opendrive/network.js';
import { type LanePiece, laneOf, nextPieces, preferring } from '../../../road/opendrive/topology.js';
import { heldBy, type LanePlace, lanePlace, lateralOf, senseOf, turnedRound } from './lane-place.js';

/** Bounds a walk round a loop of roads that have no length. */
const MOST_PIECES = 10_000;

const knownLinks = [new WeakMap<NetworkLane, LanePiece[]>(), new WeakMap<NetworkLane, LanePiece[]>()];

function linksOf(network: RoadNetwork, piece: LanePiece): LanePiece[] {
  const known = knownLinks[Number(piece.forward)];
  const lane = laneOf(piece) as NetworkLane;
  const links = known.get(lane) ?? nextPieces(network, piece);
  known.set(lane, links);
  return links;
}

export function entryOf({ road, section, forward }: LanePiece): number {
  return forward ? road.sections[section].from : road.sections[section].to;
}

export function exitOf({ road, section, forward }: LanePiece): number {
  return forward ? road.sections[section].to : road.sections[section].from;
}

/** From the end of a piece into the next. Where the lane ends, the nearest one that goes on takes over. */
function crossed(network: RoadNetwork, end: LanePlace, via?: ReadonlySet<string>): LanePlace | undefined {
  const own = laneOf(end);
  const carriers = [...end.road.sections[end.section].lanes.values()]
    .filter((lane) => lane === own || (lane.drivable && lane.forward === own?.forward))
    .sort((a, b) => Math.abs(a.id - end.lane) - Math.abs(b.id - end.lane));
  for (const { id } of carriers) {
    const from = heldBy(end, id);
    const [next] = preferring(linksOf(network, from), via);
    if (next) return lanePlace(next, entryOf(next), from.offset);
  }
  return undefined;
}

export interface Walk {
  readonly place: LanePlace;
  /** Whether a dead end cut it short. */
  readonly blocked: boolean;
}

/** Goes `distance` m of s the way that a place faces, or back. At a fork it takes a road of `via`, or else the straightest. */
export function walk(
  network: RoadNetwork,
  from: LanePlace,
  distance: number,
  via?: ReadonlySet<string>,
): Walk {
  if (distance < 0) {
    const { place, blocked } = walk(network, turnedRound(from), -distance, via);
    return { place: turnedRound(place), blocked };
  }
  let place = from;
  let left = distance;
  for (let count = 0; count < MOST_PIECES; count++) {
    const room = senseOf(place) * (exitOf(place) - place.s);
    if (left <= room)
      return { place: lanePlace(place, place.s + senseOf(place) * left, place.offset), blocked: false };
    const end = lanePlace(place, exitOf(place), place.offset);
    const next = crossed(network, end, via);
    if (!next) return { place: end, blocked: true };
    place = next;
    left -= room;
  }
  return { place, blocked: true };
}

/** The s that passes while driving 1 m, which is less on the outside of a bend. */
function sPerMetre(place: LanePlace): number {
  const { curvature } = place.road.poseAt(place.s);
  return curvature === 0 ? 1 : 1 / Math.max(0.1, 1 - curvature * lateralOf(place));
}

const STRIDE = 5; // m over which the curvature is taken as constant

/** As `walk`, but `distance` is measured on the path itself. */
export function walkPath(
  network: RoadNetwork,
  from: LanePlace,
  distance: number,
  via?: ReadonlySet<string>,
): Walk {
  const strides = Math.min(Math.ceil(Math.abs(distance) / STRIDE), MOST_PIECES);
  let reached: Walk = { place: from, blocked: false };
  for (let stride = 0; stride < strides && !reached.blocked; stride++)
    reached = walk(network, reached.place, (distance / strides) * sPerMetre(reached.place), via);
  return reached;
}

export interface Lead {
  readonly piece: LanePiece;
  /** m of s from the start of the search to the piece's entry; not positive for the first piece. */
  readonly distance: number;
  readonly previous?: Lead;
}

/** The lanes beside a piece that a car may change into. */
function neighboursOf(piece: LanePiece): LanePiece[] {
  if (piece.road.junction !== undefined) return [];
  return [piece.lane - 1, piece.lane + 1]
    .map((lane) => ({ ...piece, lane }))
    .filter((other) => laneOf(other)?.drivable && laneOf(other)?.forward === piece.forward);
}

/**
 * The shortest way ahead to a piece that is wanted (Dijkstra's algorithm). A lane change counts as `changeCost` m,
 * and there is none unless that is given. Of ways that are alike, it takes the one that changes last.
 */
export function searchAhead(
  network: RoadNetwork,
  from: LanePlace,
  isWanted: (piece: LanePiece) => boolean,
  { range = Number.POSITIVE_INFINITY, changeCost = 0 } = {},
): Lead | undefined {
  const open: Lead[] = [{ piece: from, distance: -Math.abs(from.s - entryOf(from)) }];
  const settled = new Set<NetworkLane | undefined>();
  for (let lead = open.pop(); lead && lead.distance <= range; lead = open.pop()) {
    if (settled.has(laneOf(lead.piece))) continue;
    if (isWanted(lead.piece)) return lead;
    settled.add(laneOf(lead.piece));
    const distance = lead.distance + Math.abs(exitOf(lead.piece) - entryOf(lead.piece));
    for (const piece of linksOf(network, lead.piece)) open.push({ piece, distance, previous: lead });
    for (const piece of changeCost > 0 ? neighboursOf(lead.piece) : [])
      open.push({ piece, distance: lead.distance * (1 - 1e-9) + changeCost, previous: lead });
    open.sort((a, b) => b.distance - a.distance);
  }
  return undefined;
}

const SIGHT = 2000; // m

/** The lane of `from`, followed either way until it is level with `to`, and how far ahead that is. */
export function levelWith(
  network: RoadNetwork,
  from: LanePlace,
  to: LanePlace,
): { place: LanePlace; ahead: number } | undefined {
  const isLevel = ({ road, section }: LanePiece): boolean => road === to.road && section === to.section;
  if (isLevel(from))
    return { place: lanePlace(from, to.s, from.offset), ahead: senseOf(from) * (to.s - from.s) };
  const [onward, back] = [from, turnedRound(from)].map((start) => {
    const lead = searchAhead(network, start, isLevel, { range: SIGHT });
    if (!lead) return undefined;
    const ahead = lead.distance + Math.abs(to.s - entryOf(lead.piece));
    return { place: lanePlace(lead.piece, to.s, start.offset), ahead };
  });
  if (!back || (onward && onward.ahead <= back.ahead)) return onward;
  return { place: turnedRound(back.place), ahead: -back.ahead };
}
