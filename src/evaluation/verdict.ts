import type { Scenario, ScriptedEvent } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import type { Metrics } from './metrics.js';

type Criteria = Settings['criteria'];

function unsafe({ contact, road }: Metrics, criteria: Criteria): string[] {
  const { collision, minClearance } = contact;
  const reasons: string[] = [];
  if (collision && contact.failed) {
    const { time, relativeSpeed } = collision;
    reasons.push(
      `Collided with ${collision.with} at ${time.toFixed(2)} s, closing at ${relativeSpeed.toFixed(1)} m/s.`,
    );
  } else if (minClearance !== null && minClearance < criteria.minClearance) {
    reasons.push(
      `Came within ${minClearance.toFixed(2)} m of traffic; criteria.minClearance is ${criteria.minClearance}.`,
    );
  }
  if (criteria.road && road.leftRoadAt !== null)
    reasons.push(`Left the road at ${road.leftRoadAt.toFixed(2)} s.`);
  return reasons;
}

function uncomfortable({ peaks }: Metrics, criteria: Criteria): string[] {
  const limits = [
    ['maxDecel', peaks.decel, 'm/s² of braking'],
    ['maxLateralAccel', peaks.lateralAccel, 'm/s² sideways'],
    ['maxJerk', peaks.jerk, 'm/s³ of jerk'],
  ] as const;
  return limits
    .filter(([key, peak]) => peak > (criteria[key] ?? Number.POSITIVE_INFINITY))
    .map(([key, peak, unit]) => `Reached ${peak.toFixed(2)} ${unit}; criteria.${key} is ${criteria[key]}.`);
}

function dawdling({ progress, time }: Metrics, { ego }: Scenario, criteria: Criteria): string[] {
  const { longestIdle, idleFrom, distance } = progress;
  const reasons: string[] = [];
  if (longestIdle > criteria.maxIdle) {
    reasons.push(
      `Stood or crawled for ${longestIdle.toFixed(1)} s from ${idleFrom.toFixed(1)} s, with nothing in its way.`,
    );
  }
  const possible = ego.desiredSpeed * time;
  if (criteria.minProgress > 0 && distance < criteria.minProgress * possible) {
    reasons.push(
      `Covered ${distance.toFixed(0)} m of ${possible.toFixed(0)} m; criteria.minProgress is ${criteria.minProgress}.`,
    );
  }
  return reasons;
}

/** Why a finished run does not pass, a sentence each. */
export function reasonsToFail(
  metrics: Metrics,
  events: readonly ScriptedEvent[],
  scenario: Scenario,
  criteria: Criteria,
): string[] {
  // A collision cuts the run short, which is reason enough.
  const unfired =
    criteria.events && !metrics.contact.failed ? events.filter(({ firedAt }) => firedAt === null) : [];
  return [
    ...unsafe(metrics, criteria),
    ...uncomfortable(metrics, criteria),
    ...dawdling(metrics, scenario, criteria),
    ...unfired.map(({ name }) => `The event ${name} never fired, so the run did not test it.`),
  ];
}
