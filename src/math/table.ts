import { lerp } from './scalar.js';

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
