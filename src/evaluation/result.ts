import type { PlanStatus } from '../driver/contract.js';
import { packageVersion } from '../input/package-files.js';
import type { ScriptedEvent } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import type { BackgroundInfo } from '../simulator/background.js';
import type { SimulatorInfo } from '../simulator/simulator.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import type { MotionState } from '../vehicle/trajectory.js';

export const RESULT_VERSION = 1;

export const VERSIONS = { cilqr: packageVersion(), node: process.versions.node };

export type Verdict = 'pass' | 'fail' | 'error';

/** A way out of a collision. `states[k]` is due at `startTime + k·dt`. */
export interface Escape {
  /** In words, such as "braking at 7.6 m/s²". */
  readonly manoeuvre: string;
  readonly startTime: number;
  readonly dt: number;
  readonly states: readonly MotionState[];
}

export interface Avoidability {
  /** Whether a plain manoeuvre begun 0.5 s after `threatTime` would have kept clear. */
  readonly avoidable: boolean;
  /** The latest time from which one would have, s; null if there is none. */
  readonly lastChance: number | null;
  /** When the threat first showed, s. */
  readonly threatTime: number;
  /** From `lastChance`. */
  readonly escape: Escape | null;
}

export interface Collision extends Avoidability {
  readonly time: number;
  readonly with: string;
  readonly atFault: boolean;
  /** Of the two bodies at contact, m/s. */
  readonly relativeSpeed: number;
  /** The overlap of the boxes, the simulator's own collision sensor, or both. */
  readonly detectedBy: readonly ('boxes' | 'sensor')[];
}

/** A key of `settings.criteria`, or the simulator's own verdict. */
export type Criterion = keyof Settings['criteria'] | 'outcome';

export interface Failure {
  readonly criterion: Criterion;
  /** When it happened, or the spell began, s; null for one that has no moment. */
  readonly time: number | null;
}

/** The worst of a run's near misses, in s and m/s²; null where a measure never had a value. */
export interface Criticality {
  readonly minTimeToCollision: number | null;
  readonly minTimeHeadway: number | null;
  readonly maxRequiredDecel: number | null;
}

/** The actor that came nearest, and the part of the ego that it came nearest to. */
export interface Nearest {
  readonly actor: string;
  readonly side: 'front' | 'side' | 'rear';
}

/** What the criteria judge that no other field of a result gives. */
export interface Extremes {
  /** Least distance from a corner of the ego to the road's edge, m; negative beyond it. */
  readonly edgeClearance: number | null;
  /** The longest stall, and the longest time on a lane line, s. */
  readonly idle: number;
  readonly lineRiding: number;
  /** `distance` as a share of what the wanted speed would cover. */
  readonly progress: number | null;
  readonly nearest: Nearest | null;
}

export interface Percentiles {
  readonly p50: number;
  readonly p99: number;
  readonly max: number;
}

/** How well a run on the wall clock kept time. */
interface RealTime {
  readonly ticks: number;
  /** Ticks whose command came after the next tick was due. */
  readonly missedDeadlines: number;
  readonly periodJitterMs: Percentiles;
  readonly feedbackToCommandMs: Percentiles;
  /** What the planner and the controller allowed for. */
  readonly commandDelayMs: Percentiles;
}

/** Means over the 5 s after a cut-in begins at `time`, in m/s² and m/s³. */
export interface CutInComfort {
  readonly time: number;
  readonly meanAccel: number;
  readonly meanAbsJerk: number;
  readonly meanAbsLateralAccel: number;
  readonly meanAbsLateralJerk: number;
}

/** A vehicle's intrusion into the ego's lane, as paragraph 5.2.5.2 of UN R157 sees it. */
export interface R157CutIn {
  readonly actor: string;
  readonly time: number;
  /** Whether the paragraph required a collision with it to be avoided; if not, `exemptions` says why. */
  readonly mustAvoid: boolean;
  readonly exemptions: readonly ('not slower' | 'speed not steady' | 'seen too briefly' | 'too close')[];
  /** Time to collision at the intrusion, and the value that it must exceed, s. */
  readonly ttc: number | null;
  readonly ttcThreshold: number;
  /** For how long it had been moving across, s. */
  readonly visibleFor: number;
}

export interface GoalOutcome {
  readonly reached: boolean;
  /** When it first was, s. */
  readonly time: number | null;
}

/** The content of result.json. */
export interface RunResult {
  readonly version: typeof RESULT_VERSION;
  readonly name: string;
  readonly verdict: Verdict;
  /** Why the verdict is not `pass`, a sentence each. */
  readonly reasons: readonly string[];
  /** With the verdict `fail`, one for each of `reasons`. */
  readonly failures: readonly Failure[];
  /** What was read but did not act, and what the run showed that no criterion counts. */
  readonly warnings: readonly string[];
  /** What cut the run short; present when the verdict is `error`. */
  readonly error?: 'simulator' | 'driver' | 'input' | 'interrupted';
  readonly collision: Collision | null;
  /** null if the scenario has none. A result of version 0.2 lacks it. */
  readonly goal: GoalOutcome | null;
  /** Least gap to any actor, between ticks too, m; null without traffic. */
  readonly minClearance: number | null;
  readonly criticality: Criticality;
  /** Absent if the run never started. */
  readonly extremes?: Extremes;
  readonly offRoad: boolean;
  /** From the centre of the ego's own lane at the end, m, positive to the left. */
  readonly finalLaneOffset: number;
  /** Largest magnitudes that the ego reached: m/s², m/s², rad/s and m/s³. */
  readonly peaks: {
    readonly decel: number;
    readonly lateralAccel: number;
    readonly yawRate: number;
    readonly jerk: number;
  };
  /** Covered along the road, m. */
  readonly distance: number;
  /** null without a scripted lane change. */
  readonly cutIn: CutInComfort | null;
  readonly r157: readonly R157CutIn[];
  /** The number of ticks with each status. */
  readonly planStatus: Readonly<Partial<Record<PlanStatus, number>>>;
  /** Whether any plan braked harder than `limits.decel`. */
  readonly emergencyBraking: boolean;
  readonly events: readonly ScriptedEvent[];
  readonly simSeconds: number;
  /** Of the loop alone. */
  readonly wallSeconds: number;
  readonly planMs: Percentiles;
  /** Present if any tick ran on the wall clock. */
  readonly realTime?: RealTime;
  readonly driver: string;
  /** `exact` means that the driver was shown the traffic's true future. */
  readonly predictions: Settings['prediction']['mode'];
  readonly simulator: SimulatorInfo;
  /** Present if traffic that drives itself filled the road. */
  readonly background?: BackgroundInfo;
  readonly seed: number;
  readonly duration: number;
  /** These two are null if the scenario could not be built. */
  readonly scenario: unknown;
  readonly settings: Settings | null;
  /** Present if it replaced the simulator's own. */
  readonly profile?: VehicleProfile;
  readonly versions: { readonly cilqr: string; readonly node: string };
}

/** The cut-in by which the vehicle that was hit last entered the ego's lane. */
export function cutInOfCollision({ r157, collision }: RunResult): R157CutIn | undefined {
  return r157.findLast(({ actor }) => actor === collision?.with);
}

/** The result of a run that never reached its first tick. */
export function unstartedResult(
  { name, driver, seed }: Pick<RunResult, 'name' | 'driver' | 'seed'>,
  error: RunResult['error'],
  reason: string,
): RunResult {
  return {
    version: RESULT_VERSION,
    name,
    verdict: 'error',
    reasons: [reason],
    failures: [],
    warnings: [],
    error,
    collision: null,
    goal: null,
    minClearance: null,
    criticality: { minTimeToCollision: null, minTimeHeadway: null, maxRequiredDecel: null },
    offRoad: false,
    finalLaneOffset: 0,
    peaks: { decel: 0, lateralAccel: 0, yawRate: 0, jerk: 0 },
    distance: 0,
    cutIn: null,
    r157: [],
    planStatus: {},
    emergencyBraking: false,
    events: [],
    simSeconds: 0,
    wallSeconds: 0,
    planMs: { p50: 0, p99: 0, max: 0 },
    driver,
    predictions: 'estimated',
    simulator: { name: 'unknown' },
    seed,
    duration: 0,
    scenario: null,
    settings: null,
    versions: VERSIONS,
  };
}
