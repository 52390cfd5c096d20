// Where a run's page points its reader: the moments of failure, and the actor that they concern.
import type { Collision, Criterion, RunResult } from '../../evaluation/result.js';
import type { Marker, Opponents } from './replay-data.js';

/** A replay opens this long before the failure, which is enough to see it come about. */
const LEAD_IN = 1.5; // s
/** A car further off than this says less of a run than the one that came nearest. */
const PRESSING = 10; // s to collision

export interface Reason {
  readonly text: string;
  /** null for one that has no moment. */
  readonly time: number | null;
  readonly kind: Extract<Marker['kind'], 'collision' | 'failure'>;
}

/** An error is put at the last tick. A result of the first release has no `failures`, and times only its collision. */
export function reasonsOf({ verdict, reasons, failures, collision, simSeconds }: RunResult): Reason[] {
  return reasons.map((text, index) => {
    if (verdict === 'error') return { text, time: index === 0 ? simSeconds : null, kind: 'failure' };
    const failure = failures?.at(index);
    if (collision && (failure ? failure.criterion === 'collision' : text.startsWith('Collided')))
      return { text, time: collision.time, kind: 'collision' };
    return { text, time: failure?.time ?? null, kind: 'failure' };
  });
}

/** null also for a collision of the first release, which was not judged. */
export function judgedCollision({ collision }: RunResult): Collision | null {
  return collision?.avoidable === undefined ? null : collision;
}

/** Just before the earliest failure, from which the later ones often follow. */
export function openingTime(result: RunResult, earliest = 0): number {
  const times = reasonsOf(result).flatMap(({ time }) => time ?? []);
  return times.length > 0 ? Math.max(earliest, Math.min(...times) - LEAD_IN) : earliest;
}

const MEASURE_OF: Readonly<Partial<Record<Criterion, keyof Opponents>>> = {
  minClearance: 'clearance',
  minTimeToCollision: 'timeToCollision',
  minTimeHeadway: 'timeHeadway',
  maxRequiredDecel: 'requiredDecel',
};

/** The actor that was hit, or else the one that a criterion failed on, or else the most critical. */
export function otherActor(
  { collision, failures, criticality }: RunResult,
  opponents: Opponents,
): string | null {
  if (collision) return collision.with;
  const [failed] = (failures ?? []).flatMap(({ criterion }) => MEASURE_OF[criterion] ?? []);
  const isPressing = (criticality?.minTimeToCollision ?? Infinity) < PRESSING;
  return opponents[failed ?? (isPressing ? 'timeToCollision' : 'clearance')] ?? opponents.clearance;
}
