import type { PlanStatus } from '../planner/driver.js';
import type { ScriptedEvent } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import type { SimulatorInfo } from '../simulator/simulator.js';
import type { VehicleProfile } from '../vehicle/profile.js';

export const RESULT_VERSION = 1;

export type Verdict = 'pass' | 'fail' | 'error';

export interface Collision {
  readonly time: number;
  readonly with: string;
  readonly atFault: boolean;
  /** Of the two bodies at contact, m/s. */
  readonly relativeSpeed: number;
  /** The overlap of the boxes, the simulator's own collision sensor, or both. */
  readonly detectedBy: readonly ('boxes' | 'sensor')[];
}

export interface Percentiles {
  readonly p50: number;
  readonly p99: number;
  readonly max: number;
}

/** The content of result.json. */
export interface RunResult {
  readonly version: typeof RESULT_VERSION;
  readonly name: string;
  readonly verdict: Verdict;
  /** Why the verdict is not `pass`, a sentence each. */
  readonly reasons: readonly string[];
  /** What was read but did not act. */
  readonly warnings: readonly string[];
  /** What cut the run short; present when the verdict is `error`. */
  readonly error?: 'simulator' | 'driver' | 'interrupted';
  readonly collision: Collision | null;
  /** Least gap to any actor, between ticks too, m; null without traffic. */
  readonly minClearance: number | null;
  readonly offRoad: boolean;
  /** From the centre of the ego's own lane at the end, m, positive to the left. */
  readonly finalLaneOffset: number;
  /** Largest magnitudes that the ego reached: m/s², m/s² and rad/s. */
  readonly peaks: { readonly decel: number; readonly lateralAccel: number; readonly yawRate: number };
  /** The number of ticks with each status. */
  readonly planStatus: Readonly<Partial<Record<PlanStatus, number>>>;
  /** Whether any plan braked harder than `limits.decel`. */
  readonly emergencyBraking: boolean;
  readonly events: readonly ScriptedEvent[];
  readonly simSeconds: number;
  /** Of the loop alone. */
  readonly wallSeconds: number;
  readonly planMs: Percentiles;
  readonly driver: string;
  /** `exact` means that the driver was shown the traffic's true future. */
  readonly predictions: Settings['prediction']['mode'];
  readonly simulator: SimulatorInfo;
  readonly seed: number;
  readonly duration: number;
  readonly scenario: unknown;
  readonly settings: Settings;
  /** Present if it replaced the simulator's own. */
  readonly profile?: VehicleProfile;
  readonly versions: { readonly cilqr: string; readonly node: string };
}
