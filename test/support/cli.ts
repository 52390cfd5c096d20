import { execa } from 'execa';
import { packageFile } from '../../src/input/package-files.js';

/** The built command, as a user runs it. */
export function cilqr(args, options = {}) {
  return execa(process.execPath, [packageFile('dist/cli/main.js'), ...args], { reject: false, ...options });
}
