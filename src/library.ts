import type { NamedDriver } from './driver/checked-driver.js';
import type { Plan } from './driver/contract.js';
import { guarded } from './driver/guarded-driver.js';
import { filesOfDriver, isUserDriver } from './driver/process/driver-spec.js';
import type { RunResult } from './evaluation/result.js';
import { checkInput } from './input/check.js';
import { InputError } from './input/errors.js';
import { labelled } from './input/located.js';
import { checkOptions, type PlanOptions, type RunOptions } from './library-options.js';
import { builtinDriver, chooseDriver } from './loop/drivers.js';
import { firstSituation } from './loop/single-plan.js';
import { OutputFolder } from './report/folder/output-folder.js';
import { runFileNames } from './report/folder/own-files.js';
import { recordedRun } from './report/run/recorded-run.js';
import type { Draft } from './scenario/draft.js';
import { draftOfSource, loadDraft } from './scenario/load.js';
import { configLayer, resolveSettings, type SettingsLayer } from './settings/layers.js';
import { BuiltinSimulator } from './simulator/builtin/builtin-simulator.js';
import type { Simulator } from './simulator/simulator.js';
import type { VehicleProfile } from './vehicle/profile.js';
import { loadProfile } from './vehicle/profile-file.js';
import { profileSchema } from './vehicle/profile-schema.js';

/** A file's path, a bundled scenario's name, the content of a native scenario file, or a result's `scenario`. */
export type ScenarioSource = string | Readonly<Record<string, unknown>>;

function draftOf(
  source: ScenarioSource,
  { duration, ego, ignoreControllers, parameters }: RunOptions,
): Draft {
  const options = { duration, ego, ignoreControllers, parameters };
  return typeof source === 'string'
    ? loadDraft(source, options)
    : draftOfSource(labelled(source, 'scenario'), options);
}

function layerOf(config: PlanOptions['config']): SettingsLayer {
  return typeof config === 'string' ? configLayer(config) : labelled(config ?? {}, 'options.config');
}

function driverOf(driver: RunOptions['driver'], { recorded }: Draft): NamedDriver {
  if (typeof driver === 'function') return { name: 'custom', create: guarded(driver) };
  // A stored result may name a built-in driver, but never load code.
  return driver === undefined ? builtinDriver(recorded?.driver) : chooseDriver(driver);
}

function profileOf(profile: RunOptions['profile']): VehicleProfile | undefined {
  if (typeof profile === 'string') return loadProfile(profile);
  return profile === undefined ? undefined : checkInput(profileSchema, labelled(profile, 'options.profile'));
}

/** Takes `out` before the options are checked, so that bad ones leave no earlier verdict there either. */
function openFolder(source: ScenarioSource, given: RunOptions | null): OutputFolder | undefined {
  const { out, mcap, simulator, config, profile, driver } = given ?? {};
  if (typeof out !== 'string') return undefined;
  const log = typeof driver === 'string' && isUserDriver(driver);
  const inputs = [source, config, profile, ...(log ? filesOfDriver(driver) : [])].filter(
    (each) => typeof each === 'string',
  );
  return new OutputFolder(out, { files: runFileNames({ mcap, bus: simulator?.realTime, log }) }, inputs);
}

/** Drives a scenario in closed loop. Bad input rejects with an `InputError`; all else is in the result. */
export function run(source: ScenarioSource, given?: RunOptions<Simulator>): Promise<RunResult>;
/** Apart from the first, since in a union the `step` of a simulator written in place would get no types. */
export function run(source: ScenarioSource, given: RunOptions): Promise<RunResult>;
export async function run(source: ScenarioSource, given: RunOptions = {}): Promise<RunResult> {
  const folder = openFolder(source, given);
  try {
    return await drive(source, checkOptions(given));
  } finally {
    folder?.close();
  }
}

function drive(source: ScenarioSource, options: RunOptions): Promise<RunResult> {
  const { simulator = new BuiltinSimulator(), seed, out, mcap, onTick, signal } = options;
  const draft = draftOf(source, options);
  const driver = driverOf(options.driver, draft);
  const profile = profileOf(options.profile);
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
  }).finally(() => driver.close?.());
}

function atOnce<T>(value: T | Promise<T> | undefined): T {
  if (value !== undefined && !(value instanceof Promise)) return value;
  Promise.resolve(value).catch(() => {});
  throw new InputError('plan() cannot wait for an async driver, or one in another process; use run()', {
    file: 'options.driver',
  });
}

/** One plan from a scenario's start, with exact predictions. */
export function plan(source: ScenarioSource, given?: PlanOptions): Plan;
/** A run's options serve too, if their driver answers at once. */
export function plan(source: ScenarioSource, given: RunOptions): Plan;
export function plan(source: ScenarioSource, given: RunOptions = {}): Plan {
  const options = checkOptions(given);
  const draft = draftOf(source, options);
  const scenario = draft.build();
  const settings = resolveSettings([...scenario.config, layerOf(options.config)]);
  const { task, situation } = firstSituation(scenario, settings);
  const { create, prepare } = driverOf(options.driver, draft);
  const driver = atOnce(prepare ? undefined : create(task));
  const made = atOnce(driver.plan(situation));
  atOnce(driver.end?.({ time: 0, verdict: null }) ?? null);
  return made;
}
