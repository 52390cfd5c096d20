import type { NetworkRoad, RoadNetwork } from '../../../road/opendrive/network.js';
import { type LanePlace, lanesAcross, occupied, turnedRound } from './lane-place.js';
import { entryOf, exitOf, type Lead, searchAhead } from './lane-walk.js';

/** A stretch of a road's reference line, from one s to another. */
export interface Stretch {
  readonly road: NetworkRoad;
  readonly from: number;
  readonly to: number;
}

/** A route names roads, so it may leave a waypoint in any lane; and the other way, if it has to. */
function leadTo(network: RoadNetwork, from: LanePlace, road: NetworkRoad): Lead | undefined {
  const row = lanesAcross(from);
  const shortest = (starts: readonly LanePlace[]): Lead | undefined =>
    starts
      .flatMap((start) => searchAhead(network, start, (piece) => piece.road === road) ?? [])
      .sort((a, b) => a.distance - b.distance)[0];
  const own = occupied(from);
  return (
    shortest([own, ...row.filter(({ forward }) => forward === own.forward)]) ??
    shortest([turnedRound(own), ...row])
  );
}

/** The shortest way from one waypoint to the next. Undefined if there is none. */
export function stretchesBetween(
  network: RoadNetwork,
  from: LanePlace,
  to: LanePlace,
): Stretch[] | undefined {
  if (from.road === to.road) return [{ road: from.road, from: from.s, to: to.s }];
  const last = leadTo(network, from, to.road);
  if (!last) return undefined;
  const stretches = [{ road: to.road, from: entryOf(last.piece), to: to.s }];
  for (let lead = last.previous; lead; lead = lead.previous) {
    const { piece } = lead;
    const exit = exitOf(piece);
    stretches.unshift({ road: piece.road, from: lead.previous ? entryOf(piece) : from.s, to: exit });
  }
  return stretches;
}

export function lengthOf(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, { from, to }) => sum + Math.abs(to - from), 0);
}

/** The road and the s at a distance along some stretches, or else at their end. */
export function stationAlong(
  stretches: readonly Stretch[],
  distance: number,
): { road: NetworkRoad; s: number } {
  let left = distance;
  for (const { road, from, to } of stretches) {
    if (left <= Math.abs(to - from)) return { road, s: from + Math.sign(to - from) * left };
    left -= Math.abs(to - from);
  }
  const { road, to } = stretches[stretches.length - 1];
  return { road, s: to };
}
