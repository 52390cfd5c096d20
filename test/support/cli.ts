import { execa } from 'execa';
import { packageFile } from '../../src/input/package-files.js';

/** The folder that bundle-command.ts writes. */
export const BUNDLE = '.test-bundle';

function commandIn(folder) {
  const main = packageFile(`${folder}/cli/main.js`);
  // Node reads extra certificates at every start, and no test of the command uses them.
  return (args, { env, ...options } = {}) =>
    execa(process.execPath, [main, ...args], {
      reject: false,
      env: { NODE_EXTRA_CA_CERTS: undefined, ...env },
      ...options,
    });
}

/** The built command in a process of its own, from the bundle. */
export const cilqr = commandIn(BUNDLE);

/** The same from dist, as it ships: for tests of what is loaded, and when. */
export const shippedCilqr = commandIn('dist');
