import { describe, expect, test } from 'vitest';
import { Controller } from '../../src/control/controller.js';
import { speedOf } from '../../src/vehicle/state.js';
import { otherClient, simulatorOn, standIn, straightSetup } from '../simulator/carla/fixtures.js';
import { noCarlaWheel } from '../support/python.js';
import { replanning, worst } from './rig.js';

const A2 = 'vehicle.audi.a2';
const MKZ = 'vehicle.lincoln.mkz_2020';

/** Asks for `demand` m/s² throughout, with no feedback on the speed. */
async function follow(simulator, setup, demand, seconds) {
  let { frame, profile } = await simulator.start(setup);
  const controller = new Controller(profile, setup.dt);
  const planAt = replanning(() => [demand, 0], profile.lag);
  const rows = [];
  while (frame.time < seconds) {
    const { ego, time } = frame;
    rows.push({ ...ego, time, speed: speedOf(ego) });
    frame = await simulator.step({ command: controller.command(planAt(ego, time), ego, time), traffic: [] });
  }
  return rows;
}

const gearsIn = (rows) => rows.map(({ gear }) => gear).filter((gear, i, all) => gear !== all[i - 1]);

/** The rows that are 0.5 s or more after a shift. A shift shows a tick late, so the last before one goes too. */
const between = (rows) =>
  rows.filter((row, i) => row.gear > 0 && gearsIn(rows.slice(Math.max(0, i - 10), i + 2)).length === 1);

describe.skipIf(noCarlaWheel)('a car with an automatic gearbox', () => {
  test.each([A2, MKZ])('%s starts at its speed, and holds it in one gear', async (blueprint) => {
    const simulator = await simulatorOn((await standIn()).address, { blueprint });
    for (const speed of [8, 20, 35]) {
      const rows = await follow(simulator, straightSetup({ speed }), 0, 3);
      await simulator.stop();
      expect(worst(rows, (row) => Math.abs(row.speed - speed))).toBeLessThan(0.1);
      expect(gearsIn(rows)).toHaveLength(1);
    }
  });

  test("does not hunt between the first two of PhysX's default gears, where neither suits", async () => {
    const forwardGears = [4, 2, 1.5, 1.1, 1].map((ratio) => ({ ratio, downRatio: 0.5, upRatio: 0.65 }));
    const { address } = await standIn({ physics: { maxRpm: 5730, finalRatio: 4, forwardGears } });
    const rows = await follow(
      await simulatorOn(address, { blueprint: MKZ }),
      straightSetup({ speed: 11 }),
      0,
      5,
    );
    expect(gearsIn(rows)).toEqual([2]);
    expect(worst(rows, (row) => Math.abs(row.speed - 11))).toBeLessThan(0.1);
  });

  test('slows as it is asked to between downshifts', async () => {
    const simulator = await simulatorOn((await standIn()).address, { blueprint: MKZ });
    const rows = await follow(simulator, straightSetup({ speed: 25 }), -2, 7);
    expect(gearsIn(rows)).toEqual([5, 0, 4, 0, 3]);
    expect(worst(between(rows), (row) => Math.abs(row.acceleration + 2), 0.6)).toBeLessThan(0.4);
  });

  test("pulls away under another client's gearbox, which is left to shift by itself", async () => {
    const server = await standIn();
    await otherClient(server.address, 'add_car', [MKZ]);
    const simulator = await simulatorOn(server.address, { attach: 'other' });
    const setup = straightSetup();
    const rows = await follow(
      simulator,
      { ...setup, scenario: { ...setup.scenario, map: { surveyed: true } } },
      2,
      5,
    );
    expect(gearsIn(rows)).toEqual([1, 0, 2]);
    expect(worst(between(rows), (row) => Math.abs(row.acceleration - 2), 1)).toBeLessThan(0.4);
  });
});
