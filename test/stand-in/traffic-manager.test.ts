import { describe, expect, it } from 'vitest';
import { noIsolation } from '../support/isolated.js';
import { needsCarlaWheel, probeIsolated } from './probe.js';

const POSITION_AND_LOW_BEAM = 0b11;

describe.skipIf(noIsolation)("CARLA's Traffic Manager on the stand-in", () => {
  needsCarlaWheel();

  it('drives in lock-step, at the limit or as told, and lights up at night', async () => {
    const [plain, hurried, lit] = await probeIsolated('traffic.lock_step');
    expect(plain.limit).toBe(30);
    expect(plain.speed * 3.6).toBeGreaterThan(24);
    expect(plain.speed * 3.6).toBeLessThan(31);
    expect(hurried.speed * 3.6).toBeGreaterThan(45);
    for (const car of [plain, hurried, lit]) expect(car.offCentre).toBeLessThan(0.3);
    expect(hurried.throttle).toBeGreaterThan(0.2);
    expect([plain.lights, lit.lights & POSITION_AND_LOW_BEAM]).toEqual([0, POSITION_AND_LOW_BEAM]);
  });

  it('drives while the server runs free', async () => {
    expect((await probeIsolated('traffic.free_running')).offCentre).toBeLessThan(0.5);
  });
});
