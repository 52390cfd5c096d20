import { InputError } from '../input/errors.js';
import { type CheckedDriver, checked, type NamedDriver } from './checked-driver.js';

export const NO_AUTOPILOT = "it is CARLA's Traffic Manager, which drives only in a run with --sim carla";

/** The simulator drives the ego itself, so there is no driver to make. */
export const AUTOPILOT: NamedDriver = {
  name: 'autopilot',
  create() {
    throw new InputError(NO_AUTOPILOT, { file: '--driver autopilot' });
  },
};

/** Fills the driver's seat in the loop while the autopilot drives. Its pedals go nowhere. */
export function passenger(): CheckedDriver {
  return checked({ plan: () => ({ throttle: 0, brake: 0, steer: 0 }), end() {} });
}
