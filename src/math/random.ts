import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';

/** Seeded random numbers, the same on every machine. */
export class Random {
  readonly #generator: RandomGenerator;

  constructor(seed: number) {
    // The twister mixes its seed, so seeds 1, 2, 3 give unrelated streams from the first draw.
    this.#generator = mersenne(seed);
  }

  uniform(low = 0, high = 1): number {
    return low + (high - low) * uniformFloat64(this.#generator);
  }

  /** Standard normal, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
