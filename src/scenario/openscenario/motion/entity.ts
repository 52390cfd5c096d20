import type { Point, Pose } from '../../../geometry/box.js';
import type { Value } from '../../../input/expression.js';
import type { XmlElement } from '../../../input/xml.js';
import type { RoadNetwork } from '../../../road/opendrive/network.js';
import type { LanePiece } from '../../../road/opendrive/topology.js';
import type { ActorKind } from '../../../vehicle/state.js';
import type { Curve, Timetable } from '../curves/curve.js';
import type { LanePlace } from './lane-place.js';
import type { Limits } from './limits.js';
import type { Outline } from './reference-point.js';

/** What never changes about an entity. */
export interface Role {
  /** Into `World.entities`. */
  readonly index: number;
  readonly name: string;
  readonly kind: ActorKind;
  readonly outline: Outline;
  readonly limits: Limits;
  /** How far its hitch and its coupler are ahead of its reference point, if it has them. m. */
  readonly hitch?: number;
  readonly coupler?: number;
  readonly element: XmlElement;
}

/** Where a position leads: the pose of a reference point and, if it is on a road, its place there. */
export interface Spot extends Pose {
  readonly place: LanePlace | undefined;
}

/** Where an entity is on the trajectory that it follows. */
export interface Progress {
  readonly curve: Curve;
  /** Absent if it goes at its own speed. */
  readonly timetable?: Timetable;
  readonly distance: number;
  /** 1 if a positive speed takes it towards the curve's end, otherwise −1. */
  readonly sense: number;
}

/** An action in progress. It keeps no state of its own, so that copies of a world can share it. */
export interface Task {
  readonly setsSpeed: boolean;
  /** A task that steers moves its entity, too. */
  readonly steers: boolean;
  readonly progress?: Progress;
  /** Acts over the `dt` seconds that end at `world.time`, and tells whether it is done. */
  step(entity: Entity, world: WorldView, dt: number): boolean;
  /** Tidies up, once it is done or has been stopped. */
  release?(entity: Entity): void;
}

export const SPEED = { setsSpeed: true, steers: false } as const;
export const STEERING = { setsSpeed: false, steers: true } as const;

export interface Assignment {
  readonly task: Task;
  readonly element: XmlElement;
  /** The index of the storyboard's action; undefined for one of Init. */
  readonly owner: number | undefined;
}

/** A lane to be in by the end of its section, and the action that asks for it. */
export interface LaneChange {
  readonly into: LanePiece;
  readonly element: XmlElement;
}

/** Every field holds an immutable value, so a shallow copy is an independent one. */
export interface Entity {
  readonly role: Role;
  present: boolean;
  x: number;
  y: number;
  heading: number;
  /** Along the heading turned by `slip`, m/s. */
  speed: number;
  /** Zero unless a trajectory or a distance action faces it one way and moves it another, rad. */
  slip: number;
  acceleration: number;
  yawRate: number;
  /** Across its lane, to the left, m/s. */
  drift: number;
  /** Up to date while it follows a lane; otherwise the last that was looked up. */
  place: LanePlace | undefined;
  followsLane: boolean;
  /** The ids of the roads to take at forks. */
  via: ReadonlySet<string> | undefined;
  /** Those that its route still needs. */
  laneChanges: readonly LaneChange[];
  assignments: readonly Assignment[];
  /** The index of the entity that it tows. */
  trailer?: number;
  /** m. */
  travelled: number;
  /** When it came to rest, and to a dead end; infinite while it is not there. */
  standingSince: number;
  atRoadEndSince: number;
  /** When a condition first found it off the road; infinite while it is on one. */
  offRoadSince: number;
}

export interface WorldState {
  readonly network: RoadNetwork;
  readonly entities: readonly Entity[];
  /** Index into `entities`. */
  readonly egoIndex: number;
  /** The parameters and variables. */
  readonly values: readonly Value[];
  /** The road's friction coefficient. */
  readonly friction: number;
  readonly time: number;
  /** The time before the last step; −∞ before the first. */
  readonly formerTime: number;
}

/** The world as positions and tasks in progress read it. */
export interface WorldView extends WorldState {
  placeOf(entity: Entity): LanePlace | undefined;
}

export const NEVER = Number.POSITIVE_INFINITY;
/** A driven car never reaches exactly zero, m/s. */
export const STANDING = 0.05;

export function progressOf({ assignments }: Entity): Progress | undefined {
  return assignments.find(({ task }) => task.progress)?.task.progress;
}

export function isSteered({ assignments }: Entity): boolean {
  return assignments.some(({ task }) => task.steers);
}

/** `travelled` once the step under way has been driven. */
export function odometerAfter({ travelled, speed }: Entity, dt: number): number {
  return travelled + Math.abs(speed) * dt;
}

/** The velocity of its reference point, in axes in which it has the given heading. */
export function velocityOf({ speed, slip }: Entity, heading = 0): Point {
  return { x: speed * Math.cos(heading + slip), y: speed * Math.sin(heading + slip) };
}

export function absentEntity(role: Role): Entity {
  return {
    role,
    present: false,
    x: 0,
    y: 0,
    heading: 0,
    speed: 0,
    slip: 0,
    acceleration: 0,
    yawRate: 0,
    drift: 0,
    place: undefined,
    followsLane: false,
    via: undefined,
    laneChanges: [],
    assignments: [],
    travelled: 0,
    standingSince: NEVER,
    atRoadEndSince: NEVER,
    offRoadSince: NEVER,
  };
}
