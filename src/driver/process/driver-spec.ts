import { readFileSync, statSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { InputError } from '../../input/errors.js';
import { digestOf } from '../../input/files.js';
import { packageFile } from '../../input/package-files.js';
import type { DriverProgram } from './driver-link.js';

const EXEC = 'exec:';
const PYTHONS = process.platform === 'win32' ? ['python.exe', 'python3.exe'] : ['python3', 'python'];

/** A user's driver, as plain data that a thread can be given. It never comes from a job. */
export interface DriverSpec {
  /** As the user wrote it. */
  readonly given: string;
  /** As results give it. */
  readonly name: string;
  readonly program: DriverProgram;
  /** Absent for a command. */
  readonly path?: string;
  /** Of the driver's own file, not of what that imports; or of the command's text. */
  readonly digest: string;
}

export function isUserDriver(given: string): boolean {
  return given.startsWith(EXEC) || /[\\/.]/.test(given);
}

export function isPythonDriver(given: string | undefined): boolean {
  return given !== undefined && !given.startsWith(EXEC) && /\.py$/i.test(given);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The files that a driver is known to consist of: its own, or those that its command names. */
export function filesOfDriver(given: string): string[] {
  const words = given.slice(EXEC.length).match(/"[^"]*"|'[^']*'|[^\s;&|<>]+/g) ?? [];
  if (!isUserDriver(given)) return [];
  return (given.startsWith(EXEC) ? words.map((word) => word.replace(/^["']|["']$/g, '')) : [given]).filter(
    isFile,
  );
}

export function digestOfDriver(path: string, given: string): string {
  try {
    return digestOf(readFileSync(path));
  } catch {
    throw new InputError('there is no such driver module, or it cannot be read; check the path', {
      file: given,
    });
  }
}

/** Changes when a file that a command names does. What it redirects its output to is no part of it. */
export function digestOfFiles(given: string): string {
  return filesOfDriver(given.replace(/>\s*\S+/g, ''))
    .map((path) => digestOfDriver(path, given))
    .join();
}

/** The first folder on PATH that has any, so that an activated environment wins. */
function pythonOnPath(given: string): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = folders.flatMap((folder) => PYTHONS.map((name) => join(folder, name))).find(isFile);
  if (found) return resolve(found);
  throw new InputError('there is no Python on PATH; name one with --driver-python', { file: given });
}

/** A loader given to this process serves the module too. A script to evaluate, or a debugger's port, does not. */
function nodeOptions(): string[] {
  const evaluates = process.execArgv.some((word) => /^(-e|-p|-pe|--eval|--print|--input-type)\b/.test(word));
  return evaluates ? [] : process.execArgv.filter((word) => !word.startsWith('--inspect'));
}

export function driverSpec(given: string, python?: string): DriverSpec {
  if (given.startsWith(EXEC)) {
    const command = given.slice(EXEC.length).trim();
    if (!command) throw new InputError("give a command, such as 'exec:./planner'", { file: '--driver' });
    return { given, name: given, program: { file: command, args: [], shell: true }, digest: digestOf(given) };
  }
  const path = resolve(given);
  const digest = digestOfDriver(path, given);
  const program = isPythonDriver(given)
    ? {
        file: python ?? pythonOnPath(given),
        args: ['-u', packageFile('python-shim/driver/run_driver.py'), path],
      }
    : {
        file: process.execPath,
        args: [...nodeOptions(), packageFile('dist/bundle/run-module.js'), path],
        ownChannel: true,
      };
  return { given, name: basename(path), program, path, digest };
}
