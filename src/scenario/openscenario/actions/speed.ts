import type { XmlElement } from '../../../input/xml.js';
import { clamp, lerp } from '../../../math/scalar.js';
import { LIMITS } from '../../format.js';
import { choiceIn, entryFor, flag, speedValue } from '../elements.js';
import { presentEntity } from '../lookup.js';
import { type Entity, odometerAfter, SPEED, STANDING, type Task, type WorldView } from '../motion/entity.js';
import { capped, type Limits, limitOn } from '../motion/limits.js';
import { type Dynamics, readDynamics, type Shape, STEP, shareOf, timeAtRate } from '../motion/transition.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

interface Target {
  speedIn(world: WorldView): number;
  /** Whether it is followed for ever. */
  readonly continuous: boolean;
}

function absoluteTarget(element: XmlElement): Target {
  const speed = speedValue(element, 'value');
  return { speedIn: () => speed, continuous: false };
}

function relativeTarget(element: XmlElement, { entities }: Reading): Target {
  const role = entities.one(element);
  const value = element.number('value');
  const isFactor = element.word('speedTargetValueType', ['delta', 'factor']) === 'factor';
  return {
    speedIn(world) {
      const { speed } = world.entities[role.index];
      // "Slower than a car that has stopped" does not mean reversing.
      const least = isFactor || speed < -STANDING ? -LIMITS.speed : 0;
      return clamp(isFactor ? speed * value : speed + value, least, LIMITS.speed);
    },
    continuous: flag(element, 'continuous'),
  };
}

export function readSpeedTarget(action: XmlElement, reading: Reading): Target {
  const element = choiceIn(action.child('SpeedActionTarget'));
  return entryFor(element, { AbsoluteTargetSpeed: absoluteTarget, RelativeTargetSpeed: relativeTarget })(
    element,
    reading,
  );
}

/** The mean of |v| over a change of speed. */
function meanPace(shape: Shape, from: number, to: number): number {
  // Every shape is symmetric, so the mean speed is that of its ends.
  if (from * to >= 0) return Math.abs(from + to) / 2;
  const pieces = 256;
  let sum = 0;
  for (let i = 0; i < pieces; i++) sum += Math.abs(lerp(from, to, shape.at((i + 0.5) / pieces)));
  return sum / pieces;
}

/**
 * The time that is asked for, stretched if the vehicle's performance is not up to it. A change in no time or
 * distance is a step, whatever its shape.
 */
function durationOf({ shape, dimension, value }: Dynamics, from: number, to: number, limits: Limits): number {
  if (shape === STEP || (value === 0 && dimension !== 'rate')) return 0;
  const quickest = timeAtRate(shape, to - from, limitOn(from, to, limits));
  if (dimension === 'rate') return Math.max(quickest, timeAtRate(shape, to - from, value));
  const pace = meanPace(shape, from, to);
  return Math.max(quickest, dimension === 'time' ? value : pace > 0 ? value / pace : 0);
}

/** scenario_runner holds a step for the given time or distance before it ends the action. */
function holding({ dimension, value }: Dynamics, { travelled }: Entity, { time }: WorldView): Task {
  return {
    ...SPEED,
    step: (entity, world, dt) =>
      shareOf(dimension === 'time' ? world.time - time : odometerAfter(entity, dt) - travelled, value) === 1,
  };
}

export function readSpeedAction(element: XmlElement, reading: Reading): PrivateAction {
  const dynamics = readDynamics(element.child('SpeedActionDynamics'));
  const target = readSpeedTarget(element, reading);
  const relativeTo = element.child('SpeedActionTarget').find('RelativeTargetSpeed');
  const other = relativeTo && reading.entities.one(relativeTo);
  const holds = reading.dialect.carla && dynamics.dimension !== 'rate' && dynamics.value > 0;
  return {
    effect: 'changeSpeed',
    start(actor, start) {
      if (other) presentEntity(start, other, relativeTo);
      start.makeWay(actor, SPEED);
      const { limits } = actor.role;
      const wanted = (world: WorldView): number => capped(target.speedIn(world), limits);
      const [from, to, began] = [actor.speed, wanted(start), start.time];
      const duration = durationOf(dynamics, from, to, limits);
      // One that followed itself would never settle.
      const follows = target.continuous && other !== actor.role;
      if (duration === 0) actor.speed = to;
      if (duration === 0 && !target.continuous) return holds ? holding(dynamics, actor, start) : undefined;
      return {
        ...SPEED,
        step(entity, world) {
          const share = shareOf(world.time - began, duration);
          entity.speed = lerp(from, follows ? wanted(world) : to, dynamics.shape.at(share));
          return share === 1 && !target.continuous;
        },
      };
    },
  };
}
