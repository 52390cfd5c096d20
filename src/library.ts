import type { RunResult } from './evaluation/result.js';
import { DEFAULT_SEED, executeRun } from './evaluation/run.js';
import { checkInput } from './input/check.js';
import { labelled } from './input/located.js';
import { singlePlan } from './loop/single-plan.js';
import type { Tick } from './loop/tick.js';
import type { DriverFactory, Plan } from './planner/driver.js';
import { DEFAULT_DRIVER, DRIVERS, type DriverName, driverNamed } from './planner/drivers.js';
import { RunFiles } from './report/run-files.js';
import { buildScenario } from './scenario/build.js';
import { scenarioSchema } from './scenario/format.js';
import { type LoadedScenario, loadScenario } from './scenario/load.js';
import { configLayer, resolveSettings } from './settings/layers.js';
import type { Settings, SettingsInput } from './settings/schema.js';
import { BuiltinSimulator } from './simulator/builtin/builtin-simulator.js';
import type { Simulator } from './simulator/simulator.js';

/** A file's path, a bundled scenario's name, or the content of a native scenario file. */
export type ScenarioSource = string | Readonly<Record<string, unknown>>;

export interface PlanOptions {
  /** Default: `mrr`. */
  readonly driver?: DriverName | DriverFactory;
  /** Overrides the scenario's settings. A string is a settings file, or `paper`. */
  readonly config?: SettingsInput | string;
}

export interface RunOptions extends PlanOptions {
  /** Default: the built-in vehicle. */
  readonly simulator?: Simulator;
  readonly seed?: number;
  /** Replaces the scenario's duration, s. */
  readonly duration?: number;
  /** A folder for result.json, trace.csv and report.html. Without it, nothing is written. */
  readonly out?: string;
  readonly onTick?: (tick: Tick) => void;
  /** Ends the run early, with the verdict `error`. */
  readonly signal?: AbortSignal;
}

function prepare(
  source: ScenarioSource,
  { driver, config }: PlanOptions,
): { scenario: LoadedScenario; settings: Settings; driver: DriverFactory; driverName: string } {
  const scenario: LoadedScenario =
    typeof source === 'string' ? loadScenario(source) : buildScenario(labelled(source, 'scenario'));
  const layer = typeof config === 'string' ? configLayer(config) : labelled(config ?? {}, 'options.config');
  const settings = resolveSettings([...scenario.config, layer]);
  if (typeof driver === 'function') return { scenario, settings, driver, driverName: 'custom' };
  const driverName = driverNamed(driver ?? scenario.recorded?.driver ?? DEFAULT_DRIVER);
  return { scenario, settings, driver: DRIVERS[driverName], driverName };
}

/** Drives a scenario in closed loop. Bad input rejects with an `InputError`; all else is in the result. */
export async function run(source: ScenarioSource, options: RunOptions = {}): Promise<RunResult> {
  const prepared = prepare(source, options);
  const { scenario } = prepared;
  const { duration } = checkInput(
    scenarioSchema.pick({ duration: true }),
    labelled({ duration: options.duration ?? scenario.duration }, 'options'),
  );
  const files = options.out === undefined ? undefined : new RunFiles(options.out, scenario);
  const result = await executeRun({
    ...prepared,
    simulator: options.simulator ?? new BuiltinSimulator(),
    seed: options.seed ?? scenario.recorded?.seed ?? DEFAULT_SEED,
    duration,
    signal: options.signal,
    onTick(tick) {
      files?.record(tick);
      options.onTick?.(tick);
    },
  });
  files?.finish(result);
  return result;
}

/** One plan from a scenario's start, with exact predictions. */
export function plan(source: ScenarioSource, options: PlanOptions = {}): Plan {
  return singlePlan(prepare(source, options));
}
