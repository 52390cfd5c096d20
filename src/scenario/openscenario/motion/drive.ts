import { offsetFrom } from '../../../geometry/box.js';
import { clamp, wrapAngle } from '../../../math/scalar.js';
import type { RoadNetwork } from '../../../road/opendrive/network.js';
import { type Entity, NEVER, type Spot } from './entity.js';
import { centreOf, elevationOf, findPlace, type LanePlace, lanePlace, poseOf } from './lane-place.js';
import { walk, walkPath } from './lane-walk.js';

/** Turned further from its lane than this, an entity goes straight on and not along it, rad. */
const MOST_ASKEW = { vehicle: Math.PI / 4, pedestrian: 0.05, object: 0.05 };

export function putAt(entity: Entity, { x, y, heading, place }: Spot): void {
  Object.assign(entity, { x, y, heading, place, present: true, slip: 0, yawRate: 0, drift: 0 });
  entity.followsLane =
    place !== undefined &&
    Math.abs(wrapAngle(heading - poseOf(place).heading)) <= MOST_ASKEW[entity.role.kind];
}

export function putInLane(entity: Entity, place: LanePlace): void {
  putAt(entity, { ...poseOf(place), place });
}

/** Moves an entity from one place to another, and keeps its angle to the road. */
export function slide(entity: Entity, from: LanePlace, to: LanePlace): void {
  const { x, y, heading } = poseOf(to);
  putAt(entity, { x, y, heading: entity.heading + heading - poseOf(from).heading, place: to });
}

/** Has an entity that is turned from its lane move along it all the same, until it is let go. */
export function carry(entity: Entity, place: LanePlace): void {
  if (entity.followsLane) return;
  entity.slip = wrapAngle(poseOf(place).heading - entity.heading);
  entity.followsLane = true;
}

export function letGo(entity: Entity): void {
  if (entity.followsLane && entity.slip !== 0) putAt(entity, entity);
}

/** After moving freely, an entity takes up the lane that it has come to, if any. */
export function rejoinLane(entity: Entity, network: RoadNetwork): void {
  const { x, y, heading, place } = entity;
  putAt(entity, { x, y, heading, place: findPlace(network, entity, undefined, place && elevationOf(place)) });
}

/** Whether its lane ends right ahead of it or right behind. */
export function isAtDeadEnd({ followsLane, place }: Entity, network: RoadNetwork): boolean {
  return (
    followsLane && place !== undefined && [1e-6, -1e-6].some((step) => walk(network, place, step).blocked)
  );
}

/** Of a lane's centre against the road's reference line; it is the same in both directions. */
function slopeOf(place: LanePlace): number {
  return (centreOf(place, place.s + 0.05) - centreOf(place, place.s - 0.05)) / 0.1;
}

export interface Move {
  /** m to the left. It comes out of the distance driven, and so cannot exceed it. */
  readonly sideways: number;
  readonly dt: number;
  /** When it ends. */
  readonly time: number;
}

/** One step at the entity's speed, which is along its path. It stops dead at the end of the road. */
export function drive(entity: Entity, network: RoadNetwork, { sideways, dt, time }: Move): void {
  const path = entity.speed * dt;
  entity.drift = 0;
  if (path === 0) return;
  if (!entity.followsLane || !entity.place) {
    Object.assign(entity, offsetFrom(entity, path, 0));
    return;
  }
  const across = clamp(sideways, -Math.abs(path), Math.abs(path));
  const direction = Math.sign(path);
  const along = Math.sqrt(path * path - across * across);
  const from =
    across === 0 ? entity.place : lanePlace(entity.place, entity.place.s, entity.place.offset + across);
  const { place, blocked } = walkPath(network, from, direction * along, entity.via);
  const { x, y, heading } = poseOf(place);
  entity.place = place;
  entity.x = x;
  entity.y = y;
  entity.heading = heading + Math.atan2(direction * across + slopeOf(place) * along, along) - entity.slip;
  entity.drift = across / dt;
  entity.atRoadEndSince = blocked ? Math.min(entity.atRoadEndSince, time) : NEVER;
  if (blocked) entity.speed = 0;
}
