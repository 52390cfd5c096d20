import { AUTOPILOT, NO_AUTOPILOT } from '../driver/autopilot.js';
import type { NamedDriver } from '../driver/checked-driver.js';
import { filesOfDriver, isPythonDriver } from '../driver/process/driver-spec.js';
import { InputError } from '../input/errors.js';
import { chooseDriver, DRIVERS } from '../loop/drivers.js';
import type { Draft } from '../scenario/draft.js';
import { assignmentLayer, configLayer, type SettingsLayer } from '../settings/layers.js';
import type { LoopOptions, PlannerOptions } from './options/common.js';

/** Each `--config`, then each `--set`. */
export function chooseLayers({ config = [], set = [] }: PlannerOptions): SettingsLayer[] {
  return [...config.map(configLayer), ...set.map(assignmentLayer)];
}

/** Those of the options' values that may name a file to read. */
export function inputFiles({ config = [], driver, profile, mapping }: LoopOptions): (string | undefined)[] {
  return [...config, ...filesOfDriver(driver ?? ''), profile, mapping];
}

export function checkDrivers(
  options: PlannerOptions & Partial<Record<'compare' | 'sim' | 'queue', string>>,
): void {
  const wantsAutopilot = [options.driver, options.compare].some(
    (name) => name?.toLowerCase() === AUTOPILOT.name,
  );
  // On a queue, the workers choose the simulator.
  if (wantsAutopilot && options.queue === undefined && options.sim?.toLowerCase() !== 'carla')
    throw new InputError(NO_AUTOPILOT, { file: 'the driver autopilot' });
  if (options.driverPython === undefined || [options.driver, options.compare].some(isPythonDriver)) return;
  throw new InputError(
    '--driver-python has no effect without a Python driver; add --driver FILE.py, or drop it',
  );
}

/** A result.json may name a built-in driver, but only `--driver` can load code. */
export function driverFor(options: PlannerOptions, { recorded }: Draft): NamedDriver {
  const { driver, driverPython } = options;
  checkDrivers(options);
  const builtIn = [...Object.keys(DRIVERS), AUTOPILOT.name];
  if (driver !== undefined || recorded?.driver === undefined || builtIn.includes(recorded.driver)) {
    return chooseDriver(driver ?? recorded?.driver, driverPython);
  }
  throw new InputError(
    `this result is of the driver ${JSON.stringify(recorded.driver)}; give its path with --driver, or its command`,
  );
}
