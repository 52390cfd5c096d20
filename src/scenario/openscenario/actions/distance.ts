import type { XmlElement } from '../../../input/xml.js';
import { lerp } from '../../../math/scalar.js';
import { flag, magnitude } from '../elements.js';
import { placeOnRoad, presentEntity } from '../lookup.js';
import { carry, drive, letGo, slide } from '../motion/drive.js';
import { type Entity, isSteered, SPEED, STANDING, STEERING, type WorldView } from '../motion/entity.js';
import { type LanePlace, poseOf } from '../motion/lane-place.js';
import { walk } from '../motion/lane-walk.js';
import { capped, type Limits, reachable, readLimits, tighter } from '../motion/limits.js';
import { type Measure, readMeasure, separation } from '../motion/separation.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

/** A distance is reached within this many m, at less than this many m/s. */
const SETTLED = 0.05;
/** The spring's stiffness for each m/s² that may stop the entity, as in esmini. 1/m. */
const TENSION = 0.4;
const MOST_JUMPS = 12;
const RIGID = readLimits(undefined);

/** The m that an entity still has to go, ahead or to the left. */
type Shortfall = (entity: Entity, world: WorldView) => number;

interface Spacing {
  readonly continuous: boolean;
  /** Without any, the entity is put at the distance at once. */
  readonly limits: Limits | undefined;
  /** Fixes the side to keep. */
  aim(actor: Entity, start: WorldView): Shortfall;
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
  element: XmlElement,
  errorOf: Shortfall,
  moved: (place: LanePlace, by: number) => LanePlace,
): void {
  const error = (): number => errorOf(entity, world);
  for (let count = 0; count < MOST_JUMPS && Math.abs(error()) > 1e-6; count++) {
    const place = placeOnRoad(world, entity.role, element);
    slide(entity, place, moved(place, error()));
  }
  if (Math.abs(error()) > SETTLED)
    throw element.error(`finds no place for ${entity.role.name} at that distance; shorten it`);
}

/**
 * The relative speed after one step of a critically damped spring, a = k·error − 2√k·closing. An infinitely stiff
 * one closes the error in that step. It is never too fast to stop in time, which a spring with limits alone can be.
 */
function sprung(closing: number, error: number, stopping: number, dt: number): number {
  const rate = Math.sqrt(TENSION * stopping);
  const pulled = lerp(closing, error * Math.min(rate / 2, 1 / dt), Math.min(1, 2 * rate * dt));
  const left = Math.abs(error - pulled * dt);
  const isTooFast = pulled * error > 0 && pulled ** 2 > 2 * stopping * left;
  return isTooFast ? Math.sign(error) * Math.sqrt(2 * stopping * left) : pulled;
}

/** Going straight on would not change its distance, as with a bicycle that is strapped across a car. */
function carryIfCrosswise(entity: Entity, other: Entity, world: WorldView): void {
  if (isSteered(entity) || Math.abs(Math.sin(entity.heading - other.heading)) < Math.SQRT1_2) return;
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
      const { maxSpeed } = actor.role.limits;
      const bounds = spacing.limits ? tighter(spacing.limits, actor.role.limits) : { ...RIGID, maxSpeed };
      if (!spacing.limits) {
        jump(actor, start, element, errorOf, (place, by) => walk(start.network, place, by, actor.via).place);
        if (!spacing.continuous) return undefined;
        actor.speed = capped(spacing.pace(actor, start), bounds);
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
          const stopping = error > 0 ? bounds.maxDeceleration : bounds.maxAcceleration;
          const wanted = pace + sprung(entity.speed - pace, error, stopping, dt);
          // It backs away only from one that comes towards it.
          entity.speed = reachable(entity.speed, pace < -STANDING ? wanted : Math.max(0, wanted), bounds, dt);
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
  const bounds = limits ?? RIGID;
  const stopping = Math.min(bounds.maxAcceleration, bounds.maxDeceleration);
  return {
    effect: 'changeLane',
    start(actor, start) {
      const errorOf = spacing.aim(actor, start);
      placeOnRoad(start, actor.role, element);
      start.makeWay(actor, STEERING);
      if (!limits) {
        jump(actor, start, element, errorOf, (place, by) => ({ ...place, offset: place.offset + by }));
        if (!continuous) return undefined;
      }
      actor.followsLane = true;
      return {
        ...STEERING,
        step(entity, world, dt) {
          const { present } = spacing.other(world);
          // A box that turns gets wider, which would feed back into the steering; so it is measured unturned.
          const error = present
            ? errorOf({ ...entity, heading: poseOf(entity.place as LanePlace).heading - entity.slip }, world)
            : 0;
          const drift = reachable(entity.drift, sprung(entity.drift, error, stopping, dt), bounds, dt);
          drive(entity, world.network, { sideways: drift * dt, dt, time: world.time });
          return !present || (!continuous && Math.max(Math.abs(error), Math.abs(drift)) < SETTLED);
        },
      };
    },
  };
}
