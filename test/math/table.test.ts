import fc from 'fast-check';
import { expect, it } from 'vitest';
import { interpolate, intervalOf, Knots } from '../../src/math/table.js';

it('Knots finds what a search from scratch finds, in any order of lookups', () => {
  const place = fc.integer({ min: -30, max: 30 });
  const property = fc.property(
    fc.array(place, { minLength: 1, maxLength: 30 }),
    fc.array(place),
    (drawn, lookups) => {
      const stations = drawn.sort((a, b) => a - b).map((station) => 2 * station);
      const values = stations.map((_, i) => i * i);
      const knots = new Knots(stations);
      for (const x of [...lookups, Number.NaN]) {
        expect(knots.intervalOf(x)).toBe(intervalOf(stations, x));
        expect(knots.interpolate(values, x)).toBe(interpolate(stations, values, x));
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});
