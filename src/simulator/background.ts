import { InputError } from '../input/errors.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import type { ActorState } from '../vehicle/state.js';

export interface BackgroundSetup {
  readonly scenario: Scenario;
  readonly settings: Settings;
  /** The run's. */
  readonly seed: number;
  /** The scripted traffic at time zero. */
  readonly scripted: readonly ActorState[];
  /** Length of a tick, s. */
  readonly dt: number;
  readonly signal?: AbortSignal;
}

/** What a result says of the background traffic. */
export interface BackgroundInfo {
  readonly source: string;
  readonly version: string;
  readonly seed: number;
  /** How many came within sight of the ego. */
  readonly vehicles: number;
}

/**
 * Traffic that drives itself, beside the script. The simulator is told of it as it is of the script, so it is the
 * same on each. Unlike a `Director` it cannot be copied and run ahead. `stop` is always called.
 */
export interface BackgroundTraffic {
  /** Those near the ego now. A new array of new objects after each `advance`. */
  readonly actors: readonly ActorState[];
  /** Once it has started. */
  readonly info: BackgroundInfo | undefined;
  readonly warnings: readonly string[];
  start(setup: BackgroundSetup): Promise<void>;
  /** Shows it the ego and the scripted actors as they are now, then moves on by a tick. */
  advance(ego: ActorState, scripted: readonly ActorState[]): Promise<void>;
  stop(): Promise<void>;
}

/** All that a simulator is to show. */
export function withBackground(
  scripted: readonly ActorState[],
  background: BackgroundTraffic | undefined,
): readonly ActorState[] {
  return background ? [...scripted, ...background.actors] : scripted;
}

/** `what` needs the traffic's true future, such as "prediction.mode exact". */
export function refuseBackground({ name, background }: Scenario, what: string, cure: string): void {
  if (!background) return;
  const source = background.sumo ? "SUMO's (background.sumo)" : "the Traffic Manager's";
  const problem = `${what} needs the traffic's true future, and ${source} cannot be run ahead`;
  throw new InputError(`${problem}; ${cure}`, { file: name });
}

export function checkPredictable(scenario: Scenario, { prediction }: Settings): void {
  if (prediction.mode === 'exact') refuseBackground(scenario, 'prediction.mode "exact"', 'use "estimated"');
}
