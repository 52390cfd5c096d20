import { describe, expect, it } from 'vitest';
import { speedOf } from '../../../src/vehicle/state.js';
import {
  beside,
  document,
  goalState,
  link,
  obstacle,
  problem,
  rectangle,
  straight,
} from '../../scenario/commonroad/documents.js';
import { drive } from '../../support/scenarios.js';
import { scratchFile } from '../../support/scratch.js';

const STRICT = { criteria: { goal: true, minProgress: 0.7 } };

/** From 10 m/s, which is also the wanted speed. Times are in tenths of a second. */
async function driveTo(goal, options = { config: STRICT }) {
  const problems = [problem(9, { velocity: 10 }, goalState(goal))];
  const text = document({ lanelets: [straight(1, -50, 600, 0)], problems, stepSize: 0.1 });
  const { result, ticks } = await drive(scratchFile('goal.xml', text), options);
  const speeds = ticks.map(({ ego }) => speedOf(ego));
  return { result, ticks, slowest: Math.min(...speeds), fastest: Math.max(...speeds) };
}

const at = (x, length = 4, y = 0) => rectangle(length, 1.2, [x, y]);

describe('arriving on time', () => {
  it.each([
    ['keeps its speed if that will do', { position: at(50, 30), time: [49, 50] }, [9.9, 10.1], [9.9, 10.1]],
    [
      'slows, but no more than it must, if early',
      { position: at(50), time: [69, 70] },
      [5.5, 7.2],
      [9.9, 10.1],
    ],
    ['hurries if late', { position: at(90), time: [69, 70] }, [9.9, 10.1], [13, 18]],
    [
      'gains the speed that the goal wants',
      { position: at(70), time: [60, 70], velocity: [13, 15] },
      [8, 10.1],
      [13, 15],
    ],
    [
      'stops in a goal that wants it to',
      { position: at(50), time: [0, 120], velocity: [0, 0.2] },
      [0, 0.2],
      [9.9, 10.1],
    ],
    ['meets a speed that has no place', { time: [50, 50], velocity: [4, 6] }, [4, 6], [9.9, 10.1]],
    ['waits in the goal', { position: at(30, 10), time: [150, 150] }, [0, 0.1], [9.9, 10.1]],
    [
      'waits a run-up before a goal that wants speed',
      { position: at(45), time: [190, 200], velocity: [4, 6] },
      [0, 2.1],
      [9.9, 10.1],
    ],
    [
      'moves over for a goal beside the centre',
      { position: at(60, 4, 0.9), time: [55, 65] },
      [9.5, 10.1],
      [9.9, 10.5],
    ],
  ])('%s', async (_, goal, low, high) => {
    const { result, slowest, fastest } = await driveTo(goal);
    expect([result.reasons, result.warnings, result.goal.reached]).toEqual([[], [], true]);
    expect(slowest).toBeGreaterThanOrEqual(low[0]);
    expect(slowest).toBeLessThanOrEqual(low[1]);
    expect(fastest).toBeGreaterThanOrEqual(high[0]);
    expect(fastest).toBeLessThanOrEqual(high[1]);
    expect(result.emergencyBraking).toBe(false);
  });

  it("brakes for a close leader, rather than leave the goal's lane for comfort", async () => {
    const lanelets = [straight(1, -50, 200, 0, beside('Left', 2)), straight(2, -50, 200, 3.5)];
    const traffic = [
      obstacle(
        7,
        [0, 40].map((time) => ({ position: [12 + time, 0], time, velocity: 10 })),
      ),
    ];
    const problems = [
      problem(9, { velocity: 14 }, goalState({ position: link('lanelet', 1), time: [35, 40] })),
    ];
    const { result } = await drive(
      scratchFile('close.xml', document({ lanelets, traffic, problems, stepSize: 0.1 })),
    );
    expect(result).toMatchObject({ collision: null, goal: { reached: true } });
  });

  it('follows more closely when it is late', async () => {
    const leader = obstacle(
      7,
      [0, 100].map((time) => ({ position: [21 + time, 0], time, velocity: 10 })),
    );
    const problems = [problem(9, { velocity: 10 }, goalState({ time: [95, 100], position: at(108) }))];
    const text = document({
      lanelets: [straight(1, -50, 600, 0)],
      traffic: [leader],
      problems,
      stepSize: 0.1,
    });
    const { result } = await drive(scratchFile('late.xml', text), { config: STRICT });
    expect(result.reasons).toEqual([]);
    expect(result.criticality.minTimeHeadway).toBeGreaterThan(0.6);
  });

  it('does not hurry for a goal that is out of reach', async () => {
    const { result, fastest } = await driveTo({ position: at(300), time: [29, 30] }, {});
    expect([result.goal.reached, fastest]).toEqual([false, expect.closeTo(10, 1)]);
  });

  it("drives on once the goal's time is over, as it must", async () => {
    const goal = { position: at(30, 10), time: [100, 100] };
    const { result, ticks } = await driveTo(goal, { duration: 16 });
    expect([result.verdict, speedOf(ticks.at(-1).ego) > 6]).toEqual(['pass', true]);

    const driver = () => ({ plan: () => ({ acceleration: -1.7, yawRate: 0 }) });
    const parked = await driveTo(goal, { duration: 16, driver });
    expect(parked.result.failures).toEqual([{ criterion: 'maxIdle', time: expect.closeTo(10, 0) }]);
  });
});
