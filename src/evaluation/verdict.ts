import type { Scenario, ScriptedEvent } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import type { Extreme } from './extreme.js';
import type { Metrics } from './metrics.js';
import type { Criterion, Failure } from './result.js';

type Criteria = Settings['criteria'];

/** A lane change is over well within this, so a longer time on a line is worth a warning. */
const LONG_ON_A_LINE = 5; // s
const LONG_SLOW = 3; // s
const LONG_WAIT = 10; // s

/** Something that the run showed. It fails the run if it names a criterion, and is a warning otherwise. */
interface Finding {
  readonly criterion?: Criterion;
  readonly time: number | null;
  readonly text: string;
}

export interface Judgement {
  readonly reasons: string[];
  readonly failures: Failure[];
  readonly warnings: string[];
}

function* safety({ contact, road }: Metrics, criteria: Criteria): Generator<Finding> {
  const { collision, clearance } = contact;
  if (collision) {
    const { time, relativeSpeed } = collision;
    const text = `Collided with ${collision.with} at ${time.toFixed(2)} s, closing at ${relativeSpeed.toFixed(1)} m/s`;
    yield contact.failed
      ? { criterion: 'collision', time, text: `${text}.` }
      : { time, text: `${text}; criteria.collision is ${criteria.collision}, so it did not count.` };
  }
  if (!contact.failed && clearance.breaks(criteria.minClearance)) {
    const text = `Came within ${clearance.value?.toFixed(2)} m of traffic; criteria.minClearance is ${criteria.minClearance}.`;
    yield { criterion: 'minClearance', time: clearance.time, text };
  }
  if (road.leftRoadAt !== null) {
    const text = `Left the road at ${road.leftRoadAt.toFixed(2)} s.`;
    yield { criterion: criteria.road ? 'road' : undefined, time: road.leftRoadAt, text };
  }
}

function* limits({ peaks, criticality, contact }: Metrics, criteria: Criteria): Generator<Finding> {
  const comfort = [
    ['maxDecel', peaks.decel, 'm/s² of braking'],
    ['maxLateralAccel', peaks.lateralAccel, 'm/s² sideways'],
    ['maxJerk', peaks.jerk, 'm/s³ of jerk'],
  ] as const;
  const nearMisses = [
    ['minTimeToCollision', criticality.timeToCollision, 's to collision with'],
    ['minTimeHeadway', criticality.timeHeadway, 's of headway behind'],
    ['maxRequiredDecel', criticality.requiredDecel, 'm/s² of required braking for'],
  ] as const;
  const reached = ({ value, actor }: Extreme, unit: string): string =>
    `Reached ${value?.toFixed(2)} ${unit}${actor === null ? '' : ` ${actor}`}`;
  // A collision is no near miss.
  for (const [criterion, extreme, unit] of contact.failed ? comfort : [...comfort, ...nearMisses]) {
    if (!extreme.breaks(criteria[criterion])) continue;
    const text = `${reached(extreme, unit)}; criteria.${criterion} is ${criteria[criterion]}.`;
    yield { criterion, time: extreme.time, text };
  }
}

function* progress(
  { progress, time }: Metrics,
  criteria: Criteria,
  desiredSpeed: number,
): Generator<Finding> {
  const { idle, idlePlace, slow, slowSpeed, waiting, waitingBehind, distance } = progress;
  if (idle.exceeds(criteria.maxIdle)) {
    const place = idlePlace === undefined ? '' : ` ${idlePlace}`;
    const turn = progress.tightTurn();
    const where = turn ? ` at ${turn}` : `${place}, with nothing in its way`;
    const text = `Stood or crawled for ${lasting(idle)}${where}.`;
    yield { criterion: 'maxIdle', time: idle.from, text };
  } else if (slow.exceeds(LONG_SLOW)) {
    const speeds = `${slowSpeed.toFixed(1)} m/s of the ${desiredSpeed.toFixed(1)} wanted`;
    yield { time: slow.from, text: `Drove slowly on a free road for ${lasting(slow)}, at ${speeds}.` };
  }
  if (waiting.exceeds(LONG_WAIT)) {
    const text = `Waited behind ${waitingBehind} for ${lasting(waiting)}, beside a free lane.`;
    yield { time: waiting.from, text };
  }
  const possible = desiredSpeed * time - progress.forgone;
  if (criteria.minProgress > 0 && distance < criteria.minProgress * possible) {
    const text = `Covered ${distance.toFixed(0)} m of ${possible.toFixed(0)} m; criteria.minProgress is ${criteria.minProgress}.`;
    yield { criterion: 'minProgress', time: null, text };
  }
}

function lasting({ seconds, from }: { seconds: number; from: number }): string {
  return `${seconds.toFixed(1)} s from ${from.toFixed(1)} s`;
}

function* laneKeeping({ road, contact, time }: Metrics, criteria: Criteria): Generator<Finding> {
  const { lineRiding, inWantedLane, laneOffset } = road;
  const { maxLineRiding, endInLane } = criteria;
  if (lineRiding.exceeds(maxLineRiding ?? LONG_ON_A_LINE)) {
    const text = `Rode a lane line for ${lasting(lineRiding)}`;
    yield maxLineRiding === undefined
      ? { time: lineRiding.from, text: `${text}; criteria.maxLineRiding would fail that.` }
      : {
          criterion: 'maxLineRiding',
          time: lineRiding.from,
          text: `${text}; criteria.maxLineRiding is ${maxLineRiding}.`,
        };
  }
  if (!inWantedLane && !contact.failed) {
    const side = laneOffset > 0 ? 'left' : 'right';
    const text = `Ended outside its lane, ${Math.abs(laneOffset).toFixed(1)} m to the ${side} of its centre`;
    yield endInLane
      ? { criterion: 'endInLane', time, text: `${text}.` }
      : { time, text: `${text}; criteria.endInLane would fail that.` };
  }
}

function* arrival({ goal }: Metrics, criteria: Criteria): Generator<Finding> {
  if (goal?.reachedAt !== null) return;
  const { text, time } = goal.miss();
  yield criteria.goal
    ? { criterion: 'goal', time, text }
    : { time, text: `${text} criteria.goal would fail that.` };
}

function* simulator({ outcome, time }: Metrics): Generator<Finding> {
  if (outcome?.verdict !== 'fail') return;
  const text = `The simulator failed the run at ${time.toFixed(2)} s${outcome.reason ? `: ${outcome.reason}` : '.'}`;
  yield { criterion: 'outcome', time, text };
}

function* script(events: readonly ScriptedEvent[], criteria: Criteria): Generator<Finding> {
  for (const { name, firedAt } of events) {
    if (firedAt !== null || !criteria.events) continue;
    yield {
      criterion: 'events',
      time: null,
      text: `The event ${name} never fired, so the run did not test it.`,
    };
  }
}

/** What fails a finished run, and what it showed that no criterion counts. */
export function judge(
  metrics: Metrics,
  events: readonly ScriptedEvent[],
  { ego }: Pick<Scenario, 'ego'>,
  criteria: Criteria,
): Judgement {
  const judgement: Judgement = { reasons: [], failures: [], warnings: [] };
  for (const { criterion, time, text } of [
    ...safety(metrics, criteria),
    ...simulator(metrics),
    ...limits(metrics, criteria),
    ...progress(metrics, criteria, ego.desiredSpeed),
    ...laneKeeping(metrics, criteria),
    // A collision cuts the run short, which is reason enough.
    ...(metrics.contact.failed ? [] : [...arrival(metrics, criteria), ...script(events, criteria)]),
  ]) {
    (criterion ? judgement.reasons : judgement.warnings).push(text);
    if (criterion) judgement.failures.push({ criterion, time });
  }
  return judgement;
}
