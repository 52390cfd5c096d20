import { CARLA_PYTHON, platformWithoutWheel } from '../../src/simulator/carla/client-wheel.js';
import { findPython, pythonEnvironment } from '../../src/simulator/link/python-environment.js';

/** false, or the reason to skip. A failed install is no such reason: it fails the test. */
export const noCarlaWheel =
  platformWithoutWheel() ??
  ((await findPython(CARLA_PYTHON.versions)) ? false : `no Python ${CARLA_PYTHON.versions.join(', ')}`);

let made: Promise<string> | undefined;

/** Path of an interpreter that has the real `carla` client. */
export function carlaPython(): Promise<string> {
  made ??= pythonEnvironment(CARLA_PYTHON);
  return made;
}
