// What makes two failures the same one.

import type { Criterion, Nearest, RunResult } from '../evaluation/result.js';

export interface Failure {
  /** The first that failed. `error` is an error of the driver. */
  readonly criterion: Criterion | 'error';
  readonly avoidable: boolean | null;
  readonly actor?: string;
  readonly side?: Nearest['side'];
  /** Of an error: its message without the numbers. */
  readonly message?: string;
}

const HEADLINES: Readonly<Record<Exclude<Failure['criterion'], 'collision'>, string>> = {
  error: 'An error of the driver',
  outcome: 'Failed by the simulator',
  events: 'An event never fired',
  goal: 'Missed the goal',
  road: 'Left the road',
  minClearance: 'Too little clearance',
  maxDecel: 'Braked too hard',
  maxLateralAccel: 'Too much lateral acceleration',
  maxJerk: 'Too much jerk',
  minTimeToCollision: 'Too short a time to collision',
  minTimeHeadway: 'Too short a headway',
  maxRequiredDecel: 'Came to need too much braking',
  maxLineRiding: 'Rode a lane line',
  endInLane: 'Ended outside its lane',
  maxIdle: 'Stalled',
  minProgress: 'Made too little progress',
};

/** Background vehicles are numbered as they come, so to a search one "sumo.car" is any other. */
export function roleOf(actor: string): string {
  return actor.replace(/^((?:sumo|tm)\.\w+)\.\d+$/, '$1');
}

/** Undefined for a pass and, unless `eventsCount`, where all that failed is an event that never fired. */
export function failureOf(result: RunResult, eventsCount: boolean): Failure | undefined {
  if (result.error === 'driver') {
    // Without its numbers, and whatever follows its first line.
    const message = result.reasons[0].split('\n')[0].replace(/-?\d+(\.\d+)?(e[+-]?\d+)?/g, '#');
    return { criterion: 'error', avoidable: null, message };
  }
  const criterion = result.failures.find((each) => eventsCount || each.criterion !== 'events')?.criterion;
  if (!criterion) return undefined;
  const { collision } = result;
  const nearest = result.extremes?.nearest;
  if (criterion === 'minClearance')
    return { criterion, avoidable: null, actor: nearest ? roleOf(nearest.actor) : undefined };
  if (criterion !== 'collision' || !collision) return { criterion, avoidable: null };
  const avoidable = collision.avoidable ?? null;
  // Hopeless collisions say nothing of the driver, so one for each actor is enough.
  const side = avoidable !== false && nearest?.actor === collision.with ? nearest.side : undefined;
  return { criterion, avoidable, actor: roleOf(collision.with), side };
}

export function isHopeless({ avoidable }: Failure): boolean {
  return avoidable === false;
}

/** The same for failures that happened in the same way. */
export function keyOf({ criterion, avoidable, actor, side, message }: Failure): string {
  return JSON.stringify([criterion, avoidable, actor, side, message]);
}

/** The types of action that each actor, or the given one, had begun by the end of the run. */
export function actionsIn({ events }: RunResult, only?: string): string[] {
  const begun = events.filter(({ actor, firedAt }) => firedAt !== null && (only ?? actor) === actor);
  return [...new Set(begun.map(({ actor, action }) => `${actor} ${action}`))].sort();
}

export function describeFailure({ criterion, avoidable, actor, side }: Failure): string {
  if (criterion !== 'collision') return HEADLINES[criterion] + (actor ? ` to ${actor}` : '');
  const kind = avoidable === null ? 'Collision' : `${avoidable ? 'Avoidable' : 'Unavoidable'} collision`;
  return `${kind} with ${actor}${side ? `, at the ego's ${side}` : ''}`;
}
