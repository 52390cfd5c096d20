import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { ExecaError, execa } from 'execa';
import { messageOf, SimulatorError } from '../../input/errors.js';
import { packageFile } from '../../input/package-files.js';

export interface PythonNeeds {
  /** Extras of the Python package; each is a file in python-shim/requirements. */
  readonly extras: readonly string[];
  /** The versions that those extras have wheels for, such as "3.12", best first. */
  readonly versions: readonly string[];
}

interface InstallOptions {
  readonly signal?: AbortSignal;
  readonly onInstall?: (folder: string) => void;
  /** How a user names an interpreter of their own, for messages. */
  readonly ownOption?: string;
}

const UNFINISHED = 'unfinished-';
const ABANDONED_AFTER = 86_400_000; // ms
/** For asking an interpreter what it is; the time-out is in ms. */
const PROBE = { reject: false, timeout: 30_000, killSignal: 'SIGKILL' } as const;
/** Keeps the working folder and PYTHONPATH away from Python: pip leaves out whatever it finds there. */
const ISOLATED = '-I';
const DESCRIBE_SELF = 'import sys; print("%d.%d" % sys.version_info[:2]); print(sys.executable)';

function cacheFolder(): string {
  const { CILQR_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return resolve(CILQR_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'cilqr'));
}

function interpreterIn(environment: string): string {
  return join(environment, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
}

/** Variables that let any interpreter run `cilqr_shim` from where it ships, so that no copy can go stale. */
export function packageVariables(): Record<string, string> {
  return {
    PYTHONPATH: [packageFile('python-shim/src'), process.env.PYTHONPATH].filter(Boolean).join(delimiter),
    PYTHONDONTWRITEBYTECODE: '1',
    // From Python 3.11, this keeps a can.py or carla.py in the working folder from hiding the library.
    PYTHONSAFEPATH: '1',
  };
}

/** The first Python on PATH that has one of the versions. */
export async function findPython(
  versions: readonly string[],
): Promise<{ version: string; path: string } | undefined> {
  for (const name of ['python3', 'python', ...versions.map((version) => `python${version}`)]) {
    const { failed, stdout } = await execa(name, ['-c', DESCRIBE_SELF], { ...PROBE, lines: true });
    if (!failed && versions.includes(stdout[0])) return { version: stdout[0], path: stdout[1] };
  }
  return undefined;
}

/** The interpreter that `--python` names, if it runs. */
export async function ownInterpreter(python: string): Promise<string> {
  if (!(await execa(python, ['--version'], PROBE)).failed) return python;
  throw new SimulatorError(`--python ${python} does not run. Give the path of a Python interpreter.`);
}

async function removeAbandoned(cache: string): Promise<void> {
  for (const name of await readdir(cache)) {
    if (!name.startsWith(UNFINISHED)) continue;
    const path = join(cache, name);
    const found = await stat(path).catch(() => undefined);
    if (found && Date.now() - found.mtimeMs > ABANDONED_AFTER)
      await rm(path, { recursive: true, force: true });
  }
}

/** Built aside and then renamed, so that a folder with the final name is always complete. */
async function install(python: string, files: string[], target: string, signal?: AbortSignal): Promise<void> {
  const cache = cacheFolder();
  await mkdir(cache, { recursive: true });
  await removeAbandoned(cache);
  const draft = await mkdtemp(join(cache, UNFINISHED));
  const run = execa({ cancelSignal: signal, env: { PIP_DISABLE_PIP_VERSION_CHECK: '1' }, all: true });
  const requirements = files.flatMap((file) => ['--requirement', file]);
  try {
    await run(python, [ISOLATED, '-m', 'venv', draft]);
    await run(interpreterIn(draft), [ISOLATED, '-m', 'pip', 'install', '--quiet', ...requirements]);
    await rename(draft, target).catch((error) => {
      const anotherProcessWon = existsSync(interpreterIn(target));
      if (!anotherProcessWon) throw error;
    });
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** An interpreter with the package's dependencies, made in the user's cache on first use. */
export async function pythonEnvironment(
  { extras, versions }: PythonNeeds,
  { signal, onInstall, ownOption = '--python' }: InstallOptions = {},
): Promise<string> {
  const python = await findPython(versions);
  if (!python) {
    throw new SimulatorError(
      `None of Python ${versions.join(', ')} is on PATH. Install one, or name an interpreter with ${ownOption}.`,
    );
  }
  const files = ['base', ...extras].map((name) => packageFile(`python-shim/requirements/${name}.txt`));
  const ingredients = [python.path, ...files.map((file) => readFileSync(file, 'utf8'))];
  const key = createHash('sha256').update(JSON.stringify(ingredients)).digest('hex').slice(0, 12);
  const folder = join(cacheFolder(), [`python${python.version}`, ...extras, key].join('-'));
  if (existsSync(interpreterIn(folder))) return interpreterIn(folder);

  onInstall?.(folder);
  try {
    await install(python.path, files, folder, signal);
  } catch (error) {
    const said = error instanceof ExecaError && error.all ? String(error.all) : messageOf(error);
    throw new SimulatorError(
      `Could not make a Python environment in ${folder}: ${said.trim().split('\n').slice(-3).join(' ')} ` +
        'It needs the venv module, a package index and a writable folder (CILQR_CACHE); ' +
        `or name an interpreter of your own with ${ownOption}.`,
    );
  }
  return interpreterIn(folder);
}
