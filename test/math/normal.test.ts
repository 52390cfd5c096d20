import { describe, expect, it } from 'vitest';
import { bivariateNormalCdf, normalCdf, normalDensity } from '../../src/math/normal.js';

/** ∫ φ(x)·Φ((k − ρx)/√(1 − ρ²)) dx up to h, by Simpson's rule. */
function integrated(h, k, rho) {
  const intervals = 40_000;
  const step = (h + 9) / intervals;
  let sum = 0;
  for (let i = 0; i <= intervals; i++) {
    const x = -9 + i * step;
    const weight = i === 0 || i === intervals ? 1 : i % 2 ? 4 : 2;
    sum += weight * normalDensity(x) * normalCdf((k - rho * x) / Math.sqrt(1 - rho * rho));
  }
  return (sum * step) / 3;
}

describe('the normal distribution', () => {
  it.each([
    [0, 0.5],
    [1, 0.8413447460685429],
    [-1.959963984540054, 0.025],
    [-5, 2.866515718791939e-7],
    [40, 1],
  ])('has Φ(%f) = %f', (x, expected) => {
    expect(normalCdf(x)).toBeCloseTo(expected, 13);
  });

  it.each([-0.95, -0.3, 0, 0.6, 0.9999])('matches a direct integral in two dimensions at ρ = %f', (rho) => {
    for (const h of [-2.5, 0, 0.7]) {
      for (const k of [-1, 0, 0.7, 3])
        expect(bivariateNormalCdf(h, k, rho)).toBeCloseTo(integrated(h, k, rho), 9);
    }
  });
});
