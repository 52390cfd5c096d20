import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { packageFile } from '../../src/input/package-files.js';

/** The built command, as a user runs it. */
export function cilqr(args, options = {}) {
  return execa(process.execPath, [packageFile('dist/cli/main.js'), ...args], { reject: false, ...options });
}

/** Removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cilqr-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
