// The search proper: generation after generation, until the budget is spent.

import type { Criterion, RunResult } from '../evaluation/result.js';
import type { SearchRun } from '../evaluation/search-summary.js';
import type { Parameters } from '../evaluation/summary.js';
import type { Candidate, Observation } from './descent.js';
import type { Explorer } from './explorer.js';
import { actionsIn, type Failure, failureOf, isHopeless, keyOf, roleOf } from './failure.js';
import { FLOOR, type Rooms, roomsOf } from './margin.js';
import type { Approach } from './niches.js';

/** What is kept of each run. */
export interface Trial extends Omit<SearchRun, 'group'> {
  readonly values: Parameters;
  readonly failure?: Failure;
  /** The same for failures that are taken for one before they are shrunk. */
  readonly kind?: string;
  readonly untested: boolean;
}

/** What steers the search. It is kept only of the opening's runs. */
interface Lead {
  readonly candidate: Candidate;
  /** Without their signs. */
  readonly rooms: Rooms;
  /** The `keyOf` the collision that it came nearest to. */
  readonly nearMiss?: string;
  /** Absent for a hopeless one. */
  readonly failure?: Failure;
  readonly isHopeless: boolean;
}

/** The runs that the descents steer. They need the fewest runs for a first find, but cost more and then find less. */
const OPENING = 400;
/** The room that the gentlest hopeless collision counts as: avoidable ones lie beside it, but not at it. */
const HOPELESS = 0.2;

function trialOf(
  values: Parameters,
  result: RunResult & { parameters: Parameters },
  eventsCount: boolean,
): Trial {
  const failure = failureOf(result, eventsCount);
  const least = Math.min(1, ...roomsOf(result).values());
  const actions = failure?.actor === undefined || isHopeless(failure) ? [] : actionsIn(result, failure.actor);
  return {
    values,
    failure,
    kind: failure && [keyOf(failure), ...actions].join(),
    untested: !failure && result.verdict === 'fail',
    parameters: result.parameters,
    verdict: failure ? result.verdict : 'pass',
    margin: failure && least > 0 ? -1 : Number(least.toPrecision(4)),
    avoidable: result.collision?.avoidable ?? null,
  };
}

function leadOf(candidate: Candidate, result: RunResult, { failure, avoidable }: Trial): Lead {
  const nearest = result.extremes?.nearest;
  const rooms = [...roomsOf(result)].map(([criterion, room]): [Criterion, number] => [
    criterion,
    criterion === 'collision' && avoidable === false
      ? HOPELESS + (1 - HOPELESS) * Math.abs(room)
      : Math.abs(room),
  ]);
  return {
    candidate,
    rooms: new Map(rooms),
    nearMiss: nearest
      ? keyOf({ criterion: 'collision', avoidable: true, ...nearest, actor: roleOf(nearest.actor) })
      : undefined,
    failure: failure && !isHopeless(failure) ? failure : undefined,
    isHopeless: avoidable === false,
  };
}

/** A near collision is of the kind that the collision would be. A run that fails is no near miss of anything else. */
function approachesOf({ rooms, nearMiss, failure }: Lead, result: RunResult): Approach[] {
  const actor = result.extremes?.nearest?.actor;
  const collision = [nearMiss, ...(actor === undefined ? [] : actionsIn(result, actor))].join();
  return [...rooms]
    .filter(([criterion]) => !failure || criterion === failure.criterion)
    .map(([criterion, room]) => ({
      kind: criterion === 'collision' ? collision : criterion,
      room: failure ? undefined : room,
    }));
}

/**
 * A score is the sum of the rooms' logarithms: with the least room, one that is small but never changes would
 * hide the rest. What has been found counts for less each time, and its runs as the worst, so the search moves on.
 */
function observationsOf(leads: readonly Lead[]): Observation[] {
  const counts = new Map<string | undefined, number>();
  for (const { failure } of leads) {
    if (!failure) continue;
    const key = failure.criterion === 'collision' ? keyOf(failure) : failure.criterion;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const scoreOf = ({ rooms, nearMiss, isHopeless }: Lead): number =>
    [...rooms].reduce((sum, [criterion, room]) => {
      const found = criterion !== 'collision' ? counts.get(criterion) : isHopeless ? 0 : counts.get(nearMiss);
      return sum + Math.log(FLOOR + room) / (1 + (found ?? 0));
    }, 0);
  const scores = leads.filter(({ failure }) => !failure).map(scoreOf);
  const worst = scores.length > 0 ? Math.max(...scores) : 0;
  return leads.map((lead) => ({
    ...lead.candidate,
    score: lead.failure ? worst : scoreOf(lead),
    spent: !!lead.failure,
  }));
}

export interface Exploration {
  readonly explorer: Pick<Explorer, 'next' | 'note' | 'breed'>;
  readonly budget: number;
  /** Undefined for a point that turns out not to be buildable. */
  run(values: Parameters): Promise<(RunResult & { parameters: Parameters }) | undefined>;
  eventsCount(): boolean;
  /** Asked after each generation. */
  isEnough?(trials: readonly Trial[]): boolean;
}

export async function explore({
  explorer,
  budget,
  run,
  eventsCount,
  isEnough,
}: Exploration): Promise<Trial[]> {
  const trials: Trial[] = [];
  const opening: Lead[] = [];
  while (trials.length < budget && !isEnough?.(trials)) {
    const most = budget - trials.length;
    const generation =
      trials.length < OPENING
        ? explorer.next(observationsOf(opening), most)
        : explorer.breed(trials.length, most);
    if (generation.length === 0) break;
    const results = await Promise.all(generation.map(({ values }) => run(values)));
    for (const [index, result] of results.entries()) {
      if (!result) continue;
      const trial = trialOf(generation[index].values, result, eventsCount());
      const lead = leadOf(generation[index], result, trial);
      explorer.note(lead.candidate, approachesOf(lead, result));
      if (trials.push(trial) < OPENING) opening.push(lead);
    }
  }
  return trials;
}
