import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { type Job as BullJob, DelayedError, WaitingError, Worker } from 'bullmq';
import * as z from 'zod';
import { packageVersion } from '../../input/package-files.js';
import type { Executor } from '../job.js';
import { type Answer, answerRequest, refusal } from './answer.js';
import { type Connection, KEYS, LEASE, type Log, PREFIX, parting, queueName } from './connection.js';
import { type Request, requestSchema } from './request.js';
import { announce, liveWorkers, type Member, withdraw } from './roster.js';
import { Slots } from './slots.js';

export interface WorkerSetup {
  readonly connection: Connection;
  readonly executor: Executor;
  readonly simulator: string;
  /** Of the user's driver that the executor has loaded. */
  readonly driverDigest?: string;
  /** A worker that is silent for this long is taken to be dead, ms. */
  readonly lockTimeout: number;
  readonly log: Log;
}

/** A case is given up once this many workers have died while running nothing else. */
export const MOST_DEATHS = 3;
/** After this many failures in a row, other workers stop counting on this simulator. */
const FAILURES_UNTIL_DOWN = 3;
/** A worker rests after its simulator fails, twice as long each time, ms. */
const REST = { first: 250, longest: 60_000 };
const RETRY_DELAY = 500; // ms
const LONGEST_RENEWAL = 1000; // ms

/** What workers note on a job for each other, as its progress. */
const historySchema = z
  .object({
    /** Runs that had a worker to themselves and never ended. */
    deaths: z.int(),
    /** The workers whose simulator failed on it. */
    failedOn: z.array(z.string()),
  })
  .catch({ deaths: 0, failedOn: [] });

type Delivery = BullJob<unknown>;

/** Takes jobs from Redis, runs them on its executor, and sends back what came of each. */
export class QueueWorker {
  readonly #id = randomUUID();
  readonly #setup: WorkerSetup;
  readonly #queues: string[];
  /** Shared by the queues, each of which would fill the executor by itself. */
  readonly #slots: Slots;
  readonly #stopping = new AbortController();
  #takers: Worker[] = [];
  #failures = 0;
  #rest: NodeJS.Timeout | undefined;
  #fault: unknown;

  constructor(setup: WorkerSetup) {
    this.#setup = setup;
    this.#queues = [...new Set([queueName(), queueName(setup.driverDigest)])];
    this.#slots = new Slots(setup.executor.capacity);
  }

  /** Works until `signal` aborts. Then hands its jobs back, and closes the executor and the connection. */
  async serve(signal: AbortSignal): Promise<void> {
    const { connection, executor, lockTimeout } = this.#setup;
    const { redis } = connection;
    const stopped = once(this.#stopping.signal, 'abort');
    if (signal.aborted) this.#stopping.abort();
    signal.addEventListener('abort', () => this.#stopping.abort(), { once: true });
    const renew = (): void => {
      if (redis.status === 'ready') announce(redis, this.#member(), lockTimeout).catch(this.#report);
    };
    renew();
    const renewal = setInterval(renew, Math.min(lockTimeout / 4, LONGEST_RENEWAL));
    this.#takers = this.#queues.map((name) => this.#taker(name));

    await stopped;
    clearInterval(renewal);
    clearTimeout(this.#rest);
    const reachable = redis.status === 'ready';
    const closed = Promise.all(this.#takers.map((taker) => taker.close(!reachable)));
    await executor.close();
    await parting(reachable ? Promise.all([closed, withdraw(redis, this.#id)]) : closed);
    redis.disconnect();
    if (this.#fault) throw this.#fault;
  }

  #member(): Member {
    return {
      id: this.#id,
      host: hostname(),
      cilqr: packageVersion(),
      simulator: this.#setup.simulator,
      queues: this.#queues,
      capacity: this.#setup.executor.capacity,
      down: this.#failures >= FAILURES_UNTIL_DOWN,
    };
  }

  #taker(queue: string): Worker {
    const { connection, executor, lockTimeout } = this.#setup;
    return new Worker(queue, (delivery) => this.#take(delivery), {
      connection: connection.redis,
      prefix: PREFIX,
      concurrency: executor.capacity,
      lockDuration: lockTimeout,
      stalledInterval: Math.ceil(lockTimeout / 4),
      runRetryDelay: RETRY_DELAY,
      // BullMQ's own limit would fail the jobs that merely shared a worker with a deadly one.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    }).on('error', this.#report);
  }

  /** The connection reports its own outages, and a lost lock only means that the case runs again. */
  readonly #report = (error: NodeJS.ErrnoException): void => {
    const expected = error.code !== undefined || /\block\b|Connection is closed/.test(error.message);
    if (!expected) this.#setup.log(`Redis: ${error.message}`);
  };

  async #take(delivery: Delivery): Promise<void> {
    const { connection, executor, log } = this.#setup;
    const { redis } = connection;
    const request = requestSchema.safeParse(delivery.data).data;
    if (!request) return log('Dropped a job that is not from `cilqr suite`.');
    // Its coordinator is gone. Should that only be paused, it will send the job again.
    if (!(await redis.exists(KEYS.lease(request.suite)))) return;
    const { failedOn } = historySchema.parse(delivery.progress);
    if (failedOn.includes(this.#id) && (await this.#othersMayDoBetter(delivery, failedOn))) {
      await delivery.moveToDelayed(Date.now() + RETRY_DELAY, delivery.token);
      throw new DelayedError();
    }

    // A job whose worker died runs alone, so that another death can be laid at its door.
    const alone = delivery.stalledCounter > 0;
    const answer = await this.#slots.holding(alone ? executor.capacity : 1, () =>
      this.#run(delivery, request, alone),
    );
    if (!answer) return this.#handBack(delivery);
    if (answer.error === 'simulator' && (await this.#othersMayDoBetter(delivery, failedOn))) {
      log(`Left to another worker: ${answer.account}`);
      await delivery.updateProgress({ deaths: 0, failedOn: [...failedOn, this.#id] });
      return this.#handBack(delivery);
    }
    const replies = KEYS.replies(request.suite);
    await redis.multi().rpush(replies, answer.reply).pexpire(replies, LEASE).exec();
    log(answer.account);
  }

  /** Undefined if the worker is stopping. */
  async #run(delivery: Delivery, request: Request, alone: boolean): Promise<Answer | undefined> {
    const { signal } = this.#stopping;
    if (signal.aborted) return undefined;
    const id = String(delivery.id);
    const history = historySchema.parse(delivery.progress);
    if (history.deaths >= MOST_DEATHS) {
      const reason = `${MOST_DEATHS} workers died while running this case alone; run it without --queue to see why.`;
      return { ...refusal(id, 'simulator', reason), error: undefined };
    }
    // Noted beforehand, since a dead worker can note nothing.
    if (alone) await delivery.updateProgress({ ...history, deaths: history.deaths + 1 });
    const answer = await answerRequest(id, request, this.#setup.executor).catch((fault: unknown) => {
      this.#fault ??= fault;
      this.#stopping.abort();
    });
    if (alone) await delivery.updateProgress(history);
    if (!answer || signal.aborted) return undefined;
    if (answer.error === 'simulator') this.#restAfterFailure();
    else if (answer.error !== 'input') this.#failures = 0;
    return answer;
  }

  async #handBack(delivery: Delivery): Promise<never> {
    await delivery.moveToWait(delivery.token);
    throw new WaitingError();
  }

  /** Whether a worker with a working simulator has yet to try this job. */
  async #othersMayDoBetter({ queueName: queue }: Delivery, failedOn: readonly string[]): Promise<boolean> {
    const workers = await liveWorkers(this.#setup.connection.redis);
    return workers.some(
      ({ id, queues, down }) => id !== this.#id && !down && queues.includes(queue) && !failedOn.includes(id),
    );
  }

  /** A dead simulator fails at once, and would otherwise take more jobs than any live one. */
  #restAfterFailure(): void {
    const rest = Math.min(REST.first * 2 ** this.#failures++, REST.longest);
    for (const taker of this.#takers) void taker.pause(true);
    clearTimeout(this.#rest);
    this.#rest = setTimeout(() => {
      for (const taker of this.#takers) void taker.resume();
    }, rest);
  }
}
