import { show } from '../../../input/errors.js';
import type { XmlElement } from '../../../input/xml.js';
import { norm } from '../../../math/scalar.js';
import { choiceIn, entryFor, magnitude } from '../elements.js';
import { readKind } from '../entities.js';
import { unlessImpossible } from '../lookup.js';
import { type Entity, NEVER, type Role, type Spot, velocityOf } from '../motion/entity.js';
import { lateralOf, poseOf } from '../motion/lane-place.js';
import { walk } from '../motion/lane-walk.js';
import { type Measure, readMeasure, type Separation, separation } from '../motion/separation.js';
import { NEGLIGIBLE } from '../motion/transition.js';
import type { World } from '../motion/world.js';
import { readPosition } from '../positions/position.js';
import type { Reading } from '../reading.js';
import { readAngleCondition } from './angle.js';
import { readClearance } from './clearance.js';
import { readComparison } from './rule.js';

type EntityTest = (entity: Entity, world: World) => boolean;
type Reader = (element: XmlElement, reading: Reading) => EntityTest;
type Target<Body = Entity | Spot> = (world: World) => Body | undefined;

const BETWEEN_BOXES: Measure = { system: 'entity', direction: 'straight', freespace: true };
/** The ego stops short of a dead end, and is at it with its front this near, m. */
const EGO_AT_END = 5;
/** How far past the end of a road is still on it, m. */
const OVERRUN = 0.1;

function entityTarget(element: XmlElement, { entities }: Reading): Target<Entity> {
  const { index } = entities.one(element);
  return ({ entities }) => (entities[index].present ? entities[index] : undefined);
}

function positionTarget(element: XmlElement, reading: Reading): Target {
  const position = readPosition(element, reading);
  return (world) => unlessImpossible(() => position(world));
}

/** Compares a quantity that follows from the separation of the triggering entity and a target. */
function separated(
  element: XmlElement,
  reading: Reading,
  target: Target,
  quantity: (found: Separation, entity: Entity) => number,
): EntityTest {
  const [measure, holds] = [readMeasure(element), readComparison(element)];
  const routing = element.string('routingAlgorithm', 'undefined');
  if (routing !== 'shortest' && routing !== 'undefined')
    reading.notes.add('A distance is measured the shortest way, in place of', element, show(routing));
  return (entity, world) => {
    const other = target(world);
    return other !== undefined && holds(quantity(separation(world, entity, other, measure), entity));
  };
}

/** The part of a vector, in an entity's axes, that the element's `direction` asks for; by default `whole`. */
function readComponent(element: XmlElement): (ahead: number, left: number, whole: number) => number {
  if (element.string('direction', '') === '') return (_ahead, _left, whole) => whole;
  const direction = element.word('direction', ['longitudinal', 'lateral']);
  return (ahead, left) => (direction === 'longitudinal' ? ahead : left);
}

function lasted(element: XmlElement, since: (entity: Entity, world: World) => number): EntityTest {
  const duration = magnitude(element, 'duration');
  return (entity, world) => world.time - since(entity, world) >= duration - NEGLIGIBLE;
}

function atRoadEndSince(entity: Entity, world: World): number {
  if (entity !== world.ego) return entity.atRoadEndSince;
  const place = world.placeOf(entity);
  const { centre, length } = entity.role.outline;
  const isThere = place && walk(world.network, place, centre.x + length / 2 + EGO_AT_END, entity.via).blocked;
  entity.atRoadEndSince = isThere ? Math.min(entity.atRoadEndSince, world.time) : NEVER;
  return entity.atRoadEndSince;
}

/** Whether its reference point is on no lane of any type. */
function isOffRoad(entity: Entity, world: World): boolean {
  const place = world.placeOf(entity);
  const lane = place?.road.laneAt(place.s, lateralOf(place));
  if (!place || !lane) return true;
  // One that has left by the end of a road is still held by it.
  const { x, y } = poseOf(place);
  return norm(x - entity.x, y - entity.y) > OVERRUN;
}

function offRoadSince(entity: Entity, world: World): number {
  entity.offRoadSince = isOffRoad(entity, world) ? Math.min(entity.offRoadSince, world.time) : NEVER;
  return entity.offRoadSince;
}

const READERS: Readonly<Record<string, Reader>> = {
  DistanceCondition: (element, reading) =>
    separated(element, reading, positionTarget(element, reading), ({ distance }) => distance),
  RelativeDistanceCondition: (element, reading) =>
    separated(element, reading, entityTarget(element, reading), ({ distance }) => distance),
  TimeHeadwayCondition: (element, reading) =>
    separated(element, reading, entityTarget(element, reading), ({ distance, side }, { speed }) =>
      side > 0 && speed > 0 ? distance / speed : Number.NaN,
    ),
  TimeToCollisionCondition(element, reading) {
    const holder = element.child('TimeToCollisionConditionTarget');
    const named = holder.find('EntityRef');
    const target = named ? entityTarget(named, reading) : positionTarget(holder, reading);
    return separated(element, reading, target, ({ distance, closing }) =>
      closing > NEGLIGIBLE ? distance / closing : Number.NaN,
    );
  },
  ReachPositionCondition(element, reading) {
    const [target, tolerance] = [positionTarget(element, reading), magnitude(element, 'tolerance')];
    return (entity, world) => {
      const spot = target(world);
      return spot !== undefined && norm(spot.x - entity.x, spot.y - entity.y) <= tolerance;
    };
  },
  SpeedCondition(element) {
    const [component, holds] = [readComponent(element), readComparison(element)];
    return (entity) => {
      const { x, y } = velocityOf(entity);
      return holds(component(x, y, entity.speed));
    };
  },
  RelativeSpeedCondition(element, reading) {
    const [target, component, holds] = [
      entityTarget(element, reading),
      readComponent(element),
      readComparison(element),
    ];
    return (entity, world) => {
      const other = target(world);
      if (!other) return false;
      const [ours, theirs] = [velocityOf(entity), velocityOf(other, other.heading - entity.heading)];
      return holds(component(ours.x - theirs.x, ours.y - theirs.y, entity.speed - other.speed));
    };
  },
  AccelerationCondition(element) {
    const [component, holds] = [readComponent(element), readComparison(element)];
    return ({ acceleration, speed, yawRate }) =>
      holds(component(acceleration, speed * yawRate, acceleration));
  },
  TraveledDistanceCondition(element) {
    const distance = magnitude(element, 'value');
    return ({ travelled }) => travelled >= distance - NEGLIGIBLE;
  },
  StandStillCondition: (element) => lasted(element, ({ standingSince }) => standingSince),
  EndOfRoadCondition: (element) => lasted(element, atRoadEndSince),
  CollisionCondition(element, { entities }) {
    const target = choiceIn(element);
    const kind =
      entryFor(target, { EntityRef: false, ByType: true }) &&
      readKind(target, target.has('type') ? 'type' : 'objectType');
    const roles = kind ? entities.roles.filter((role) => role.kind === kind) : entities.all(target);
    return (entity, world) =>
      roles.some(({ index }) => {
        const other = world.entities[index];
        return (
          other !== entity && other.present && separation(world, entity, other, BETWEEN_BOXES).distance === 0
        );
      });
  },
  AngleCondition: readAngleCondition,
  RelativeAngleCondition: readAngleCondition,
  OffroadCondition: (element) => lasted(element, offRoadSince),
  RelativeClearanceCondition: readClearance,
};

/** A `<ByEntityCondition>`. An entity that is not in the scene meets no condition. */
export function readEntityCondition(element: XmlElement, reading: Reading): (world: World) => boolean {
  const triggering = element.child('TriggeringEntities');
  triggering.child('EntityRef');
  const roles = reading.entities.listedIn(triggering);
  const needsAll = triggering.word('triggeringEntitiesRule', ['any', 'all']) === 'all';
  const condition = choiceIn(element.child('EntityCondition'));
  const test = entryFor(condition, READERS)(condition, reading);
  return (world) => {
    const meets = ({ index }: Role): boolean =>
      world.entities[index].present && test(world.entities[index], world);
    return needsAll ? roles.every(meets) : roles.some(meets);
  };
}
