// Mutation tests of the CAN gateway's safety rules, by mutmut, on a copy in out/mutation/gateway.

import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { packageFile } from '../src/input/package-files.js';
import { CAN_PYTHON } from '../src/simulator/can/gateway.js';
import { pythonEnvironment } from '../src/simulator/link/python-environment.js';

const MODULES = ['supervisor', 'limits', 'plausibility', 'controlled_stop', 'stop_path'];
const TESTS = ['supervisor', 'limits', 'plausibility', 'stop_path'];

const list = (items: string[]): string => items.map((item) => `\n    ${item}`).join('');

/** Prints each module's tally, and returns the least share that was killed, in per cent. */
export async function mutateGateway(): Promise<number> {
  const cwd = packageFile('out/mutation/gateway');
  rmSync(cwd, { recursive: true, force: true });
  for (const folder of ['src', 'tests'])
    cpSync(packageFile(`python-shim/${folder}`), join(cwd, folder), { recursive: true });
  const settings = [
    '[mutmut]',
    'source_paths=src',
    `only_mutate=${list(MODULES.map((name) => `src/cilqr_shim/gateway/${name}.py`))}`,
    `pytest_add_cli_args_test_selection=${list(TESTS.map((name) => `tests/gateway/test_${name}.py`))}`,
  ];
  writeFileSync(join(cwd, 'setup.cfg'), `${settings.join('\n')}\n`);

  const python = await pythonEnvironment({ ...CAN_PYTHON, extras: ['can', 'test', 'mutation'] });
  const mutmut = (...args: string[]) => execa(python, ['-m', 'mutmut', ...args], { cwd, lines: true });
  await mutmut('run');
  const { stdout } = await mutmut('results', '--all=true');
  const shares = MODULES.map((name) => {
    const mutants = stdout.filter((line) => line.includes(`.${name}.`));
    const alive = mutants.filter((line) => !/: (killed|timeout)$/.test(line));
    console.log(
      [`${name}: ${mutants.length - alive.length} of ${mutants.length} killed`, ...alive].join('\n'),
    );
    return 100 * (1 - alive.length / mutants.length);
  });
  console.log(`To see one: cd ${cwd} && ${python} -m mutmut show NAME`);
  return Math.min(...shares);
}
