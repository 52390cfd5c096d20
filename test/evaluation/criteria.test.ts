import { describe, expect, it } from 'vitest';
import { DRIVERS } from '../../src/loop/drivers.js';
import { changeLane, changeSpeed, drive } from '../support/scenarios.js';

/** Too close to brake for, so the planner steers round it. */
const CUT_IN = {
  ego: { speed: 25 },
  traffic: [{ lane: 1, ahead: 23, speed: 15, events: [changeLane(1, 2)] }],
};
const reasonsOf = async (source, criteria, driver = 'mrr') =>
  (await drive(source, { driver, config: { criteria } })).result.reasons;
/** Slows to a crawl, whatever it sees. */
const dawdler = (speed) => (task) => DRIVERS.cruise({ ...task, speed });

describe('the pass criteria', () => {
  it.each([
    [{ minClearance: 2 }, 'criteria.minClearance is 2'],
    [{ maxLateralAccel: 1 }, 'sideways; criteria.maxLateralAccel is 1'],
    [{ maxDecel: 0.001 }, 'braking; criteria.maxDecel'],
    [{ maxJerk: 0.001 }, 'jerk; criteria.maxJerk'],
  ])('%j fails a run that passes by default', async (criteria, reason) => {
    expect(await reasonsOf(CUT_IN, {})).toEqual([]);
    expect(await reasonsOf(CUT_IN, criteria)).toEqual([expect.stringContaining(reason)]);
  });

  it.each([0, 3])('fail a car that slows to %i m/s for no reason', async (speed) => {
    const source = { ego: { speed: 20 }, traffic: [{ lane: 1, ahead: 60, speed: 0 }] };
    expect(await reasonsOf(source, {}, dawdler(speed))).toEqual([
      expect.stringContaining('with nothing in its way'),
    ]);
  });

  it('excuse a car that waits behind a queue, unless progress is asked for', async () => {
    const blocked = {
      ego: { speed: 15 },
      traffic: [80, 88].map((ahead) => ({ ahead, speed: 0 })),
      duration: 30,
    };
    expect(await reasonsOf(blocked, {})).toEqual([]);
    expect(await reasonsOf(blocked, { minProgress: 0.5 })).toEqual([
      expect.stringMatching(/^Covered 72 m of 450 m/),
    ]);
  });

  it('with at-fault, drive on after being hit, and still fail on hitting something', async () => {
    const rammed = { ego: { speed: 20 }, traffic: [{ ahead: -20, speed: 30 }] };
    const config = { criteria: { collision: 'at-fault' } };
    const { result } = await drive(rammed, { driver: 'cruise', config });
    expect(result).toMatchObject({
      verdict: 'pass',
      simSeconds: 12,
      collision: { with: 'car1', atFault: false },
    });

    const thenBraking = { ...rammed, traffic: [{ ...rammed.traffic[0], events: [changeSpeed(4, 0, 8)] }] };
    const second = (await drive(thenBraking, { driver: 'cruise', config })).result;
    expect(second).toMatchObject({ verdict: 'fail', collision: { with: 'car1', atFault: true } });
  });
});

it("a cut-in's means are those of the 5 s after it begins", async () => {
  const source = {
    ego: { speed: 25 },
    traffic: [{ lane: 1, ahead: 45, speed: 18, events: [changeLane(1, 3)] }],
  };
  const { result, speeds, ticks } = await drive(source, { driver: 'idm' });
  const steps = ticks
    .slice(21, 121)
    .map(({ ego }, i) => Math.abs(ego.acceleration - ticks[20 + i].ego.acceleration));
  expect(result.cutIn.time).toBe(1);
  expect(result.cutIn.meanAccel).toBeCloseTo((speeds[120] - speeds[20]) / 5, 9);
  expect(result.cutIn.meanAbsJerk).toBeCloseTo(steps.reduce((sum, step) => sum + step) / 5, 9);
});
