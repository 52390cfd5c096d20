import { describe, expect, it } from 'vitest';
import { scenarioOf, timetableOf } from '../../bench/junction-scenario.js';
import { offsetFrom } from '../../src/geometry/box.js';
import { CROSSROADS, poseOnWay } from '../road/crossroads.js';
import { drive, NOISY } from '../support/scenarios.js';
import { scratchTree } from '../support/xosc.js';

const EDGE = -10; // the junction's x on the ego's side

/** It enters the junction at `due`. */
function car(from, turn, due, speed = 10) {
  const path = Array.from({ length: 290 }, (_, i) => poseOnWay(from, turn, i - 145));
  return timetableOf(`${from}-${due}`, path, { speed, lateral: 3, via: 145, due });
}

/** The ego comes from the west at 8 m/s, and alone would enter the junction after 4 s. */
async function meet(turn, traffic, config = {}, duration = 25) {
  const ego = { start: poseOnWay('west', turn, -32), goal: poseOnWay('west', turn, 26), speed: 8 };
  const text = scenarioOf({ map: 'x.xodr', ego, traffic, duration });
  const run = await drive(scratchTree({ 'x.xodr': CROSSROADS, 'x.xosc': text })('x.xosc'), { config });
  expect(run.result).toMatchObject({ verdict: 'pass', collision: null, goal: { reached: true } });
  const standing = run.ticks.filter((_, i) => run.speeds[i] < 0.5);
  return { ...run, standing, slowest: Math.min(...run.speeds) };
}

describe('at a junction the ego', () => {
  it.each([
    ['crosses', 'straight', car('south', 'straight', 4.5)],
    ['comes the other way as it turns left', 'left', car('east', 'straight', 4)],
    ['takes the lane that it turns into', 'right', car('north', 'straight', 4.3)],
    ['turns left across it', 'straight', car('east', 'left', 3.7)],
  ])('gives way in comfort to one that %s', async (_, turn, other) => {
    const { result } = await meet(turn, [other]);
    expect(result.minClearance).toBeGreaterThan(1.5);
    expect(result.peaks.decel).toBeLessThan(2.6);
    expect(Object.keys(result.planStatus)).toEqual(['safe']);
  });

  it.each([{}, NOISY])(
    'waits outside it for a stream in the far lane, with the sensor %j',
    async (sensor) => {
      const stream = [4, 6.5, 9, 11.5].map((due) => car('south', 'straight', due));
      const { result, standing } = await meet('straight', [...stream, car('north', 'straight', 12)], {
        sensor,
      });
      expect(standing.length).toBeGreaterThan(20);
      expect(Math.max(...standing.map(({ ego }) => ego.x + ego.length / 2))).toBeLessThan(EDGE + 1);
      expect(result.minClearance).toBeGreaterThan(1.5);
      expect(result.goal.time).toBeLessThan(20);
    },
  );

  it('takes a gap that is long enough, and does not stop in it', async () => {
    const { result, ticks, speeds } = await meet(
      'left',
      [3.5, 5.5, 14].map((due) => car('east', 'straight', due)),
    );
    expect(result.goal.time).toBeLessThan(14);
    expect(Math.min(...speeds.filter((_, i) => ticks[i].ego.x > EDGE + 3))).toBeGreaterThan(2);
  });

  it('goes first where there is time', async () => {
    expect((await meet('straight', [car('south', 'straight', 7.5)])).slowest).toBeGreaterThan(7.7);
  });

  it('does not slow for oncoming traffic that stays in its lane', async () => {
    const { slowest } = await meet(
      'straight',
      [2, 4, 6].map((due) => car('east', 'straight', due)),
    );
    expect(slowest).toBeGreaterThan(7.5);
  });

  it('turns close past one that waits beside its way out', async () => {
    const waiting = { ...poseOnWay('south', 'straight', -1.5), x: 1.05 };
    const { result, slowest } = await meet('right', [
      { id: 'waiting', stops: [0, 30].map((time) => ({ ...waiting, time })) },
    ]);
    expect(result.minClearance).toBeGreaterThan(0.35);
    expect(slowest).toBeGreaterThan(2);
  });

  /** A car that stands on the right of the ego's way, `gap` m from its side, and turned by `angle` to it. */
  function atTheKerb(turn, distance, gap, angle) {
    const way = poseOnWay('west', turn, distance);
    const { x, y } = offsetFrom(way, 0, -gap - 1 - (angle === 0 ? 0.95 : 2.35));
    return { id: 'kerb', stops: [0, 60].map((time) => ({ x, y, heading: way.heading + angle, time })) };
  }

  it.each([
    ['right', -8, 0.55],
    ['left', 22, 1.05],
  ])('turns %s past a car that faces the road %d m from the junction', async (turn, distance, gap) => {
    const { result, slowest } = await meet(turn, [atTheKerb(turn, distance, gap, Math.PI / 2)]);
    expect(result.minClearance).toBeGreaterThan(gap / 2);
    expect(slowest).toBeGreaterThan(3);
  });

  it('creeps through where its barriers alone would have it stand', async () => {
    expect(
      (await meet('left', [atTheKerb('left', 22, 0.55, 0)], {}, 35)).result.minClearance,
    ).toBeGreaterThan(0.5);
  });

  it('does not wait for one that has stopped to wait', async () => {
    const stops = Array.from({ length: 60 }, (_, i) => ({
      ...poseOnWay('south', 'straight', -2.5 - Math.max(0, 3 - i / 4) ** 2),
      time: i / 4,
    }));
    expect((await meet('straight', [{ id: 'waiting', stops }])).slowest).toBeGreaterThan(6.5);
  });
});
