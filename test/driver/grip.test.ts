import fc from 'fast-check';
import { expect, it } from 'vitest';
import { emergencyLimits, ordinaryLimits } from '../../src/driver/grip.js';
import { settingsSchema } from '../../src/settings/schema.js';

const settingsOf = (friction, limits = {}) => settingsSchema.parse({ road: { friction }, limits });
const between = (min, max) => fc.double({ min, max, noNaN: true });
const close = (value) => expect.closeTo(value, 6);

it('no corner of the limits lies outside 90% of the friction circle, or outside the settings', () => {
  const limit = between(0.1, 15);
  const asked = fc.record({ accel: limit, decel: limit, emergencyDecel: limit, lateralAccel: limit });
  fc.assert(
    fc.property(between(0.1, 1.5), asked, between(0, 12), (friction, limits, bend) => {
      const settings = settingsOf(friction, limits);
      for (const { accel, decel, lateralAccel } of [
        ordinaryLimits(settings),
        emergencyLimits(settings, bend),
      ]) {
        expect(Math.hypot(Math.max(accel, decel), lateralAccel)).toBeLessThan(0.9 * friction * 9.81 + 1e-9);
        expect(accel <= limits.accel && decel <= limits.emergencyDecel).toBe(true);
        expect(lateralAccel <= limits.lateralAccel).toBe(true);
      }
    }),
    { seed: 6, numRuns: 200 },
  );
});

it('a dry road leaves the settings as they are', () => {
  expect(ordinaryLimits(settingsOf(1))).toEqual({
    grip: 0.9 * 9.81,
    accel: 2,
    decel: 4,
    yawRate: 0.25,
    lateralAccel: 6,
    turnYawRate: 0.25,
    curvature: 1 / 6,
  });
  expect(emergencyLimits(settingsOf(1), 0).decel).toBe(7.6);
});

it('on a wet road the pedals get 70% of the grip, and steering the rest of the circle', () => {
  const grip = 0.9 * 0.5 * 9.81;
  expect(ordinaryLimits(settingsOf(0.5))).toMatchObject({
    decel: close(0.7 * grip),
    lateralAccel: close(Math.sqrt(0.51) * grip),
  });
});

it.each([
  ['95% on a straight', 0, 0.95],
  ['what a bend leaves, with a fifth to spare', 0.5, 0.8],
  ['70% in a bend that needs it all', 2, 0.7],
])('in an emergency the brakes get %s', (_, bend, share) => {
  const grip = 0.9 * 0.5 * 9.81;
  expect(emergencyLimits(settingsOf(0.5), bend * grip).decel).toBeCloseTo(share * grip, 6);
});
