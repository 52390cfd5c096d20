import type { Pose } from '../../../geometry/box.js';
import { clamp, wrapAngle } from '../../../math/scalar.js';
import { locate, projectOnto } from '../../../road/opendrive/locate.js';
import type { NetworkRoad, RoadNetwork } from '../../../road/opendrive/network.js';
import { type LanePiece, laneOf } from '../../../road/opendrive/topology.js';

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

/**
 * Where a pose is on the roads. `last` is where it was before, which saves a search and keeps it on one road
 * through a junction. What has left the roads is still measured against its last one.
 */
export function findPlace(network: RoadNetwork, pose: Pose, last?: LanePlace): LanePlace | undefined {
  const near = last && { road: last.road, ...projectOnto(last.road, pose, last.s) };
  const isOn = near && near.s === clamp(near.s, 0, near.road.length) && near.road.laneAt(near.s, near.t);
  const found = isOn ? near : (locate(network.roads.values(), pose, pose.heading)[0] ?? near);
  const place = found && placeAt(found.road, found.s, found.t);
  return place && facing(place, pose.heading);
}
