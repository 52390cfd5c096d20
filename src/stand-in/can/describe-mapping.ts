import { execa } from 'execa';
import { packageVariables } from '../../simulator/link/python-environment.js';
import { throwIfFailed } from '../../simulator/link/python-failure.js';
import type { Description } from './description.js';

/** `python` is an interpreter that has the `can` extra. `dbc` replaces the one that the mapping names. */
export async function describeMapping(python: string, mapping: string, dbc?: string): Promise<Description> {
  const args = ['-m', 'cilqr_shim.describe', mapping, ...(dbc ? [dbc] : [])];
  const outcome = await execa(python, args, { env: packageVariables(), reject: false });
  throwIfFailed(outcome, `${python} could not read the mapping`);
  return JSON.parse(outcome.stdout);
}
