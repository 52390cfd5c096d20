import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Tyre } from '../../../src/vehicle/dynamics/tyre.js';
import { SEDAN } from '../../../src/vehicle/sedan.js';

const LOAD = 4000;
const PARAMETERS = SEDAN.front.tyre;
const SLIPS = Array.from({ length: 1000 }, (_, i) => i / 1000);

function forces(inputs, friction = 1) {
  const tyre = Object.assign(new Tyre(PARAMETERS, LOAD, friction), { load: LOAD, ...inputs });
  tyre.update();
  return tyre;
}

test.each([1, 0.5])(
  'at friction %d the peaks are μ·load and the slopes are those of a dry road',
  (friction) => {
    const along = (slipRatio) => forces({ slipRatio }, friction).forceX / LOAD;
    const across = (sideSlip) => forces({ sideSlip }, friction).forceY / LOAD;
    expect(Math.max(...SLIPS.map(along))).toBeCloseTo(friction, 3);
    expect(Math.max(...SLIPS.map(across))).toBeCloseTo(friction, 3);
    expect(along(1e-6) / 1e-6).toBeCloseTo(PARAMETERS.longitudinal.stiffness, 4);
    expect(across(1e-6) / 1e-6).toBeCloseTo(PARAMETERS.lateral.stiffness, 4);
  },
);

test('a locked wheel brakes less than a rolling one, and hardly steers', () => {
  const locked = forces({ slipRatio: -1, sideSlip: 0.05 });
  expect(-locked.forceX).toBeLessThan(0.8 * LOAD);
  expect(locked.forceY).toBeLessThan(0.1 * forces({ sideSlip: 0.05 }).forceY);
});

test('twice the load gives less than twice the force, and no load gives none', () => {
  expect(forces({ sideSlip: 0.05, load: 2 * LOAD }).forceY).toBeLessThan(
    1.8 * forces({ sideSlip: 0.05 }).forceY,
  );
  expect(forces({ slipRatio: 0.1, sideSlip: 0.1, load: 0 })).toMatchObject({ forceX: 0, forceY: 0 });
});

test('the force opposes the slide and stays near the friction circle', () => {
  const slip = fc.integer({ min: -1000, max: 1000 }).map((i) => (i / 1000) ** 3);
  fc.assert(
    fc.property(slip, slip, (slipRatio, sideSlip) => {
      const { forceX, forceY } = forces({ slipRatio, sideSlip });
      return forceX * slipRatio >= 0 && forceY * sideSlip >= 0 && Math.hypot(forceX, forceY) < 1.15 * LOAD;
    }),
    { seed: 1, numRuns: 1000 },
  );
});
