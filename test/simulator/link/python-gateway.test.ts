import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packageFile } from '../../../src/input/package-files.js';
import { CAN_PYTHON } from '../../../src/simulator/can/gateway.js';
import { packageVariables, pythonEnvironment } from '../../../src/simulator/link/python-environment.js';
import { noPython } from '../../support/can-python.js';
import { scratchFolder } from '../../support/scratch.js';

test.skipIf(noPython)("the CAN gateway's own tests pass, without carla", async () => {
  const python = await pythonEnvironment({ ...CAN_PYTHON, extras: ['can', 'test'] });
  const env = { ...packageVariables(), HYPOTHESIS_STORAGE_DIRECTORY: scratchFolder() };
  const options = { cwd: packageFile('python-shim'), env, reject: false };
  const { exitCode, stdout } = await execa(python, ['-m', 'pytest', '--quiet', 'tests/gateway'], options);
  expect(exitCode, stdout).toBe(0);
});
