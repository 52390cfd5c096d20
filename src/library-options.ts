import * as z from 'zod';
import type { AnyDriverFactory, DriverFactory } from './driver/contract.js';
import { checkInput } from './input/check.js';
import { InputError } from './input/errors.js';
import { labelled } from './input/located.js';
import type { DriverName } from './loop/drivers.js';
import type { Tick } from './loop/tick.js';
import { overridesSchema } from './scenario/foreign.js';
import { scenarioSchema } from './scenario/format.js';
import type { SettingsInput } from './settings/schema.js';
import type { AnySimulator } from './simulator/simulator.js';
import type { VehicleProfile } from './vehicle/profile.js';

export interface PlanOptions {
  /** Default: `mrr`. */
  readonly driver?: DriverName | DriverFactory;
  /** Overrides the scenario's settings. A string is a settings file, or `paper`. */
  readonly config?: SettingsInput | string;
  /** The OpenSCENARIO entity or CommonRoad planning problem to drive. */
  readonly ego?: string;
  /** OpenSCENARIO traffic follows its script, with a warning, in place of controllers that would be refused. */
  readonly ignoreControllers?: boolean;
  /** Values for an OpenSCENARIO file's global parameters. */
  readonly parameters?: Readonly<Record<string, number | boolean | string>>;
}

export interface RunOptions<Kind extends AnySimulator = AnySimulator> extends Omit<PlanOptions, 'driver'> {
  /** As `--driver`, or a factory, which may be async. Default: `mrr`. */
  readonly driver?: DriverName | (string & {}) | AnyDriverFactory;
  /** Default: the built-in vehicle. */
  readonly simulator?: Kind;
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

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isText = (value: unknown): boolean => typeof value === 'string';

function isSimulator(value: unknown): boolean {
  const { start, step, stop } = (value ?? {}) as Partial<AnySimulator>;
  return [start, step, stop].every(isFunction);
}

const optionsSchema = z
  .strictObject({
    driver: z.custom<RunOptions['driver']>(
      (value) => isText(value) || isFunction(value),
      "must be a driver's name, or a function that makes a driver",
    ),
    // These two have schemas of their own, which meet them when they are read.
    config: z.custom<SettingsInput | string>(),
    profile: z.custom<VehicleProfile | string>(),
    ego: z.string(),
    ignoreControllers: z.boolean(),
    parameters: overridesSchema,
    simulator: z.custom<AnySimulator>(isSimulator, 'must have start, step and stop; see openSimulator'),
    seed: z.uint32(),
    duration: scenarioSchema.shape.duration,
    out: z.custom<string>(isText, "must be a folder's path"),
    mcap: z.boolean(),
    onTick: z.custom<RunOptions['onTick']>(isFunction, 'must be a function'),
    signal: z.custom<AbortSignal>((value) => value instanceof AbortSignal, 'must be an AbortSignal'),
  })
  .partial();

/** For callers without types, whose `{ sim: 'carla' }` would otherwise pass on the built-in vehicle. */
export function checkOptions(given: RunOptions): RunOptions {
  const options = checkInput(optionsSchema, labelled(given, 'options'));
  if (options.mcap && options.out === undefined) {
    throw new InputError('mcap has no folder to record in; give out too', { file: 'options' });
  }
  return options;
}
