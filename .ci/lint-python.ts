// ruff on all Python in the repository, and strict mypy on the package. Installs both on first use.
import { execa } from 'execa';
import { packageFile } from '../src/input/package-files.js';
import { pythonEnvironment } from '../src/simulator/link/python-environment.js';

const python = await pythonEnvironment({ extras: ['lint'], versions: ['3.13', '3.12', '3.11', '3.10'] });
for (const [folder, ...args] of [
  ['.', 'ruff', 'check'],
  ['.', 'ruff', 'format', '--check'],
  ['python-shim', 'mypy', '--cache-dir=../.mypy_cache'],
]) {
  const options = { cwd: packageFile(folder), stdio: 'inherit', reject: false } as const;
  if ((await execa(python, ['-m', ...args], options)).failed) process.exitCode = 1;
}
