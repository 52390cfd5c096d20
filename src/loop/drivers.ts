import { AUTOPILOT, NO_AUTOPILOT } from '../driver/autopilot.js';
import type { NamedDriver } from '../driver/checked-driver.js';
import type { DriverFactory } from '../driver/contract.js';
import { cruiseDriver, idmDriver } from '../driver/lane-drivers.js';
import { driverSpec, isUserDriver } from '../driver/process/driver-spec.js';
import { ProcessDriver } from '../driver/process/process-driver.js';
import { InputError } from '../input/errors.js';
import { matchWord, suggest } from '../input/words.js';
import { CilqrDriver } from '../planner/cilqr-driver.js';
import type { Formulation } from '../planner/optimiser/problem.js';
import { PrintedDriver } from '../planner/paper/printed-driver.js';

function cilqr(formulation: Formulation): DriverFactory {
  return (task) =>
    task.settings.planner.method === 'printed'
      ? new PrintedDriver(task, formulation)
      : new CilqrDriver(task, formulation);
}

export const DRIVERS = {
  mrr: cilqr('mrr'),
  mdr: cilqr('mdr'),
  risk: cilqr('risk'),
  idm: idmDriver,
  cruise: cruiseDriver,
} satisfies Record<string, DriverFactory>;

export type DriverName = keyof typeof DRIVERS;

function builtinName(given: string): DriverName {
  const names = Object.keys(DRIVERS);
  const name = matchWord(given, names);
  if (matchWord(given, [AUTOPILOT.name])) throw new InputError(NO_AUTOPILOT, { file: `the driver ${given}` });
  if (name === undefined)
    throw new InputError(`there is no driver "${given}"; ${suggest(given, [...names, AUTOPILOT.name])}`);
  return name as DriverName;
}

export function builtinFactory(given: string): DriverFactory {
  return DRIVERS[builtinName(given)];
}

export function builtinDriver(given = 'mrr'): NamedDriver {
  if (matchWord(given, [AUTOPILOT.name])) return AUTOPILOT;
  return { name: builtinName(given), create: builtinFactory(given) };
}

/** What `--driver` names: the user's own if it looks like a path or a command, else a built-in one. */
export function chooseDriver(given: string | undefined, python?: string): NamedDriver {
  return given !== undefined && isUserDriver(given)
    ? new ProcessDriver(driverSpec(given, python))
    : builtinDriver(given);
}
