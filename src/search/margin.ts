import type { Criterion, RunResult } from '../evaluation/result.js';
import { clamp } from '../math/scalar.js';

/** For each criterion that applies: from 1, far from failing, through 0 at its limit, to -1. */
export type Rooms = ReadonlyMap<Criterion, number>;

/** Added to a room before rooms are compared by ratio, so that the last centimetres do not outweigh all else. */
export const FLOOR = 0.1;

// The values at which half the room is left.
const HALF_CLEARANCE = 3; // m
const HALF_TIME = 3; // s to collision
const HALF_BLOW = 5; // m/s
/** What a car in the middle of an outer lane has. More is no safer. */
const USUAL_EDGE_CLEARANCE = 0.75; // m
const HALF_LANE = 1.75; // m

/** Keeps the order of all values, between -1 and 1. */
function squashed(value: number, half: number): number {
  return value === 0 ? 0 : value / (Math.abs(value) + half);
}

function above(value: number | null | undefined, limit: number | undefined): number | undefined {
  if (!limit) return undefined;
  return typeof value === 'number' ? squashed(value - limit, limit) : 1;
}

function below(value: number | null | undefined, limit: number | undefined): number | undefined {
  if (limit === undefined) return undefined;
  return value ? (limit - value) / Math.max(limit, value) : 1;
}

/** Clearance alone stays at that of a car in the next lane until it is almost too late; time does not. */
function collisionRoom({ collision, minClearance, criticality }: RunResult): number {
  if (collision) return -squashed(collision.relativeSpeed, HALF_BLOW);
  if (minClearance === null) return 1;
  const { minTimeToCollision: time } = criticality;
  return Math.sqrt(squashed(minClearance, HALF_CLEARANCE) * (time === null ? 1 : squashed(time, HALF_TIME)));
}

/** The verdict decides each sign, so that the margin can never disagree with it. */
export function roomsOf(result: RunResult): Rooms {
  const { settings, extremes, criticality, peaks, failures } = result;
  if (!settings || result.verdict === 'error') return new Map();
  const { criteria } = settings;
  const graded: Record<Exclude<Criterion, 'events' | 'goal' | 'outcome'>, number | undefined> = {
    collision: criteria.collision === 'ignore' ? undefined : collisionRoom(result),
    minClearance: above(result.minClearance, criteria.minClearance),
    road: criteria.road ? (extremes?.edgeClearance ?? 1) / USUAL_EDGE_CLEARANCE : undefined,
    maxDecel: below(peaks.decel, criteria.maxDecel),
    maxLateralAccel: below(peaks.lateralAccel, criteria.maxLateralAccel),
    maxJerk: below(peaks.jerk, criteria.maxJerk),
    minTimeToCollision: above(criticality.minTimeToCollision, criteria.minTimeToCollision),
    minTimeHeadway: above(criticality.minTimeHeadway, criteria.minTimeHeadway),
    maxRequiredDecel: below(criticality.maxRequiredDecel, criteria.maxRequiredDecel),
    maxLineRiding: below(extremes?.lineRiding, criteria.maxLineRiding),
    endInLane: criteria.endInLane ? below(Math.abs(result.finalLaneOffset), HALF_LANE) : undefined,
    maxIdle: below(extremes?.idle, criteria.maxIdle),
    minProgress: above(extremes?.progress, criteria.minProgress),
  };
  const rooms = new Map<Criterion, number>();
  // A collision that does not count has the more room the harder it is, being the further from one that would.
  for (const [criterion, room] of Object.entries(graded) as [Criterion, number | undefined][])
    if (room !== undefined) rooms.set(criterion, clamp(Math.abs(room), 1e-6, 1));
  for (const { criterion } of failures)
    if (criterion !== 'events') rooms.set(criterion, -(rooms.get(criterion) ?? 1));
  return rooms;
}
