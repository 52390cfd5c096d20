import type { Pose } from '../../../geometry/box.js';
import { clamp, norm, wrapAngle } from '../../../math/scalar.js';
import { headingToTraffic, locate, type NetworkPlace, projectOnto } from '../../../road/opendrive/locate.js';
import type { NetworkRoad, RoadNetwork } from '../../../road/opendrive/network.js';
import { type LanePiece, laneOf } from '../../../road/opendrive/topology.js';

/** Surfaces that are further apart in height than this are different decks, m. */
export const HEADROOM = 3;
/** What has moved further since it was last looked up may have been put anywhere, m. */
const LONGEST_STEP = 10;
const SAME_WAY = Math.PI / 6;

/** A place on a road, held relative to one lane and facing along it. */
export interface LanePlace extends LanePiece {
  readonly s: number;
  /** m from the lane's centre, to the left of one who faces that way. It may reach into other lanes. */
  readonly offset: number;
}

export function lanePlace({ road, section, lane, forward }: LanePiece, s: number, offset: number): LanePlace {
  return { road, section, lane, forward, s, offset };
}

/** 1 when facing towards greater s, otherwise −1. */
export function senseOf({ forward }: LanePiece): number {
  return forward ? 1 : -1;
}

export function centreOf({ road, section, lane }: LanePiece, s: number): number {
  return road.laneSpan(section, lane, s).centre;
}

/** The road coordinate t. */
export function lateralOf(place: LanePlace): number {
  return centreOf(place, place.s) + senseOf(place) * place.offset;
}

/** The heading is that of the road, in the direction faced. */
export function poseOf(place: LanePlace): Pose {
  const { x, y, heading } = place.road.poseAt(place.s, lateralOf(place));
  return { x, y, heading: place.forward ? heading : heading + Math.PI };
}

export function turnedRound(place: LanePlace): LanePlace {
  return { ...place, forward: !place.forward, offset: -place.offset };
}

/** The same point, facing whichever way along the road is nearer to `heading`. */
export function facing(place: LanePlace, heading: number): LanePlace {
  return Math.abs(wrapAngle(heading - poseOf(place).heading)) > Math.PI / 2 ? turnedRound(place) : place;
}

/** The same point, facing as its lane's traffic does. */
export function withTraffic(place: LanePlace): LanePlace {
  return laneOf(place)?.forward === place.forward ? place : turnedRound(place);
}

/** The same point, held relative to another lane of its section. */
export function heldBy(place: LanePlace, lane: number): LanePlace {
  const piece = { ...place, lane };
  return lanePlace(piece, place.s, senseOf(place) * (lateralOf(place) - centreOf(piece, place.s)));
}

/** The centre of each driving lane across the road from a place, facing as its traffic does. */
export function lanesAcross(place: LanePlace): LanePlace[] {
  return [...place.road.sections[place.section].lanes.values()]
    .filter(({ drivable }) => drivable)
    .map(({ id, forward }) => lanePlace({ ...place, lane: id, forward }, place.s, 0));
}

/** The id `count` lanes towards greater t. Lane 0 has no width and is not counted. */
export function laneBeside(lane: number, count: number): number {
  const id = lane + count;
  return id * lane > 0 ? id : id + Math.sign(count);
}

/** Road coordinates, held by the lane that they are in or, beside the road, by the nearest. */
export function placeAt(road: NetworkRoad, s: number, t: number): LanePlace | undefined {
  const section = road.sectionAt(s);
  let nearest: LanePlace | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const lane of road.sections[section].lanes.keys()) {
    const { centre, width } = road.laneSpan(section, lane, s);
    const outside = Math.abs(t - centre) - width / 2;
    if (outside >= least) continue;
    least = outside;
    nearest = { road, section, lane, forward: true, s, offset: t - centre };
  }
  return nearest;
}

/** The same point, held by the lane that it is in. */
export function occupied(place: LanePlace): LanePlace {
  const lane = place.road.laneAt(place.s, lateralOf(place));
  const inSection = lane && place.road.sections[place.section].lanes.get(lane.id) === lane;
  return inSection && lane.id !== place.lane ? heldBy(place, lane.id) : place;
}

/** The same point on each other way through its junction that runs about the same way there. */
export function otherWaysAt(network: RoadNetwork, place: LanePlace): LanePlace[] {
  const { junction } = place.road;
  if (junction === undefined) return [];
  const pose = poseOf(place);
  const roads = [...network.roads.values()].filter(
    (road) => road.junction === junction && road !== place.road,
  );
  return locate(roads, pose, pose.heading)
    .filter((found) => found.lane.drivable && Math.abs(headingToTraffic(found, pose.heading)) < SAME_WAY)
    .flatMap(({ road, s, t }) => placeAt(road, s, t) ?? [])
    .map(withTraffic);
}

function heightAt({ road, s, t }: Pick<NetworkPlace, 'road' | 's' | 't'>): number {
  return road.elevationAt(clamp(s, 0, road.length), t);
}

/** Of the road's surface, m. */
export function elevationOf(place: LanePlace): number {
  return heightAt({ road: place.road, s: place.s, t: lateralOf(place) });
}

/** A road that winds over itself lies under a point more than once. This is the lap at a given height. */
function lapAt(road: NetworkRoad, pose: Pose, height: number): NetworkPlace | undefined {
  for (let from = 0; from < road.length; from += LONGEST_STEP) {
    const { x, y } = road.poseAt(from);
    if (
      Math.abs(road.elevationAt(from) - height) > HEADROOM ||
      norm(pose.x - x, pose.y - y) > 3 * LONGEST_STEP
    )
      continue;
    const { s, t } = projectOnto(road, pose, from);
    const lane = s === clamp(s, 0, road.length) ? road.laneAt(s, t) : undefined;
    if (lane && Math.abs(road.elevationAt(s, t) - height) <= HEADROOM) return { road, s, t, lane };
  }
  return undefined;
}

function isStepFrom(last: LanePlace, pose: Pose): boolean {
  const { x, y } = poseOf(last);
  return norm(pose.x - x, pose.y - y) < LONGEST_STEP;
}

/**
 * Where a pose is on the roads. `last` is where it was before, which saves a search and keeps it on one road
 * through a junction, and on one deck. What has left the roads is still measured against its last one.
 * `elevation` chooses between decks; by default it is that of `last`.
 */
export function findPlace(
  network: RoadNetwork,
  pose: Pose,
  last?: LanePlace,
  elevation?: number,
): LanePlace | undefined {
  const near = last && { road: last.road, ...projectOnto(last.road, pose, last.s) };
  const height = elevation ?? (last && isStepFrom(last, pose) ? elevationOf(last) : undefined);
  const fits = (place: Pick<NetworkPlace, 'road' | 's' | 't'>): boolean =>
    height === undefined || Math.abs(heightAt(place) - height) <= HEADROOM;
  const isAlongside = near && near.s === clamp(near.s, 0, near.road.length) && fits(near);
  let found = near;
  if (!isAlongside || !near.road.laneAt(near.s, near.t)) {
    const under = locate(network.roads.values(), pose, pose.heading);
    const onDeck = under
      .map((place) => (fits(place) ? place : lapAt(place.road, pose, height as number)))
      .find(Boolean);
    // What strays from its road beneath a bridge has not climbed onto that.
    found = onDeck ?? (isAlongside && height !== undefined ? near : (under[0] ?? near));
  }
  const place = found && placeAt(found.road, found.s, found.t);
  return place && facing(place, pose.heading);
}
