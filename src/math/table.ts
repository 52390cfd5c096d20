import { lerp } from './scalar.js';

const NEARBY = 6; // knots that are tried in turn before a search

/** Index of the last of the ascending `knots` that is at most `x`; 0 when there is none. */
export function intervalOf(knots: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = knots.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (knots[middle] <= x) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Linear interpolation over ascending `knots`, constant beyond both ends. */
export function interpolate(knots: ArrayLike<number>, values: ArrayLike<number>, x: number): number {
  const i = intervalOf(knots, x);
  if (x <= knots[i] || i === knots.length - 1) return values[i];
  return lerp(values[i], values[i + 1], (x - knots[i]) / (knots[i + 1] - knots[i]));
}

/** `intervalOf` for lookups that mostly lie near the one before, as those along a road do. */
export class Knots {
  readonly #knots: Float64Array;
  #last = 0;

  constructor(knots: Iterable<number>) {
    this.#knots = Float64Array.from(knots);
  }

  intervalOf(x: number): number {
    const knots = this.#knots;
    const end = knots.length - 1;
    let i = this.#last;
    for (let tries = 0; tries < NEARBY; tries++) {
      if (i > 0 && !(knots[i] <= x)) i--;
      else if (i < end && knots[i + 1] <= x) i++;
      else {
        this.#last = i;
        return i;
      }
    }
    this.#last = intervalOf(knots, x);
    return this.#last;
  }

  /** As `interpolate`. */
  interpolate(values: readonly number[], x: number): number {
    const knots = this.#knots;
    const i = this.intervalOf(x);
    if (x <= knots[i] || i === knots.length - 1) return values[i];
    return lerp(values[i], values[i + 1], (x - knots[i]) / (knots[i + 1] - knots[i]));
  }
}
