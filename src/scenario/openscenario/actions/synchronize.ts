import type { XmlElement } from '../../../input/xml.js';
import { clamp } from '../../../math/scalar.js';
import { LIMITS } from '../../format.js';
import { choiceIn, entryFor, magnitude, speedValue } from '../elements.js';
import { presentEntity } from '../lookup.js';
import { SPEED, STANDING } from '../motion/entity.js';
import { remainingTo } from '../motion/remaining.js';
import { remembering } from '../motion/task-state.js';
import { NEGLIGIBLE } from '../motion/transition.js';
import { readPositionIn } from '../positions/position.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

/** `approach` leads to the one straight `ramp` of speed that arrives on time; `halt` is a hard stop on the way. */
type Phase = 'approach' | 'halt' | 'ramp' | 'steady';

/** A distance that is to take a time. */
interface Leg {
  readonly distance: number;
  readonly time: number;
}

interface FinalSpeed {
  given(masterSpeed: number): number;
  /** How far before the target it is to be reached, m. */
  steadyDistance(speed: number): number;
}

/** As in esmini, m/s². */
const HARD_BRAKING = 8;

function readFinalSpeed(element: XmlElement): FinalSpeed {
  const isRelative = entryFor(element, { AbsoluteSpeed: false, RelativeSpeedToMaster: true });
  if (!isRelative) magnitude(element, 'value');
  const value = speedValue(element, 'value');
  const isFactor = isRelative && element.word('speedTargetValueType', ['delta', 'factor']) === 'factor';
  const steady = element.children.length > 0 ? choiceIn(element) : undefined;
  const unit =
    steady && entryFor(steady, { TargetDistanceSteadyState: 'distance', TargetTimeSteadyState: 'time' });
  const extent = steady && unit ? magnitude(steady, unit) : 0;
  return {
    given: (master) => (isRelative ? Math.max(0, isFactor ? master * value : master + value) : value),
    steadyDistance: (speed) => (unit === 'time' ? extent * speed : extent),
  };
}

/** The speed from which a constant acceleration covers a leg and ends at `final`. */
function rampSpeed({ distance, time }: Leg, final: number): number {
  return (2 * distance) / time - final;
}

/**
 * One step towards the ramp. The speed changes at one rate to an apex, and at the opposite rate from there to
 * `final`. If that apex is below zero, the entity stops and waits for the ramp.
 */
function approach(speed: number, leg: Leg, final: number, dt: number): { speed: number; phase: Phase } {
  const { distance, time } = leg;
  const ramp = rampSpeed(leg, final);
  const side = Math.sign(ramp - speed);
  const mean = distance / time;
  const apex = mean + side * Math.sqrt(((mean - speed) ** 2 + (mean - final) ** 2) / 2);
  const stopping = (speed ** 2 + final ** 2) / (2 * distance);
  if (apex < 0 && speed > final) return halt(speed, leg, final, dt);
  const rate = apex < 0 ? -stopping : (2 * apex - speed - final) / time;
  const next = Math.max(0, speed + rate * dt);
  return side * (ramp - next) <= 0 ? { speed: ramp, phase: 'ramp' } : { speed: next, phase: 'approach' };
}

/** Brakes so as to keep at least half of the distance for gathering speed again. */
function halt(speed: number, leg: Leg, final: number, dt: number): { speed: number; phase: Phase } {
  const next = Math.max(0, speed - Math.max(HARD_BRAKING, speed ** 2 / leg.distance) * dt);
  return { speed: next, phase: next > Math.max(0, rampSpeed(leg, final)) ? 'halt' : 'approach' };
}

/** With no final speed, one constant acceleration does it, unless that would need the entity to reverse. */
function freely(speed: number, leg: Leg, dt: number): number {
  const final = rampSpeed(leg, speed);
  if (final >= 0) return speed + ((final - speed) / leg.time) * dt;
  return Math.max(rampSpeed(leg, 0), halt(speed, leg, 0, dt).speed);
}

/** Has an entity reach its target when the master reaches its own, going by the master's present speed. */
export function readSynchronize(element: XmlElement, reading: Reading): PrivateAction {
  const masterRole = reading.entities.one(element, 'masterEntityRef');
  const [masterTarget, target] = ['TargetPositionMaster', 'TargetPosition'].map((name) =>
    readPositionIn(element.child(name), reading),
  );
  const masterTolerance = magnitude(element, 'targetToleranceMaster', 0);
  const tolerance = magnitude(element, 'targetTolerance', 0);
  const written = element.find('FinalSpeed');
  const finalSpeed = written && readFinalSpeed(choiceIn(written));
  return {
    effect: 'changeSpeed',
    start(actor, start) {
      if (actor.role === masterRole)
        throw element.error(`has ${masterRole.name} as its own master; name another entity`);
      const [masterWay, way] = [remainingTo(masterTarget(start)), remainingTo(target(start))];
      const leader = presentEntity(start, masterRole, element);
      // The master may reverse to its target.
      const sense = masterWay(leader, start) < 0 ? -1 : 1;
      const steadyDistance = finalSpeed?.steadyDistance(finalSpeed.given(leader.speed)) ?? 0;
      const fastest = Math.min(actor.role.limits.maxSpeed, LIMITS.speed);
      start.makeWay(actor, SPEED);
      return remembering(
        'approach' as Phase,
        () => SPEED,
        (phase, entity, world, dt) => {
          const master = world.entities[masterRole.index];
          if (!master.present) return undefined;
          const go = (speed: number, next?: Phase): Phase | undefined => {
            entity.speed = clamp(speed, 0, fastest);
            return next;
          };
          const final = finalSpeed?.given(master.speed);
          const distance = way(entity, world) - tolerance;
          const masterDistance = sense * masterWay(master, world) - masterTolerance;
          const closing = sense * master.speed;
          const hasMissed = closing < -STANDING && sense < 0;
          if (hasMissed || distance <= NEGLIGIBLE || masterDistance <= Math.max(NEGLIGIBLE, closing * dt))
            return go(final ?? entity.speed);
          if (phase === 'steady') return go(final ?? entity.speed, phase);
          if (closing < STANDING) return go(0, 'approach');
          const time = masterDistance / closing;
          if (final === undefined) return go(freely(entity.speed, { distance, time }, dt), phase);
          const steadyTime = final > 0 ? steadyDistance / final : 0;
          const leg = { distance: distance - steadyDistance, time: time - steadyTime };
          if (leg.distance <= NEGLIGIBLE || leg.time < dt) return go(final, 'steady');
          if (phase === 'ramp') return go(rampSpeed(leg, final), phase);
          const next = (phase === 'halt' ? halt : approach)(entity.speed, leg, final, dt);
          return go(next.speed, next.phase);
        },
      );
    },
  };
}
