import { wrapAngle } from '../../math/scalar.js';
import type { ContactPoint, NetworkLane, NetworkRoad, RoadNetwork } from './network.js';

/** One lane of one section, travelled in one direction. */
export interface LanePiece {
  readonly road: NetworkRoad;
  /** Index into `road.sections`. */
  readonly section: number;
  readonly lane: number;
  /** Whether it is travelled towards greater s. */
  readonly forward: boolean;
}

export function laneOf({ road, section, lane }: LanePiece): NetworkLane | undefined {
  return road.sections[section].lanes.get(lane);
}

function entering(road: NetworkRoad | undefined, contact: ContactPoint, lane: number): LanePiece[] {
  if (!road) return [];
  const forward = contact === 'start';
  return [{ road, section: forward ? 0 : road.sections.length - 1, lane, forward }];
}

/** The ends of `road` that lead into a junction. */
function endsAt(road: NetworkRoad | undefined, junction: string): ContactPoint[] {
  return (['start', 'end'] as const).filter((end) => {
    const link = road?.links[end];
    return link !== undefined && 'junction' in link && link.junction === junction;
  });
}

/** The ends of `road` that touch the piece's exit, with the lanes there that name the piece as their link. */
function linkedBack(road: NetworkRoad, { road: from, lane, forward }: LanePiece): LanePiece[] {
  return (['start', 'end'] as const).flatMap((end) => {
    const link = road.links[end];
    if (!link || !('road' in link) || link.road !== from.id) return [];
    if (link.contact !== undefined && link.contact !== (forward ? 'end' : 'start')) return [];
    return [...road.sections[end === 'start' ? 0 : road.sections.length - 1].lanes.values()]
      .filter(({ predecessors, successors }) => (end === 'start' ? predecessors : successors).includes(lane))
      .flatMap(({ id }) => entering(road, end, id));
  });
}

function throughJunction({ roads, junctions }: RoadNetwork, piece: LanePiece, junction: string): LanePiece[] {
  const exit = piece.forward ? 'end' : 'start';
  return (junctions.get(junction) ?? []).flatMap(({ incoming, outgoing, contact, lanes }) => {
    const other = roads.get(outgoing);
    if (incoming === piece.road.id) {
      return lanes
        .filter(({ from }) => from === piece.lane)
        .flatMap(({ to }) => entering(other, contact, to));
    }
    // Connections are written for one direction only; against it, they are read backwards.
    if (outgoing !== piece.road.id) return other ? linkedBack(other, piece) : [];
    const ends = contact === exit ? endsAt(roads.get(incoming), junction) : [];
    return lanes
      .filter(({ to }) => to === piece.lane)
      .flatMap(({ from }) => ends.flatMap((end) => entering(roads.get(incoming), end, from)));
  });
}

function candidates(network: RoadNetwork, piece: LanePiece): LanePiece[] {
  const { road, lane, forward } = piece;
  const linksOn = (of: NetworkLane | undefined): readonly number[] =>
    (forward ? of?.successors : of?.predecessors) ?? [];
  const linked = linksOn(laneOf(piece));
  // Simple files leave out all lane links; the same id is then meant.
  const unlinked = [...road.sections[piece.section].lanes.values()].every(
    (other) => linksOn(other).length === 0,
  );

  const section = piece.section + (forward ? 1 : -1);
  if (road.sections[section]) {
    const naming = [...road.sections[section].lanes.values()]
      .filter((other) => (forward ? other.predecessors : other.successors).includes(lane))
      .map(({ id }) => id);
    const ids = linked.length > 0 ? linked : naming.length > 0 || !unlinked ? naming : [lane];
    return ids.map((id) => ({ road, section, lane: id, forward }));
  }
  const link = road.links[forward ? 'end' : 'start'];
  if (!link) return [];
  if ('junction' in link) return throughJunction(network, piece, link.junction);
  const next = network.roads.get(link.road);
  const contact = link.contact ?? (forward ? 'start' : 'end');
  if (linked.length > 0) return linked.flatMap((id) => entering(next, contact, id));
  const named = next ? linkedBack(next, piece) : [];
  return named.length > 0 || !unlinked
    ? named
    : entering(next, contact, (contact === 'start') === forward ? lane : -lane);
}

/** The lanes that carry on from a piece's far end. The straightest way through a junction comes first. */
export function nextPieces(network: RoadNetwork, piece: LanePiece): LanePiece[] {
  const withTraffic = laneOf(piece)?.forward === piece.forward;
  const turn = (next: LanePiece): number => {
    const { road } = next;
    const bend =
      road.junction === undefined ? 0 : wrapAngle(road.poseAt(road.length).heading - road.poseAt(0).heading);
    const lane = laneOf(next);
    return (
      Math.abs(bend) + (lane?.drivable && (lane.forward === next.forward) === withTraffic ? 0 : 2 * Math.PI)
    );
  };
  return candidates(network, piece)
    .filter((next) => laneOf(next) !== undefined)
    .sort((a, b) => turn(a) - turn(b));
}

/** Those of `pieces` that lie on the roads `via`, or else all of them. */
export function preferring(pieces: readonly LanePiece[], via?: ReadonlySet<string>): readonly LanePiece[] {
  const preferred = via ? pieces.filter(({ road }) => via.has(road.id)) : [];
  return preferred.length > 0 ? preferred : pieces;
}
