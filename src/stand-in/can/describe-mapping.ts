import { execa } from 'execa';
import { InputError, SimulatorError } from '../../input/errors.js';
import { packageVariables } from '../../simulator/link/python-environment.js';
import type { Description } from './description.js';

const BAD_INPUT = 2;

/** `python` is an interpreter that has the `can` extra. `dbc` replaces the one that the mapping names. */
export async function describeMapping(python: string, mapping: string, dbc?: string): Promise<Description> {
  const args = ['-m', 'cilqr_shim.describe', mapping, ...(dbc ? [dbc] : [])];
  const options = { env: packageVariables(), reject: false };
  const { failed, exitCode, stdout, stderr, shortMessage } = await execa(python, args, options);
  if (exitCode === BAD_INPUT) throw new InputError(stderr);
  if (!failed) return JSON.parse(stdout);
  throw new SimulatorError(
    `${python} could not read the mapping: ${stderr?.split('\n').at(-1) || shortMessage}`,
  );
}
