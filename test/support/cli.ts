import { execa } from 'execa';
import { packageFile } from '../../src/input/package-files.js';

/** The built command in a process of its own. */
export function cilqr(args, { env, ...options } = {}) {
  return execa(process.execPath, [packageFile('dist/cli/main.js'), ...args], {
    reject: false,
    // Node reads extra certificates at every start, and no test of the command uses them.
    env: { NODE_EXTRA_CA_CERTS: undefined, ...env },
    ...options,
  });
}
