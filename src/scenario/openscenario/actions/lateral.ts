import type { XmlElement } from '../../../input/xml.js';
import { bound, choiceIn, entryFor, flag } from '../elements.js';
import { inLane, placeOnRoad, unlessImpossible } from '../lookup.js';
import { type Entity, type Role, STEERING, type WorldView } from '../motion/entity.js';
import { heldBy, type LanePlace, laneBeside, lateralOf, occupied, senseOf } from '../motion/lane-place.js';
import { levelWith } from '../motion/lane-walk.js';
import { offsetOf, shifting } from '../motion/shift.js';
import { readDynamics, readShape, STEP, timeAtRate } from '../motion/transition.js';
import type { World } from '../motion/world.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

/** An offset beyond this puts a vehicle's middle in the next lane, m. */
const HALF_A_LANE = 1.75;

/** Stops an entity's other steering and turns it into its lane. */
function takeWheel(entity: Entity, world: World, element: XmlElement): LanePlace {
  placeOnRoad(world, entity.role, element);
  world.makeWay(entity, STEERING);
  const place = placeOnRoad(world, entity.role, element);
  entity.followsLane = true;
  entity.slip = 0;
  return place;
}

/** The place of another entity, carried along its lane until it is level with `own`. */
function abreast(world: WorldView, role: Role, own: LanePlace, element: XmlElement): LanePlace {
  const other = occupied(placeOnRoad(world, role, element));
  const level = levelWith(world.network, other, own)?.place;
  if (level) return level;
  throw element.error(
    `needs the lane of ${role.name}, which does not lead to road ${own.road.id} at s = ${own.s.toFixed(1)}`,
  );
}

type LaneTarget = (world: WorldView, own: LanePlace) => number;

function absoluteLane(element: XmlElement): LaneTarget {
  const lane = element.integer('value');
  return () => lane;
}

/** Counted to the left of the entity that it names, whichever way that one drives. */
function relativeLane(element: XmlElement, { entities }: Reading): LaneTarget {
  const [role, count] = [entities.one(element), element.integer('value')];
  return (world, own) => {
    const other = abreast(world, role, own, element);
    return laneBeside(other.lane, senseOf(other) * count);
  };
}

export function readLaneChange(element: XmlElement, reading: Reading): PrivateAction {
  const written = element.child('LaneChangeActionDynamics');
  const { shape, dimension, value } = readDynamics(written);
  if (shape !== STEP && dimension === 'rate' && value === 0)
    throw written.error('has a rate of 0, at which the lane never changes; raise it');
  const target = choiceIn(element.child('LaneChangeTarget'));
  const laneFor = entryFor(target, { AbsoluteTargetLane: absoluteLane, RelativeTargetLane: relativeLane })(
    target,
    reading,
  );
  const targetOffset = element.number('targetLaneOffset', 0);
  return {
    effect: 'changeLane',
    start(entity, world) {
      const own = placeOnRoad(world, entity.role, element);
      const { lane } = inLane(own, laneFor(world, own), target);
      const place = heldBy(takeWheel(entity, world, element), lane);
      const goal = senseOf(place) * targetOffset;
      const extent = dimension === 'rate' ? timeAtRate(shape, goal - place.offset, value) : value;
      return shifting(entity, world, place, {
        shape,
        to: () => goal,
        extent,
        byDistance: dimension === 'distance',
        changesLane: true,
      });
    },
  };
}

type OffsetTarget = (world: WorldView, own: LanePlace) => number;

function absoluteOffset(element: XmlElement): OffsetTarget {
  const offset = element.number('value');
  return (_, own) => senseOf(own) * offset;
}

function relativeOffset(element: XmlElement, { entities }: Reading): OffsetTarget {
  const [role, offset] = [entities.one(element), element.number('value')];
  return (world, own) => {
    const other = abreast(world, role, own, element);
    return own.offset + senseOf(own) * (lateralOf(other) + senseOf(other) * offset - lateralOf(own));
  };
}

export function readLaneOffset(element: XmlElement, reading: Reading): PrivateAction {
  const dynamics = element.child('LaneOffsetActionDynamics');
  const [shape, maxAcceleration] = [readShape(dynamics), bound(dynamics, 'maxLateralAcc')];
  if (shape !== STEP && maxAcceleration === 0)
    throw dynamics.error('has a maxLateralAcc of 0, at which nothing moves; raise it');
  const target = choiceIn(element.child('LaneOffsetTarget'));
  const readers = { AbsoluteTargetLaneOffset: absoluteOffset, RelativeTargetLaneOffset: relativeOffset };
  const offsetFor = entryFor(target, readers)(target, reading);
  const continuous = flag(element, 'continuous');
  const other = target.name === 'RelativeTargetLaneOffset' ? reading.entities.one(target) : undefined;
  return {
    effect: other || Math.abs(target.number('value')) > HALF_A_LANE ? 'changeLane' : 'other',
    start(actor, start) {
      const place = takeWheel(actor, start, element);
      const goal = offsetFor(start, place);
      const following = (entity: Entity, world: WorldView): number =>
        unlessImpossible(() => offsetFor(world, entity.place ?? place)) ?? offsetOf(entity);
      const extent =
        shape === STEP ? 0 : Math.sqrt((shape.peakBend * Math.abs(goal - place.offset)) / maxAcceleration);
      return shifting(actor, start, place, {
        shape,
        // One that followed itself would never arrive.
        to: continuous && other && other !== actor.role ? following : () => goal,
        extent,
        continuous,
      });
    },
  };
}
