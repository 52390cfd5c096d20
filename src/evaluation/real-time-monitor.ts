import type { Tick } from '../loop/tick.js';
import type { RunResult } from './result.js';
import { Timings } from './timings.js';

/** Sums up the timing that a real-time simulator attaches to its frames. */
export class RealTimeMonitor {
  /** Made on the first timed tick, since a suite of simulated runs would never use them. */
  #timings: Record<'jitter' | 'latency' | 'delay', Timings> | undefined;
  #ticks = 0;
  #missedDeadlines = 0;

  observe({ timing, commandDelay = 0 }: Tick): void {
    if (!timing) return;
    this.#timings ??= { jitter: new Timings(), latency: new Timings(), delay: new Timings() };
    this.#timings.jitter.record(1000 * timing.jitter);
    this.#timings.latency.record(1000 * timing.latency);
    this.#timings.delay.record(1000 * commandDelay);
    this.#ticks++;
    if (timing.missedDeadline) this.#missedDeadlines++;
  }

  figures(): Pick<RunResult, 'realTime'> {
    if (!this.#timings) return {};
    const { jitter, latency, delay } = this.#timings;
    return {
      realTime: {
        ticks: this.#ticks,
        missedDeadlines: this.#missedDeadlines,
        periodJitterMs: jitter.percentiles(),
        feedbackToCommandMs: latency.percentiles(),
        commandDelayMs: delay.percentiles(),
      },
    };
  }
}
