import { InputError } from '../input/errors.js';
import { matchWord, suggest } from '../input/words.js';
import { CilqrDriver } from './cilqr-driver.js';
import type { DriverFactory } from './driver.js';
import { cruiseDriver, idmDriver } from './lane-drivers.js';
import { PrintedDriver } from './printed-driver.js';
import type { Formulation } from './problem.js';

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

export const DEFAULT_DRIVER: DriverName = 'mrr';

export function driverNamed(given: string): DriverName {
  const names = Object.keys(DRIVERS);
  const name = matchWord(given, names);
  if (name === undefined) throw new InputError(`there is no driver "${given}"; ${suggest(given, names)}`);
  return name as DriverName;
}
