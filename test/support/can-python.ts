import { execa } from 'execa';
import { packageFile } from '../../src/input/package-files.js';
import { CAN_PYTHON } from '../../src/simulator/can/gateway.js';
import { findPython, pythonEnvironment } from '../../src/simulator/link/python-environment.js';

export const SHIPPED_DBC = packageFile('python-shim/src/cilqr_shim/gateway/cilqr.dbc');

export const noPython = (await findPython(CAN_PYTHON.versions)) ? false : 'no Python 3.10 or later';

/** What a script that uses python-can and cantools prints, as JSON. */
export async function askPython(script, ...args) {
  const { stdout } = await execa(await pythonEnvironment(CAN_PYTHON), [packageFile(script), ...args]);
  return JSON.parse(stdout);
}
