import type { XmlElement } from '../../../input/xml.js';
import { clamp } from '../../../math/scalar.js';
import { flag, magnitude } from '../elements.js';
import { readLimits } from '../entities.js';
import { carry, drive, letGo, slide } from '../motion/drive.js';
import { type Entity, type Limits, STANDING, type WorldView } from '../motion/entity.js';
import { type LanePlace, poseOf } from '../motion/lane-place.js';
import { walk } from '../motion/lane-walk.js';
import { type Measure, readMeasure, separation } from '../motion/separation.js';
import { placeOnRoad, presentEntity } from '../positions.js';
import type { Reading } from '../reading.js';
import { type PrivateAction, SPEED, STEERING } from './action.js';

/** A distance is reached within this many m, at less than this many m/s. */
const SETTLED = 0.05;
const SETTLING_TIME = 0.5; // s
const MOST_JUMPS = 12;

interface Spacing {
  readonly element: XmlElement;
  readonly continuous: boolean;
  /** Without any, the entity is put at the distance at once. */
  readonly limits: Limits | undefined;
  /** Fixes the side to keep, and gives the m that the entity has to go ahead or to the left. */
  aim(actor: Entity, start: WorldView): (entity: Entity, world: WorldView) => number;
  other(world: WorldView): Entity;
  /** The other's speed, in the direction that the entity faces. */
  pace(entity: Entity, world: WorldView): number;
}

/** For scenario_runner a lateral distance is to the right, or to the left if it is negative. */
function isSigned(element: XmlElement, { dialect }: Reading): boolean {
  return dialect.carla && element.has('distance') && !element.has('displacement');
}

/** `side` is 1 for ahead of or to the left of the other entity, −1 for the opposite, and 0 for as it is. */
function readSpacing(
  element: XmlElement,
  reading: Reading,
  direction: Measure['direction'],
  side: number,
): Spacing {
  const role = reading.entities.one(element);
  const measure = readMeasure(element, direction);
  const byTime = element.has('timeGap');
  if (byTime && element.has('distance')) throw element.error('has both distance and timeGap; keep one');
  const gap =
    direction === 'lateral' && isSigned(element, reading)
      ? Math.abs(element.number('distance'))
      : magnitude(element, byTime ? 'timeGap' : 'distance', direction === 'lateral' ? 0 : undefined);
  const constraints = element.find('DynamicConstraints');
  const other = (world: WorldView): Entity => world.entities[role.index];
  return {
    element,
    continuous: flag(element, 'continuous'),
    limits: constraints && readLimits(constraints),
    other,
    pace: (entity, world) => separation(world, other(world), entity, measure).sense * other(world).speed,
    aim(actor, start) {
      if (actor.role === role)
        throw element.error(`keeps ${role.name} at a distance from itself; name another entity`);
      const kept = side || separation(start, presentEntity(start, role, element), actor, measure).side;
      return (entity, world) => {
        const now = separation(world, other(world), entity, measure);
        const wanted = byTime ? gap * Math.abs(other(world).speed) : gap;
        return now.sense * (kept * (wanted + now.bulk) - now.side * (now.clearance + now.bulk));
      };
    },
  };
}

/** On a bend a move along the lane is not one along the axis of the measure, so it is repeated. */
function jump(
  entity: Entity,
  world: WorldView,
  { element }: Spacing,
  error: () => number,
  moved: (place: LanePlace, by: number) => LanePlace,
): void {
  for (let count = 0; count < MOST_JUMPS && Math.abs(error()) > 1e-6; count++) {
    const place = placeOnRoad(world, entity.role, element);
    slide(entity, place, moved(place, error()));
  }
  if (Math.abs(error()) > SETTLED)
    throw element.error(`finds no place for ${entity.role.name} at that distance; shorten it`);
}

/** The relative speed that closes `error` without overshoot, with half of the weaker limit in reserve. */
function closingSpeed(error: number, { maxAcceleration, maxDeceleration }: Limits): number {
  if (error === 0) return 0;
  const stoppable = Math.sqrt(Math.min(maxAcceleration, maxDeceleration) * Math.abs(error));
  return Math.sign(error) * Math.min(stoppable, Math.abs(error) / SETTLING_TIME);
}

/** The speed nearest to `wanted` that one step can reach. Either way, it is braking that goes towards zero. */
function reachable(speed: number, wanted: number, limits: Limits, dt: number): number {
  const [gain, loss] = [limits.maxAcceleration * dt, limits.maxDeceleration * dt];
  return clamp(wanted, speed - (speed > 0 ? loss : gain), speed + (speed < 0 ? loss : gain));
}

function tighter(a: Limits, b: Limits): Limits {
  return {
    maxSpeed: Math.min(a.maxSpeed, b.maxSpeed),
    maxAcceleration: Math.min(a.maxAcceleration, b.maxAcceleration),
    maxDeceleration: Math.min(a.maxDeceleration, b.maxDeceleration),
  };
}

/** Going straight on would not change its distance, as with a bicycle that is strapped across a car. */
function carryIfCrosswise(entity: Entity, other: Entity, world: WorldView): void {
  const isSteered = entity.assignments.some(({ task }) => task.steers);
  if (isSteered || Math.abs(Math.sin(entity.heading - other.heading)) < Math.SQRT1_2) return;
  const place = world.placeOf(entity);
  if (place) carry(entity, place);
}

export function readLongitudinalDistance(element: XmlElement, reading: Reading): PrivateAction {
  const sides = { any: 0, trailingReferencedEntity: -1, leadingReferencedEntity: 1 };
  const unwritten = reading.dialect.minor === 0 ? 'any' : 'trailingReferencedEntity';
  const side = sides[element.word('displacement', Object.keys(sides) as (keyof typeof sides)[], unwritten)];
  const spacing = readSpacing(element, reading, 'longitudinal', side);
  return {
    effect: 'changeSpeed',
    start(actor, start) {
      const errorOf = spacing.aim(actor, start);
      start.makeWay(actor, SPEED);
      const limits = spacing.limits && tighter(spacing.limits, actor.role.limits);
      if (!limits) {
        jump(
          actor,
          start,
          spacing,
          () => errorOf(actor, start),
          (place, by) => walk(start.network, place, by, actor.via).place,
        );
        if (!spacing.continuous) return undefined;
        actor.speed = clamp(
          spacing.pace(actor, start),
          -actor.role.limits.maxSpeed,
          actor.role.limits.maxSpeed,
        );
      }
      carryIfCrosswise(actor, spacing.other(start), start);
      return {
        ...SPEED,
        release: letGo,
        step(entity, world, dt) {
          const other = spacing.other(world);
          if (!other.present) return true;
          carryIfCrosswise(entity, other, world);
          const error = errorOf(entity, world);
          const pace = spacing.pace(entity, world);
          const { maxSpeed } = limits ?? entity.role.limits;
          // It backs away only from one that comes towards it.
          const least = pace < -STANDING ? -maxSpeed : 0;
          const wanted = clamp(pace + (limits ? closingSpeed(error, limits) : error / dt), least, maxSpeed);
          entity.speed = limits ? reachable(entity.speed, wanted, limits, dt) : wanted;
          const done =
            !spacing.continuous && Math.max(Math.abs(error), Math.abs(entity.speed - pace)) < SETTLED;
          if (done) entity.speed = pace;
          return done;
        },
      };
    },
  };
}

export function readLateralDistance(element: XmlElement, reading: Reading): PrivateAction {
  const sides = { any: 0, rightToReferencedEntity: -1, leftToReferencedEntity: 1 };
  const side = isSigned(element, reading)
    ? -Math.sign(element.number('distance'))
    : sides[element.word('displacement', Object.keys(sides) as (keyof typeof sides)[], 'any')];
  const spacing = readSpacing(element, reading, 'lateral', side);
  const { limits, continuous } = spacing;
  return {
    effect: 'changeLane',
    start(actor, start) {
      const errorOf = spacing.aim(actor, start);
      placeOnRoad(start, actor.role, element);
      start.makeWay(actor, STEERING);
      if (!limits) {
        jump(
          actor,
          start,
          spacing,
          () => errorOf(actor, start),
          (place, by) => ({ ...place, offset: place.offset + by }),
        );
        if (!continuous) return undefined;
      }
      carry(actor, placeOnRoad(start, actor.role, element));
      return {
        ...STEERING,
        release: letGo,
        step(entity, world, dt) {
          const { present } = spacing.other(world);
          // A box that turns gets wider, which would feed back into the steering; so it is measured unturned.
          const error = present
            ? errorOf({ ...entity, heading: poseOf(entity.place as LanePlace).heading - entity.slip }, world)
            : 0;
          let drift = error / dt;
          if (limits) {
            const wanted = clamp(closingSpeed(error, limits), -limits.maxSpeed, limits.maxSpeed);
            const most =
              dt *
              (Math.abs(wanted) > Math.abs(entity.drift) ? limits.maxAcceleration : limits.maxDeceleration);
            drift = clamp(wanted, entity.drift - most, entity.drift + most);
          }
          drive(entity, world.network, { sideways: drift * dt, dt, time: world.time });
          return !present || (!continuous && Math.max(Math.abs(error), Math.abs(drift)) < SETTLED);
        },
      };
    },
  };
}
