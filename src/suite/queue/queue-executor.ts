import { resolve } from 'node:path';
import { InputError } from '../../input/errors.js';
import { draftOfCase } from '../cases/case-draft.js';
import { cachedDisk, filesIn, RecordingFiles } from '../inputs.js';
import type { Bundle, Executor, Job, Outcome } from '../job.js';
import { failedOutcome } from '../run-case.js';
import { CONNECT_TIMEOUT, type Connection, connect, type Log, queueName } from './connection.js';
import { BEAT, Exchange } from './exchange.js';
import { storeReply } from './reply.js';
import { type Request, writeRequest } from './request.js';
import { farmNote, liveWorkers } from './roster.js';
import { Slots } from './slots.js';

export interface QueueTimeouts {
  /** For Redis to answer at the start, ms. */
  readonly connectTimeout?: number;
  /** For Redis to come back later on, ms. */
  readonly outageTimeout?: number;
}

const OUTAGE_TIMEOUT = 120_000; // ms
const LEAST_WINDOW = 4;
const MOST_WINDOW = 4096;

class QueueExecutor implements Executor {
  readonly capacity = MOST_WINDOW;
  readonly #connection: Connection;
  readonly #log: Log;
  readonly #exchange: Exchange;
  readonly #disk = cachedDisk();
  /** Only twice what the farm can run is in Redis at once. That bounds its memory, and lets suites take turns. */
  readonly #window = new Slots(LEAST_WINDOW);
  #watch: NodeJS.Timeout | undefined;
  #note: string | undefined;
  #closed = false;

  constructor(connection: Connection, log: Log, outageTimeout: number) {
    this.#connection = connection;
    this.#log = log;
    this.#exchange = new Exchange(connection, outageTimeout);
  }

  run(job: Job, folder: string, bundle?: Bundle): Promise<Outcome> {
    const queue = queueName(job.options.driverDigest);
    this.#watch ??= setInterval(() => this.#survey(queue).catch(() => {}), BEAT).unref();
    return this.#window.holding(1, async () => {
      if (this.#closed) throw new Error('The queue is closed.');
      const files = new RecordingFiles(bundle ? filesIn(bundle) : this.#disk);
      let request: Request;
      try {
        // A relative path would be resolved against the worker's own folder.
        const entry = bundle ? job.case : { ...job.case, file: resolve(job.case.file) };
        const { duration, ego, ignoreControllers } = job.options;
        const draft = draftOfCase(entry, { files, duration, ego, ignoreControllers });
        if (!draft.town) draft.build();
        request = await writeRequest(this.#exchange.suite, {
          job: { ...job, case: entry },
          bundle: files.bundle(),
        });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return failedOutcome(job, folder, 'input', error.message);
      }
      const reply = await this.#exchange.ask(queue, request);
      return { result: await storeReply(reply, job, folder), inputs: files.digests() };
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#watch);
    await this.#exchange.close();
  }

  /** A failure is left for the exchange to report, which meets it too. */
  async #survey(queue: string): Promise<void> {
    const { redis, label } = this.#connection;
    if (redis.status !== 'ready') return;
    const workers = await liveWorkers(redis);
    const able = workers.filter(({ queues }) => queues.includes(queue));
    this.#window.resize(Math.max(LEAST_WINDOW, 2 * able.reduce((sum, { capacity }) => sum + capacity, 0)));
    const note = farmNote(workers, queue, label);
    if (note !== undefined && note !== this.#note) this.#log(note);
    this.#note = note;
  }
}

/** Runs jobs on the `cilqr worker` processes that share the Redis at `url`. */
export async function queueExecutor(
  url: string,
  log: Log,
  { connectTimeout = CONNECT_TIMEOUT, outageTimeout = OUTAGE_TIMEOUT }: QueueTimeouts = {},
): Promise<Executor> {
  return new QueueExecutor(await connect(url, log, connectTimeout), log, outageTimeout);
}
