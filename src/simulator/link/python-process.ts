import { randomBytes } from 'node:crypto';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { SimulatorError } from '../../input/errors.js';
import { TOKEN_VARIABLE } from './link.js';
import { packageVariables } from './python-environment.js';

const STARTUP = 30_000; // ms
const USUAL_GRACE = 2; // s
const KEPT_OUTPUT = 2000; // characters

export interface PythonProcess {
  readonly url: string;
  readonly token: string;
  isRunning(): boolean;
  /** Asks the process to end, and kills it after `grace` seconds. */
  stop(grace?: number): Promise<void>;
}

/** Runs a module of the Python package that serves the link, on a free loopback port. */
export async function startPython(
  python: string,
  module: string,
  signal?: AbortSignal,
): Promise<PythonProcess> {
  const token = randomBytes(24).toString('hex');
  // Detached, so that Ctrl-C reaches the bridge alone. The process ends when its standard input closes.
  const child = execa(python, ['-m', module, '--port=0', '--exit-with-stdin'], {
    env: { ...packageVariables(), [TOKEN_VARIABLE]: token },
    detached: true,
    buffer: false,
    reject: false,
  });
  let running = true;
  let complaints = '';
  child.stderr?.on('data', (chunk) => {
    complaints = (complaints + chunk).slice(-KEPT_OUTPUT);
  });
  const ended = child.then(({ originalMessage, shortMessage }) => {
    running = false;
    return complaints.trim().split('\n').at(-1) || originalMessage || shortMessage || 'it ended at once';
  });

  async function stop(grace = USUAL_GRACE): Promise<void> {
    child.stdin?.end();
    const timer = setTimeout(() => child.kill('SIGKILL'), 1000 * grace);
    await ended;
    clearTimeout(timer);
  }

  const listening = new Promise<{ url: string }>((resolve) => {
    createInterface(child.stdout).on('line', (line) => {
      const url = /^Listening on (ws:\S+)/.exec(line)?.[1];
      if (url) resolve({ url });
    });
  });
  const late = sleep(STARTUP, `it was silent for ${STARTUP / 1000} s`, { signal, ref: false }).catch(
    () => 'interrupted',
  );
  const outcome = await Promise.race([listening, ended, late]);
  if (typeof outcome !== 'string') return { ...outcome, token, isRunning: () => running, stop };
  await stop();
  const lacksCure = outcome.includes('No module named') && !outcome.includes('pip install');
  const advice = lacksCure ? `. Run: ${python} -m pip install websockets msgpack` : '';
  throw new SimulatorError(`${python} could not run ${module}: ${outcome}${advice}`);
}
