import type { ScriptedEvent } from '../scenario/scenario.js';
import type { Metrics } from './metrics.js';

/** Why a finished run does not pass, a sentence each. */
export function reasonsToFail({ contact, road }: Metrics, events: readonly ScriptedEvent[]): string[] {
  const reasons: string[] = [];
  const { collision } = contact;
  if (collision) {
    const { time, relativeSpeed } = collision;
    reasons.push(
      `Collided with ${collision.with} at ${time.toFixed(2)} s, closing at ${relativeSpeed.toFixed(1)} m/s.`,
    );
  }
  if (road.leftRoadAt !== null) reasons.push(`Left the road at ${road.leftRoadAt.toFixed(2)} s.`);
  // After a collision the run was cut short, which is reason enough.
  const unfired = collision ? [] : events.filter(({ firedAt }) => firedAt === null);
  for (const { name } of unfired) reasons.push(`The event ${name} never fired, so the run did not test it.`);
  return reasons;
}
