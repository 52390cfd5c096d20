import { join } from 'node:path';
import type { RunResult } from '../../evaluation/result.js';
import type { Parameters } from '../../evaluation/summary.js';
import { signedDistance } from '../../geometry/box-distance.js';
import type { Tick } from '../../loop/tick.js';
import type { Road } from '../../road/road.js';
import type { Scenario } from '../../scenario/scenario.js';
import { busLogsIn } from '../../simulator/can/bus-summary.js';
import type { OutsideSample } from '../../simulator/simulator.js';
import { OUTSIDE_TABLE, runFileNames } from '../folder/own-files.js';
import { VIEWER_LAYOUT } from '../mcap/layout.js';
import { McapRecorder } from '../mcap/mcap-recorder.js';
import { checkReplaceable, clearRunFolder, removeOwn, writeAtomically, writeJson } from '../output-files.js';
import { outsideCsv, withOutside } from './outside-rows.js';
import type { Recording } from './replay-data.js';
import { ReplayRecorder } from './replay-recorder.js';
import { journeyOf, runPage } from './run-page.js';
import { Trace } from './trace.js';

export interface RunFileOptions {
  /** The trace and the replay will probably not be wanted, so work on them is put off while that is cheap. */
  readonly tentative?: boolean;
  /** Also write run.mcap, and a layout for its viewers. */
  readonly mcap?: boolean;
  readonly parameters?: Parameters;
}

interface Recorders {
  readonly trace: Trace;
  readonly replay: ReplayRecorder;
  readonly mcap?: McapRecorder;
}

const MOST_HELD_BACK = 3000; // vehicle states; each brings about 2 kB of prediction

/** Writes a run's trace.csv, result.json, report.html and run.mcap. A failure to write is an `OutputError`. */
export class RunFiles {
  readonly resultPath: string;
  readonly reportPath: string;
  readonly #tracePath: string;
  readonly #outsidePath: string;
  readonly #mcapPath: string;
  readonly #layoutPath: string;
  readonly #busLogPaths: readonly string[];
  readonly #wantsMcap: boolean;
  readonly #road: Road;
  readonly #ego: Scenario['ego'] | undefined;
  readonly #journey: Pick<Scenario, 'route' | 'goal'>;
  readonly #parameters: Parameters;
  readonly #declared: Scenario['parameters'];
  #recorders: Recorders | undefined;
  readonly #heldBack: Tick[] = [];
  #heldStates = 0;

  constructor(
    directory: string,
    scenario: Pick<Scenario, 'road' | 'parameters' | 'route' | 'goal'> & Partial<Pick<Scenario, 'ego'>>,
    { tentative, mcap = false, parameters = {} }: RunFileOptions = {},
  ) {
    this.resultPath = join(directory, 'result.json');
    this.reportPath = join(directory, 'report.html');
    this.#tracePath = join(directory, 'trace.csv');
    this.#outsidePath = join(directory, OUTSIDE_TABLE);
    this.#mcapPath = join(directory, 'run.mcap');
    this.#layoutPath = join(directory, 'mcap-layout.json');
    this.#busLogPaths = Object.values(busLogsIn(directory));
    this.#wantsMcap = mcap;
    this.#road = scenario.road;
    this.#ego = scenario.ego;
    this.#journey = scenario;
    this.#parameters = parameters;
    this.#declared = scenario.parameters;
    // If this run is killed, an earlier verdict must not be left beside its trace.
    clearRunFolder(directory);
    for (const name of runFileNames({ mcap })) checkReplaceable(join(directory, name));
    if (!tentative) this.#begin();
  }

  record(tick: Tick): void {
    if (this.#recorders) {
      const clearance = clearanceOf(tick);
      this.#recorders.trace.record(tick, clearance);
      this.#recorders.replay.record(tick, clearance);
      this.#recorders.mcap?.record(tick, clearance);
      return;
    }
    this.#heldBack.push(tick);
    this.#heldStates += 1 + tick.actors.length;
    if (this.#heldStates > MOST_HELD_BACK) this.#begin();
  }

  /**
   * Also ends a failed or interrupted run, which may have had no tick at all. Unless `kept`, only the result
   * stays. All but run.mcap is written before this returns.
   */
  finish(result: RunResult, kept = true, outside: readonly OutsideSample[] = []): Promise<void> {
    const recorders = kept ? this.#begin() : undefined;
    if (recorders) recorders.trace.finish();
    else [...this.#busLogPaths, this.#tracePath].forEach(removeOwn);
    if (recorders && outside.length > 0) writeAtomically(this.#outsidePath, outsideCsv(outside));
    writeJson(this.resultPath, result);
    if (recorders)
      writeAtomically(
        this.reportPath,
        runPage(
          result,
          this.#road,
          this.#recordingOf(recorders, outside),
          this.#parameters,
          this.#declared,
          journeyOf(this.#journey),
        ),
      );
    return this.#finishMcap(result, kept);
  }

  #recordingOf({ replay }: Recorders, outside: readonly OutsideSample[]): Recording {
    return this.#ego ? withOutside(replay.recording(), outside, this.#road, this.#ego) : replay.recording();
  }

  async #finishMcap(result: RunResult, kept: boolean): Promise<void> {
    const mcap = this.#recorders?.mcap;
    if (!mcap) return;
    if (kept) {
      await mcap.finish(result);
      writeJson(this.#layoutPath, VIEWER_LAYOUT);
    } else {
      await mcap.abandon();
      removeOwn(this.#mcapPath);
    }
  }

  #begin(): Recorders {
    this.#recorders ??= {
      trace: new Trace(this.#tracePath),
      replay: new ReplayRecorder(this.#road),
      mcap: this.#wantsMcap ? new McapRecorder(this.#mcapPath, this.#road) : undefined,
    };
    for (const tick of this.#heldBack.splice(0)) this.record(tick);
    return this.#recorders;
  }
}

function clearanceOf({ ego, actors }: Tick): number | null {
  if (actors.length === 0) return null;
  return actors.reduce((least, actor) => Math.min(least, signedDistance(ego, actor)), Infinity);
}
