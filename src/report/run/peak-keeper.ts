import type { Sample } from './replay-data.js';

const MAX_STRETCHES = 256;

/** For each signal, the samples of one stretch of time in which it is lowest and highest. */
class Stretch {
  readonly #lowest: Sample[];
  readonly #highest: Sample[];

  constructor(first: Sample) {
    this.#lowest = first.values.map(() => first);
    this.#highest = [...this.#lowest];
  }

  get peaks(): Sample[] {
    return [...this.#lowest, ...this.#highest];
  }

  add(sample: Sample): void {
    for (let signal = 0; signal < sample.values.length; signal++) {
      const value = sample.values[signal];
      if (value === null) continue;
      if (value < (this.#lowest[signal].values[signal] ?? Infinity)) this.#lowest[signal] = sample;
      if (value > (this.#highest[signal].values[signal] ?? -Infinity)) this.#highest[signal] = sample;
    }
  }
}

/** Keeps the peaks of a run of any length in bounded memory: when it is full, stretches merge in pairs. */
export class PeakKeeper {
  #stretches: Stretch[] = [];
  #samplesPerStretch = 1;
  #count = 0;

  /** In no order, and with repeats. */
  get peaks(): Sample[] {
    return this.#stretches.flatMap((stretch) => stretch.peaks);
  }

  add(sample: Sample): void {
    if (this.#count === MAX_STRETCHES * this.#samplesPerStretch) this.#mergePairs();
    if (this.#count % this.#samplesPerStretch === 0) this.#stretches.push(new Stretch(sample));
    else this.#stretches[this.#stretches.length - 1].add(sample);
    this.#count++;
  }

  #mergePairs(): void {
    const merged = this.#stretches.filter((_, index) => index % 2 === 0);
    merged.forEach((stretch, index) => {
      for (const peak of this.#stretches[2 * index + 1].peaks) stretch.add(peak);
    });
    this.#stretches = merged;
    this.#samplesPerStretch *= 2;
  }
}
