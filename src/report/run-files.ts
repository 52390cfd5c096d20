import { join } from 'node:path';
import type { RunResult } from '../evaluation/result.js';
import { signedDistance } from '../geometry/collision-polygon.js';
import type { Tick } from '../loop/tick.js';
import type { Road } from '../road/road.js';
import type { Scenario } from '../scenario/scenario.js';
import { makeFolder, removeFile, writeAtomically } from './output-files.js';
import { ReplayRecorder } from './replay-recorder.js';
import { runPage } from './run-page.js';
import { Trace } from './trace.js';

/** Writes a run's trace.csv, result.json and report.html. A failure to write is an `InputError`. */
export class RunFiles {
  readonly resultPath: string;
  readonly reportPath: string;
  readonly #road: Road;
  readonly #trace: Trace;
  readonly #replay = new ReplayRecorder();

  constructor(directory: string, scenario: Pick<Scenario, 'road'>) {
    this.resultPath = join(directory, 'result.json');
    this.reportPath = join(directory, 'report.html');
    this.#road = scenario.road;
    makeFolder(directory);
    // If this run is killed, an earlier verdict must not be left beside its trace.
    removeFile(this.resultPath);
    removeFile(this.reportPath);
    this.#trace = new Trace(join(directory, 'trace.csv'));
  }

  record(tick: Tick): void {
    const clearance = clearanceOf(tick);
    this.#trace.record(tick, clearance);
    this.#replay.record(tick, clearance);
  }

  /** Also ends a failed or interrupted run, which may have had no tick at all. */
  finish(result: RunResult): void {
    this.#trace.finish();
    writeAtomically(this.resultPath, `${JSON.stringify(result, null, 2)}\n`);
    writeAtomically(this.reportPath, runPage(result, this.#road, this.#replay.recording()));
  }
}

function clearanceOf({ ego, actors }: Tick): number | null {
  if (actors.length === 0) return null;
  return actors.reduce((least, actor) => Math.min(least, signedDistance(ego, actor)), Infinity);
}
