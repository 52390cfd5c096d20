// Sorts the test files by their names and what they import, so that no list of them has to be kept.

import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageFile } from '../../src/input/package-files.js';

/** Mocks and stubs would outlast their file in a shared worker, and so would the solver's one memory. */
const NEEDS_OWN_WORKER = /\bvi\.(mock|doMock|spyOn|stub\w+|useFakeTimers)\(|\/wasm\/instance\.js'/;
const REACHES_OUTSIDE =
  /from '(execa|node:child_process|playwright-core|.*\/(python-environment|outside-data)\.js)'/;

/** The text of a file, and of the tests' own helpers that it imports, however indirectly. */
function textWithHelpers(path, seen = new Set()) {
  if (seen.has(path) || !path.startsWith(packageFile('test'))) return '';
  seen.add(path);
  const text = readFileSync(path, 'utf8');
  const imports = [...text.matchAll(/^(?:import .*|\}) from '(\..*)\.js';$/gm)];
  return text + imports.map(([, name]) => textWithHelpers(join(dirname(path), `${name}.ts`), seen)).join('');
}

function kindOf(file) {
  if (file.endsWith('.real-time.test.ts')) return 'real-time';
  const text = textWithHelpers(packageFile(file));
  if (NEEDS_OWN_WORKER.test(text)) return 'isolated';
  return file.endsWith('.long.test.ts') || REACHES_OUTSIDE.test(text) ? 'long' : 'quick';
}

/** Paths from the repository's root. Every test file is of exactly one kind. */
export function testFiles(kind) {
  return readdirSync(packageFile('test'), { recursive: true })
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => `test/${name.replaceAll('\\', '/')}`)
    .filter((file) => kindOf(file) === kind);
}
