import type { RunResult } from '../../evaluation/result.js';
import type { Tick } from '../../loop/tick.js';
import type { Road } from '../../road/road.js';
import { McapFile } from './mcap-file.js';
import { TickMessages } from './tick-messages.js';

/**
 * Queues ticks for the asynchronous writer. Once started, the writer waits only for microtasks, so the queue
 * is empty whenever the loop has yielded a turn, however slow the disk.
 */
export class McapRecorder {
  readonly #file: McapFile;
  readonly #messages: TickMessages;
  #queue: Promise<void> = Promise.resolve();
  #failure: unknown;
  #stopped = false;

  constructor(path: string, road: Road) {
    this.#file = new McapFile(path);
    this.#messages = new TickMessages(road);
    this.#enqueue(() => this.#file.start());
  }

  /** Throws if an earlier tick could not be written. */
  record(tick: Tick, clearance: number | null): void {
    if (this.#failure) throw this.#failure;
    this.#enqueue(async () => {
      for (const message of this.#messages.of(tick, clearance)) await this.#file.add(tick.time, message);
    });
  }

  async finish(result: RunResult): Promise<void> {
    await this.#queue;
    if (this.#failure) throw this.#failure;
    await this.#file.end(result);
  }

  /** Drops the queued ticks. Nothing is written after this resolves. */
  abandon(): Promise<void> {
    this.#stopped = true;
    return this.#queue;
  }

  #enqueue(write: () => Promise<void>): void {
    this.#queue = this.#queue
      .then(() => (this.#stopped ? undefined : write()))
      .catch((error: unknown) => {
        this.#failure = error;
        this.#stopped = true;
      });
  }
}
