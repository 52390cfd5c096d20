import { createHistogram } from 'node:perf_hooks';
import type { Percentiles } from './result.js';

const UNITS_PER_MS = 1e4;

/** Percentiles of durations in constant memory, to two significant figures. */
export class Timings {
  readonly #histogram = createHistogram({ figures: 2 });

  record(milliseconds: number): void {
    this.#histogram.record(Math.max(1, Math.round(milliseconds * UNITS_PER_MS)));
  }

  percentiles(): Percentiles {
    const histogram = this.#histogram;
    if (histogram.count === 0) return { p50: 0, p99: 0, max: 0 };
    const at = (percent: number): number => histogram.percentile(percent) / UNITS_PER_MS;
    return { p50: at(50), p99: at(99), max: at(100) };
  }
}
