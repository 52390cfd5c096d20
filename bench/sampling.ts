// What the benchmarks that draw their own cases have in common.
import { Random } from '../dist/math/random.js';

const SEEDS_APART = 100_000;

/** The sensor of every figure that is "with noise". */
export const NOISE = {
  positionNoise: 0.2,
  velocityNoise: 0.3,
  headingNoise: 0.02,
  delay: 0.1,
  dropout: 0.05,
};

/** A case's own stream, so that it can be run alone. */
export function randomFor(seed: number, index: number): Random {
  return new Random(SEEDS_APART * seed + index);
}
