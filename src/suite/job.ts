import type { CaseResult } from '../evaluation/summary.js';
import type { Keep } from '../report/run/recorded-run.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import type { Case } from './cases/case.js';

/** How all cases of a suite are run. */
export interface JobOptions {
  /** A built-in driver's name or, with `driverDigest`, what to call the user's own. Never a path to load. */
  readonly driver: string;
  /** The SHA-256 of the user's file or command. Whoever runs the job must have been given that driver itself. */
  readonly driverDigest?: string;
  /** Settings that override the scenario's and the suite's, later ones last. */
  readonly config: readonly unknown[];
  readonly seed: number;
  readonly duration?: number;
  /** Which entity or planning problem is driven, in the cases that have a choice. */
  readonly ego?: string;
  readonly ignoreControllers?: boolean;
  readonly profile?: VehicleProfile;
  readonly keep: Keep;
  readonly mcap?: boolean;
}

/** One case to run, as plain JSON. */
export interface Job {
  readonly case: Case;
  readonly options: JobOptions;
}

export interface Outcome {
  readonly result: CaseResult;
  /** The SHA-256 of each file that was read for the case, by path. */
  readonly inputs: Readonly<Record<string, string>>;
}

/** The text of every file, and the listing of every folder, that a case needs; null is no folder. */
export interface Bundle {
  readonly files: Readonly<Record<string, string>>;
  readonly folders: Readonly<Record<string, readonly string[] | null>>;
}

/** Begins the reason of a case whose thread ended under it. */
export const THREAD_DIED = "The case's thread died";

/** Runs jobs somewhere: in this process, on threads, or through a queue. */
export interface Executor {
  /** How many jobs it should have in hand at once. */
  readonly capacity: number;
  /**
   * Leaves the case's files in `folder`. With a `bundle`, nothing is read from the disk. Whatever goes wrong
   * with the case itself is in its result; a rejection, such as for a full disk, ends the suite.
   */
  run(job: Job, folder: string, bundle?: Bundle): Promise<Outcome>;
  /** Gives up any jobs that are still in hand. */
  close(): Promise<void>;
}
