import { halfExtents, rotateInto } from '../../geometry/box.js';
import type { ActorState } from '../../vehicle/state.js';
import type { Condition } from '../format.js';
import type { Course } from './course.js';

/** An actor or the ego in road coordinates, as triggers and IDM drivers see it. */
export interface Body {
  readonly s: number;
  readonly offset: number;
  /** Along the road, m/s. */
  readonly speed: number;
  /** How far it reaches from its centre along and across the road, m. */
  readonly along: number;
  readonly across: number;
}

/** `near` is its s on the last tick, or better. */
export function bodyOf(actor: ActorState, near: number, course: Course): Body {
  const { s, offset, heading } = course.road.line.project(actor, near);
  const { along, across } = halfExtents(actor, actor.heading - heading);
  return { s, offset, speed: rotateInto(heading, actor.vx, actor.vy).x, along, across };
}

/** Whether every part of a `when` holds. Distances are along the ego's path, whatever lane the actor is in. */
export function holds(condition: Condition, actor: Body, ego: Body, course: Course): boolean {
  const { gapBelow, ttcBelow, aheadBy } = condition;
  const ahead = course.distance(ego.s, course.sameLap(actor.s, ego.s), ego.offset);
  const reach = actor.along + ego.along;
  const gap = Math.max(0, Math.abs(ahead) - reach);
  if (gapBelow !== undefined && gap > gapBelow) return false;
  if (aheadBy !== undefined && ahead - reach < aheadBy) return false;
  if (ttcBelow === undefined) return true;
  // In a bend, an actor on the inside passes the ego's path faster than it drives.
  const curvature = course.road.line.curvatureAt(actor.s);
  const actorSpeed = (actor.speed * (1 - curvature * ego.offset)) / (1 - curvature * actor.offset);
  const closing = Math.sign(ahead) * (ego.speed - actorSpeed);
  return closing > 0 && gap <= ttcBelow * closing;
}

const LEFT_BEHIND = 10; // m
const MATCHED = 0.05; // m/s

/** Whether an actor is well behind and not gaining, or ahead in the ego's path and not being gained on. */
export function isPastCaring(actor: Body, ego: Body, changingLanes: boolean, course: Course): boolean {
  const ahead = course.distance(ego.s, course.sameLap(actor.s, ego.s), ego.offset);
  if (ahead < 0) return -ahead - actor.along - ego.along > LEFT_BEHIND && actor.speed <= ego.speed;
  const inPath = Math.abs(actor.offset - ego.offset) < actor.across + ego.across;
  return (inPath || !changingLanes) && ahead > actor.along + ego.along && ego.speed < actor.speed + MATCHED;
}
