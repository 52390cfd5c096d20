// The types that a program may make values of, as for a unit test, or read from a file of version 0.1. What has been
// added to them since is optional. The library itself gives the complete ones.

import type { DrivingTask as CompleteTask, Driver } from './driver/contract.js';
import type { Collision, RunResult as CompleteResult } from './evaluation/result.js';
import type { RunOptions as OptionsFor } from './library-options.js';
import type { StoredSettings } from './settings/schema.js';
import type { AnySimulator, Simulator } from './simulator/simulator.js';

type WithOptional<T, Keys extends keyof T> = Omit<T, Keys> & Partial<Pick<T, Keys>>;

export interface DrivingTask extends WithOptional<Omit<CompleteTask, 'settings'>, 'route' | 'profile'> {
  readonly settings: StoredSettings;
}

export type DriverFactory = (task: DrivingTask) => Driver;

export interface RunResult
  extends WithOptional<Omit<CompleteResult, 'collision' | 'settings'>, 'failures' | 'goal' | 'criticality'> {
  readonly collision: WithOptional<Collision, 'avoidable' | 'lastChance' | 'threatTime' | 'escape'> | null;
  readonly settings: StoredSettings | null;
}

export type RunOptions<Kind extends AnySimulator = Simulator> = OptionsFor<Kind>;
