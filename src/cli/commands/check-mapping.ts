import { execa } from 'execa';
import { printable } from '../../input/words.js';
import { canInterpreter } from '../../simulator/can/gateway.js';
import { mappingSource } from '../../simulator/can/mapping-source.js';
import { packageVariables } from '../../simulator/link/python-environment.js';
import { throwIfFailed } from '../../simulator/link/python-failure.js';
import { EXIT } from '../exit-status.js';

export interface CheckMappingOptions {
  readonly dbc?: string;
  readonly python?: string;
  readonly json?: boolean;
}

export async function checkMapping(given: string, options: CheckMappingOptions): Promise<number> {
  const { mapping, dbc } = mappingSource({ mapping: given, dbc: options.dbc });
  const python = await canInterpreter(options.python, console.error);
  const args = [mapping, dbc, options.json && '--json'].filter((each) => typeof each === 'string');
  const outcome = await execa(python, ['-m', 'cilqr_shim.check', ...args], {
    env: packageVariables(),
    reject: false,
  });
  throwIfFailed(outcome, `${python} could not check the mapping`);
  console.log(outcome.stdout.split('\n').map(printable).join('\n'));
  return EXIT.passed;
}
