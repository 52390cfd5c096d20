import type { Value } from '../input/expression.js';
import { cutInOfCollision, type RunResult } from './result.js';

export const SUMMARY_VERSION = 1;

/** What sets one case of a suite apart. null is an empty cell. */
export type Parameters = Readonly<Record<string, Value>>;

/** null for a parameter that the case lacks, even one named `constructor`. */
export function parameterOf({ parameters }: CaseResult, name: string): Value {
  return Object.hasOwn(parameters, name) ? parameters[name] : null;
}

export interface CaseResult extends RunResult {
  readonly parameters: Parameters;
  /** Its folder under `cases/`. */
  readonly folder: string;
  /** Whether that folder holds a trace and a replay. */
  readonly kept: boolean;
}

export interface Totals {
  readonly cases: number;
  readonly passed: number;
  readonly failed: number;
  readonly errors: number;
  readonly collisions: number;
  readonly atFaultCollisions: number;
  readonly avoidableCollisions: number;
  /** With a vehicle whose cut-in UN R157 required to be avoided. */
  readonly mustAvoidCollisions: number;
  readonly offRoad: number;
  /** Present if any case has a goal. */
  readonly goals?: { readonly cases: number; readonly reached: number };
  /** Over all cases; null if none has traffic. */
  readonly minClearance: number | null;
  readonly simSeconds: number;
}

/** A metric of one case that moved by more than its tolerance. */
export interface Drift {
  readonly name: string;
  /** Its path in a result, such as `peaks.decel`. */
  readonly metric: string;
  readonly before: number;
  readonly after: number;
  readonly worse: boolean;
}

/** A case that failed before, and is a new failure all the same. */
export interface Worsened {
  readonly name: string;
  /** What is new or worse, a phrase each. */
  readonly causes: readonly string[];
}

/** How a run differs from an earlier one. The lists hold the names of cases. */
export interface BaselineChanges {
  readonly file: string;
  readonly newFailures: readonly string[];
  /** Those of `newFailures` that the baseline failed too. A stored summary may lack it. */
  readonly worsened?: readonly Worsened[];
  readonly fixed: readonly string[];
  readonly stillFailing: readonly string[];
  readonly added: readonly string[];
  readonly missing: readonly string[];
  readonly drift: readonly Drift[];
  /** This summary took its baseline's place without passing, so the next run there does not compare with it. */
  readonly rejected?: true;
}

/** One driver over a group of cases. A measure is null if no case has it. */
export interface Figures {
  readonly passed: number;
  readonly errors: number;
  readonly collisions: number;
  readonly atFaultCollisions: number;
  readonly avoidableCollisions: number;
  readonly offRoad: number;
  /** Runs that ended in a collision or an error, and so were measured over less of their scenario. */
  readonly cutShort: number;
  /** The worst of any case. */
  readonly minClearance: number | null;
  readonly minTimeToCollision: number | null;
  readonly minTimeHeadway: number | null;
  readonly maxRequiredDecel: number | null;
  /** Means of each case's `peaks`. */
  readonly meanPeakDecel: number | null;
  readonly meanPeakLateralAccel: number | null;
  readonly meanPeakJerk: number | null;
  /** Means of each case's distance along the road, of its simulated time, and of the one over the other. */
  readonly meanDistance: number | null;
  readonly meanSeconds: number | null;
  readonly meanSpeed: number | null;
  /** Means of each case's `cutIn` figures: the paper's Table II. */
  readonly meanAccel: number | null;
  readonly meanAbsJerk: number | null;
  readonly meanAbsLateralAccel: number | null;
  readonly meanAbsLateralJerk: number | null;
}

export interface ComparedGroup {
  /** "all", or what the group's cases share, such as "kind = mild" or "neighbourAhead empty". */
  readonly name: string;
  readonly cases: number;
  readonly driver: Figures;
  readonly other: Figures;
  /** The shares by which the driver's deceleration and jerk after a cut-in lie below the other's. */
  readonly improvement: { readonly decel: number | null; readonly jerk: number | null };
}

/** A case that one driver passes, with the first reason why the other does not. */
export interface SolePass {
  readonly name: string;
  readonly reason: string;
}

export interface Comparison {
  readonly otherDriver: string;
  readonly groups: readonly ComparedGroup[];
  /** The cases in which neither driver's run was cut short. */
  readonly likeForLike: ComparedGroup;
  readonly onlyDriverPasses: readonly SolePass[];
  readonly onlyOtherPasses: readonly SolePass[];
}

/** summary.json holds these, and `cases`: the list of each `CaseResult`, in the suite's order. */
export interface SummaryHead {
  readonly version: typeof SUMMARY_VERSION;
  readonly name: string;
  readonly driver: string;
  readonly totals: Totals;
  /** Present with `--shard`. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** Present with `--compare`. */
  readonly comparison?: Comparison;
  /** Present with `--baseline`. */
  readonly baseline?: BaselineChanges;
}

export function totalsOf(results: Iterable<RunResult>): Totals {
  const totals = {
    cases: 0,
    passed: 0,
    failed: 0,
    errors: 0,
    collisions: 0,
    atFaultCollisions: 0,
    avoidableCollisions: 0,
    mustAvoidCollisions: 0,
    offRoad: 0,
  };
  let minClearance: number | null = null;
  let simSeconds = 0;
  const goals = { cases: 0, reached: 0 };
  for (const result of results) {
    totals.cases++;
    totals[({ pass: 'passed', fail: 'failed', error: 'errors' } as const)[result.verdict]]++;
    if (result.collision) totals.collisions++;
    if (result.collision?.atFault) totals.atFaultCollisions++;
    if (result.collision?.avoidable) totals.avoidableCollisions++;
    if (cutInOfCollision(result)?.mustAvoid) totals.mustAvoidCollisions++;
    if (result.offRoad) totals.offRoad++;
    if (result.goal) goals.cases++;
    if (result.goal?.reached) goals.reached++;
    if (result.minClearance !== null)
      minClearance = Math.min(minClearance ?? result.minClearance, result.minClearance);
    simSeconds += result.simSeconds;
  }
  return {
    ...totals,
    ...(goals.cases > 0 && { goals }),
    minClearance,
    simSeconds: Number(simSeconds.toFixed(6)),
  };
}
