import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';
import type * as z from 'zod';
import { ProcessGroup, type Program } from '../../driver/process/process-group.js';
import { SimulatorError, show } from '../../input/errors.js';
import { packageVariables, pythonEnvironment } from '../link/python-environment.js';

export const SUMO_PYTHON = { extras: ['sumo'], versions: ['3.13', '3.12', '3.11', '3.10', '3.14'] };
const OWN_PYTHON = 'CILQR_SUMO_PYTHON';
const KEPT_OUTPUT = 2000; // characters
const PATIENCE = 500; // ms for it to end by itself

/** Python with these arguments and SUMO's packages, which are installed on first use. */
export async function sumoProgram(args: readonly string[], signal?: AbortSignal): Promise<Program> {
  const onInstall = (folder: string): void => console.error(`Installing SUMO (800 MB) in ${folder}, once.`);
  const file =
    process.env[OWN_PYTHON] ||
    (await pythonEnvironment(SUMO_PYTHON, { signal, onInstall, ownOption: OWN_PYTHON }));
  return { file, args, env: { ...process.env, ...packageVariables() } };
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** SUMO in a process of its own, behind its standard input and output. One question at a time. */
export class SumoProcess {
  readonly #group: ProcessGroup;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #lines: AsyncIterator<string>;
  readonly #signal: AbortSignal | undefined;
  readonly #drained: Promise<void>;
  #complaints = '';

  constructor(program: Program, signal?: AbortSignal) {
    this.#group = new ProcessGroup(program, 'pipe');
    this.#child = this.#group.leader as ChildProcessWithoutNullStreams;
    this.#signal = signal;
    const { stdin, stdout, stderr } = this.#child;
    // A broken pipe shows as the answer that does not come.
    stdin.on('error', () => {});
    stderr.on('data', (chunk) => {
      this.#complaints = (this.#complaints + chunk).slice(-KEPT_OUTPUT);
    });
    this.#drained = new Promise((resolve) => stderr.once('close', resolve));
    this.#lines = createInterface(stdout)[Symbol.asyncIterator]();
  }

  /** It works on this while the caller does something else. */
  ask(request: object): void {
    this.#child.stdin.write(`${JSON.stringify(request)}\n`);
  }

  /** Waits for up to `timeout` s. `when` is for messages, such as "at 3.00 s". */
  async answer<Reply>(schema: z.ZodType<Reply>, timeout: number, when: string): Promise<Reply> {
    const line = await this.#nextLine(timeout, when);
    const reply = schema.safeParse(parsed(line));
    if (reply.success) return reply.data;
    throw new SimulatorError(`SUMO's answer ${when} makes no sense: ${show(line)}.`);
  }

  async stop(): Promise<void> {
    this.#child.stdin.end();
    await this.#group.stop(PATIENCE);
  }

  #nextLine(timeout: number, when: string): Promise<string> {
    const signal = this.#signal;
    let timer: NodeJS.Timeout;
    let interrupt: () => void;
    return new Promise<string>((resolve, reject) => {
      const fail = (problem: string): void => reject(new SimulatorError(problem));
      const silence = `SUMO gave no answer for ${timeout} s ${when}. If it is merely slow, raise background.sumo.timeout.`;
      timer = setTimeout(fail, 1000 * timeout, silence);
      interrupt = () => fail('Interrupted.');
      signal?.addEventListener('abort', interrupt);
      if (signal?.aborted) interrupt();
      this.#lines
        .next()
        .then(async ({ done, value }) => (done ? fail(await this.#death(when)) : resolve(value)), reject);
    }).finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', interrupt);
    });
  }

  async #death(when: string): Promise<string> {
    const [how] = await Promise.all([this.#group.ended, this.#drained]);
    const lastWords = this.#complaints.trim().split('\n').at(-1);
    const cure = lastWords?.includes('No module named')
      ? ` Install eclipse-sumo and libsumo there, or unset ${OWN_PYTHON}.`
      : '';
    return `SUMO ended ${how}, ${when}${lastWords ? `: ${lastWords}` : ''}.${cure}`;
  }
}
