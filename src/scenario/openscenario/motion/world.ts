import { rotateInto } from '../../../geometry/box.js';
import type { Value } from '../../../input/expression.js';
import { wrapAngle } from '../../../math/scalar.js';
import type { RoadNetwork } from '../../../road/opendrive/network.js';
import type { ActorState } from '../../../vehicle/state.js';
import { drive, isAtDeadEnd } from './drive.js';
import {
  type Assignment,
  type Entity,
  NEVER,
  odometerAfter,
  STANDING,
  type Task,
  velocityOf,
  type WorldState,
  type WorldView,
} from './entity.js';
import { hasLevels } from './height.js';
import { elevationOf, findPlace, type LanePlace } from './lane-place.js';
import { boxAround, centreVelocity, referenceOf } from './reference-point.js';
import { keepToRoute } from './route-keeping.js';
import { tow, towedIn } from './towing.js';

/** A faster turn is a corner of the path, such as a linear lane change has, and not a rotation. rad/s. */
const FASTEST_TURN = 1.5;

/** The entities and values that a storyboard acts on. */
export class World implements WorldView {
  readonly network: RoadNetwork;
  readonly entities: readonly Entity[];
  readonly egoIndex: number;
  readonly values: Value[];
  friction: number;
  time: number;
  formerTime: number;
  /** The owners of the tasks that were stopped early, until the storyboard takes note. */
  readonly interrupted: number[] = [];

  /** Copies `state`. */
  constructor(state: WorldState) {
    ({
      network: this.network,
      egoIndex: this.egoIndex,
      friction: this.friction,
      time: this.time,
      formerTime: this.formerTime,
    } = state);
    this.entities = state.entities.map((entity) => ({ ...entity }));
    this.values = [...state.values];
  }

  get ego(): Entity {
    return this.entities[this.egoIndex];
  }

  placeOf(entity: Entity): LanePlace | undefined {
    if (!entity.followsLane) entity.place = findPlace(this.network, entity, entity.place);
    return entity.place;
  }

  /** Stops the tasks that `isStopped` picks. */
  interrupt(entity: Entity, isStopped: (assignment: Assignment) => boolean): void {
    const stopped = entity.assignments.filter(isStopped);
    entity.assignments = entity.assignments.filter((assignment) => !stopped.includes(assignment));
    for (const { task, owner } of stopped) {
      task.release?.(entity);
      if (owner !== undefined) this.interrupted.push(owner);
    }
  }

  /** Stops whatever sets the same part of an entity's motion as a new action does. */
  makeWay(entity: Entity, { setsSpeed, steers }: Pick<Task, 'setsSpeed' | 'steers'>): void {
    this.interrupt(entity, ({ task }) => (setsSpeed && task.setsSpeed) || (steers && task.steers));
  }

  /** Takes over the state that the real ego has come to in the last step. */
  observeEgo(state: ActorState): void {
    const { ego } = this;
    const dt = this.time - this.formerTime;
    const { x, y, heading } = referenceOf(state, ego.role.outline);
    const speed = rotateInto(heading, state.vx, state.vy).x;
    ego.yawRate = wrapAngle(heading - ego.heading) / dt;
    ego.x = x;
    ego.y = y;
    ego.heading = heading;
    ego.followsLane = false;
    ego.acceleration = (speed - ego.speed) / dt;
    ego.travelled += (Math.abs(speed + ego.speed) / 2) * dt;
    ego.speed = speed;
    ego.slip = 0;
    this.noteStanding(ego);
  }

  noteStanding(entity: Entity): void {
    entity.standingSince =
      Math.abs(entity.speed) < STANDING ? Math.min(entity.standingSince, this.time) : NEVER;
  }

  /**
   * Moves the traffic. All speeds are set before anything moves, so that gaps are measured at one instant.
   * The step is driven at its final speed, as in esmini.
   */
  step(dt: number): void {
    for (const entity of this.entities) if (entity.laneChanges.length > 0) keepToRoute(entity, this);
    this.formerTime = this.time;
    // Rounded, or a sum of ticks would pass "later than 5 s" one tick early.
    this.time = Math.round((this.time + dt) * 1e9) / 1e9;
    const towed = towedIn(this);
    const traffic = this.#traffic().filter(({ role }) => !towed.has(role.index));
    const speeds = traffic.map(({ speed }) => speed);
    for (const entity of traffic) this.#perform(entity, false, dt);
    for (const [index, entity] of traffic.entries()) {
      const { heading } = entity;
      if (!this.#perform(entity, true, dt)) drive(entity, this.network, { sideways: 0, dt, time: this.time });
      const yawRate = wrapAngle(entity.heading - heading) / dt;
      entity.yawRate = Math.abs(yawRate) <= FASTEST_TURN ? yawRate : 0;
      entity.acceleration = (entity.speed - speeds[index]) / dt;
      entity.travelled = odometerAfter(entity, dt);
      this.noteStanding(entity);
      // Not at the teleport itself: as in esmini, the other conditions of that instant still see the end.
      if (entity.atRoadEndSince !== NEVER && !isAtDeadEnd(entity, this.network))
        entity.atRoadEndSince = NEVER;
    }
    tow(this, dt);
  }

  actors(): ActorState[] {
    return this.#traffic().map((entity) => {
      const { name: id, kind, outline } = entity.role;
      const { x, y, heading, length, width } = boxAround(entity, outline);
      const { x: vx, y: vy } = centreVelocity(heading, velocityOf(entity), entity.yawRate, outline);
      const state = { id, kind, x, y, heading: wrapAngle(heading), length, width, vx, vy };
      const place = hasLevels(this.network) ? this.placeOf(entity) : undefined;
      return place ? { ...state, elevation: elevationOf(place) } : state;
    });
  }

  #traffic(): Entity[] {
    return this.entities.filter(({ present, role }) => present && role.index !== this.egoIndex);
  }

  /** Steps the task that steers, or the one that does not. False if there is none. */
  #perform(entity: Entity, steering: boolean, dt: number): boolean {
    const assignment = entity.assignments.find(({ task }) => task.steers === steering);
    if (assignment?.task.step(entity, this, dt)) {
      entity.assignments = entity.assignments.filter((other) => other !== assignment);
      assignment.task.release?.(entity);
    }
    return assignment !== undefined;
  }
}
