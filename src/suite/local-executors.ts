import { randomUUID } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import { BroadcastChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { DriverSpec } from '../driver/process/driver-spec.js';
import { messageOf } from '../input/errors.js';
import { packageFile } from '../input/package-files.js';
import { OutputError } from '../report/output-files.js';
import { cachedDisk, filesIn } from './inputs.js';
import { type Executor, THREAD_DIED } from './job.js';
import { failedOutcome, runCase, type Workplace } from './run-case.js';
import type { ThreadAnswer, ThreadData, ThreadTask } from './thread.js';

/** One case at a time in this thread, for a simulator of which there is only one. */
export function inlineExecutor({ host, userDriver }: Omit<Workplace, 'signal'>): Executor {
  const disk = cachedDisk();
  const closing = new AbortController();
  let running: Promise<unknown> = Promise.resolve();
  return {
    capacity: 1,
    run(job, folder, bundle) {
      const outcome = runCase(job, folder, bundle ? filesIn(bundle) : disk, {
        host,
        userDriver,
        signal: closing.signal,
      });
      running = outcome.catch(() => {});
      return outcome;
    },
    async close() {
      closing.abort();
      await running;
      await userDriver?.close();
      await host.close();
    },
  };
}

/** The young generation outlasts a short case, so the ticks held back for its replay never reach the old one. */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 96, maxOldGenerationSizeMb: 2048 };

const CLOSING_TIME = 3000; // ms

/** Has each thread end its driver's process, and waits for their word. */
async function closeDrivers(name: string, threads: number): Promise<void> {
  const channel = new BroadcastChannel(name);
  let timer: NodeJS.Timeout | undefined;
  let open = threads;
  await new Promise<void>((resolve) => {
    timer = setTimeout(resolve, threads > 0 ? CLOSING_TIME : 0);
    channel.onmessage = () => --open === 0 && resolve();
    channel.postMessage('close');
  });
  clearTimeout(timer);
  channel.close();
}

/** The built-in simulator on `threads` threads. A thread that dies is replaced, and fails its own case only. */
export function threadExecutor(threads: number, driver?: DriverSpec): Executor {
  const workerData: ThreadData = driver && { driver, channel: randomUUID() };
  const pool = new Piscina<ThreadTask, ThreadAnswer>({
    filename: pathToFileURL(packageFile('dist/bundle/thread.js')).href,
    minThreads: 0,
    maxThreads: threads,
    // A thread that is ended cannot reap its driver's process.
    idleTimeout: driver ? Number.POSITIVE_INFINITY : 60_000,
    workerData,
    resourceLimits: HEAP_LIMITS,
    // With atomics, an idle thread would hear neither its driver nor the call to close it.
    atomics: 'disabled',
  });
  pool.on('error', () => {}); // A thread that dies between cases has harmed none.
  let closed = false;
  return {
    capacity: 2 * threads,
    async run(job, folder, bundle) {
      const answer = await pool.run({ job, folder, bundle }).catch((error: unknown) => {
        if (closed) throw error;
        return failedOutcome(job, folder, 'driver', `${THREAD_DIED}: ${messageOf(error)}`);
      });
      if (closed) throw new Error('The executor was closed.');
      if ('cannotWrite' in answer) throw new OutputError(answer.cannotWrite);
      return answer;
    },
    async close() {
      closed = true;
      if (workerData) await closeDrivers(workerData.channel, pool.threads.length);
      await pool.destroy();
    },
  };
}
