// What every driver gets and gives. All of it is plain data; docs/driver-reference.md has each field.

import type { Size } from '../geometry/box.js';
import type { Horizon, Intent, Prediction } from '../prediction/prediction.js';
import type { Goal } from '../road/goal.js';
import type { Road } from '../road/road.js';
import type { Route } from '../road/route.js';
import type { Settings } from '../settings/schema.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import type { ActorState, Command, EgoState, Motion } from '../vehicle/state.js';
import type { MotionState, Trajectory } from '../vehicle/trajectory.js';

/** What a driver is told before a run. It holds nothing of the scenario's script or name. */
export interface DrivingTask {
  readonly road: Road;
  readonly route: Route;
  /** Absent if the scenario has none. */
  readonly goal?: Goal;
  /** Index into `road.lanes` of the lane to keep. */
  readonly lane: number;
  /** The speed to keep, m/s. */
  readonly speed: number;
  readonly size: Size;
  /** How the car answers its pedals and steering; null in a simulator that has none. */
  readonly profile: VehicleProfile | null;
  readonly settings: Settings;
}

/** What a driver sees on each tick. */
export interface Situation {
  readonly time: number;
  readonly ego: EgoState;
  /** The ego's distance along `road.line`. */
  readonly s: number;
  /** As the sensor reports them. */
  readonly actors: readonly ActorState[];
  /** It starts one vehicle lag after `time`, when a command given now takes effect. */
  readonly horizon: Horizon;
  /** The ego's expected state at the start of the horizon. */
  readonly start: MotionState;
  readonly predictions: readonly Prediction[];
}

/**
 * - `safe`: inside the limits, on the road, and clear of the predicted traffic.
 * - `tight`: inside the limits and free of contact, but closer than asked for.
 * - `emergency`: free of contact, by going past the ordinary limits.
 * - `unsafe`: contact or leaving the road is predicted.
 * - `unchecked`: the driver makes no claim.
 */
export const PLAN_STATUSES = ['safe', 'tight', 'emergency', 'unsafe', 'unchecked'] as const;
export type PlanStatus = (typeof PLAN_STATUSES)[number];

/** How the ego would get out of the way, should one actor not do what is likeliest. */
export interface Branch {
  /** That actor's id, and the future that this answers. */
  readonly actor: string;
  readonly intent: Intent;
  readonly weight: number;
  /** The step of the plan at which it leaves it. `states` begin there, and go on at the plan's `dt`. */
  readonly fork: number;
  readonly states: readonly MotionState[];
}

/** What a driver may say of its answer. It is only recorded. */
interface Remarks {
  readonly status?: PlanStatus;
  readonly cost?: number;
  readonly iterations?: number;
  readonly branches?: readonly Branch[];
}

export interface Plan extends Trajectory, Remarks {}

/** A trajectory to track, an acceleration and a yaw rate to hold, or pedals and steering to pass on. */
export type Answer = ((Pick<Trajectory, 'states'> & Partial<Trajectory>) | Motion | Command) & Remarks;

export interface Ending {
  readonly time: number;
  /** null after a single plan or a warm-up. */
  readonly verdict: 'pass' | 'fail' | 'error' | null;
}

export type MaybePromise<T> = T | Promise<T>;

export interface AnyDriver {
  plan(situation: Situation): MaybePromise<Answer>;
  /** Called once when the run is over, unless the driver itself has failed. */
  end?(ending: Ending): unknown;
}

export type AnyDriverFactory = (task: DrivingTask) => MaybePromise<AnyDriver>;

/** A driver that answers at once with a whole plan, as the built-in ones do. */
export interface Driver {
  plan(situation: Situation): Plan;
}

export type DriverFactory = (task: DrivingTask) => Driver;
