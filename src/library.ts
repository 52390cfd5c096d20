import { z } from 'zod';
import type { RunResult } from './evaluation/result.js';
import { checkInput } from './input/check.js';
import { labelled } from './input/located.js';
import { singlePlan } from './loop/single-plan.js';
import type { Tick } from './loop/tick.js';
import type { DriverFactory, Plan } from './planner/driver.js';
import { builtinDriver, type DriverName, type NamedDriver } from './planner/drivers.js';
import { guarded } from './planner/guarded-driver.js';
import { recordedRun } from './report/run/recorded-run.js';
import type { Draft } from './scenario/draft.js';
import { overridesSchema } from './scenario/foreign.js';
import { scenarioSchema } from './scenario/format.js';
import { draftOfSource, loadDraft } from './scenario/load.js';
import { configLayer, resolveSettings, type SettingsLayer } from './settings/layers.js';
import type { SettingsInput } from './settings/schema.js';
import { BuiltinSimulator } from './simulator/builtin/builtin-simulator.js';
import type { Simulator } from './simulator/simulator.js';
import type { VehicleProfile } from './vehicle/profile.js';
import { loadProfile } from './vehicle/profile-file.js';

/** A file's path, a bundled scenario's name, the content of a native scenario file, or a result's `scenario`. */
export type ScenarioSource = string | Readonly<Record<string, unknown>>;

export interface PlanOptions {
  /** Default: `mrr`. */
  readonly driver?: DriverName | DriverFactory;
  /** Overrides the scenario's settings. A string is a settings file, or `paper`. */
  readonly config?: SettingsInput | string;
  /** The OpenSCENARIO entity or CommonRoad planning problem to drive. */
  readonly ego?: string;
  /** Values for an OpenSCENARIO file's global parameters. */
  readonly parameters?: Readonly<Record<string, number | boolean | string>>;
}

export interface RunOptions extends PlanOptions {
  /** Default: the built-in vehicle. */
  readonly simulator?: Simulator;
  /** In place of the simulator's own. A string is a profile file, or a bundled profile's name. */
  readonly profile?: VehicleProfile | string;
  readonly seed?: number;
  /** Replaces the scenario's duration, s. */
  readonly duration?: number;
  /** A folder for result.json, trace.csv and report.html. Without it, nothing is written. */
  readonly out?: string;
  /** Records run.mcap in `out` too. */
  readonly mcap?: boolean;
  readonly onTick?: (tick: Tick) => void;
  /** Ends the run early, with the verdict `error`. */
  readonly signal?: AbortSignal;
}

const loadOptionsSchema = z
  .object({ duration: scenarioSchema.shape.duration, ego: z.string(), parameters: overridesSchema })
  .partial();

function draftOf(source: ScenarioSource, { duration, ego, parameters }: RunOptions): Draft {
  const options = checkInput(loadOptionsSchema, labelled({ duration, ego, parameters }, 'options'));
  return typeof source === 'string'
    ? loadDraft(source, options)
    : draftOfSource(labelled(source, 'scenario'), options);
}

function layerOf(config: PlanOptions['config']): SettingsLayer {
  return typeof config === 'string' ? configLayer(config) : labelled(config ?? {}, 'options.config');
}

function driverOf(driver: PlanOptions['driver'], { recorded }: Draft): NamedDriver {
  return typeof driver === 'function'
    ? { name: 'custom', create: guarded(driver) }
    : builtinDriver(driver ?? recorded?.driver);
}

/** Drives a scenario in closed loop. Bad input rejects with an `InputError`; all else is in the result. */
export async function run(source: ScenarioSource, options: RunOptions = {}): Promise<RunResult> {
  const { simulator = new BuiltinSimulator(), seed, out, mcap, onTick, signal } = options;
  const draft = draftOf(source, options);
  const driver = driverOf(options.driver, draft);
  const profile = typeof options.profile === 'string' ? loadProfile(options.profile) : options.profile;
  return recordedRun({
    draft,
    layers: [layerOf(options.config)],
    driver,
    simulator,
    seed,
    profile,
    out,
    mcap,
    onTick,
    signal,
  });
}

/** One plan from a scenario's start, with exact predictions. */
export function plan(source: ScenarioSource, options: PlanOptions = {}): Plan {
  const draft = draftOf(source, options);
  const scenario = draft.build();
  const settings = resolveSettings([...scenario.config, layerOf(options.config)]);
  return singlePlan({ scenario, settings, driver: driverOf(options.driver, draft).create });
}
