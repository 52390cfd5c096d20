import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { replayFrame } from '../../src/report/run/replay-frame.js';
import {
  at,
  byEntity,
  event,
  lane,
  play,
  position,
  road,
  saved,
  speed,
  tag,
  teleport,
} from './openscenario/writing.js';

/** A road whose height is a + b·s + c·s². */
const raised = (shape, a, b = 0, c = 0) =>
  road({ lanes: 1, ...shape }).replace(
    '<lanes>',
    `<elevationProfile><elevation s="0" a="${a}" b="${b}" c="${c}" d="0"/></elevationProfile><lanes>`,
  );
const ACROSS = { id: 2, x: 98, y: -62, hdg: Math.PI / 2, length: 200 };
const Ego = [teleport(lane(-1, 18.5)), speed(20)];
/** In plan, the two meet at (100, −2) after 4 s. */
const crossing = (...height) => ({
  roads: [raised({}, 0), raised(ACROSS, ...height)],
  init: { Ego, Car: [teleport(lane(-1, 18.5, { roadId: 2 })), speed(10)] },
  stop: at(5),
});

async function drive(file, options = {}) {
  const ticks = [];
  const result = await run(file, { driver: 'cruise', onTick: (tick) => ticks.push(tick), ...options });
  const seen = ticks.filter(({ actors, predictions }) => actors.length + predictions.length > 0).length;
  return { ...result, seen, ticks: ticks.length };
}

describe('a car on another level', () => {
  it.each([
    [7, 'estimated'],
    [-7, 'exact'],
  ])('is neither hit nor seen on a road %d m up, with %s predictions', async (height, mode) => {
    const result = await drive(saved(crossing(height)), { config: { prediction: { mode } } });
    expect(result).toMatchObject({ verdict: 'pass', collision: null, minClearance: null, seen: 0 });
    expect(result.settings.prediction.mode).toBe(mode);
  });

  it('is in the trace and the replay all the same', async () => {
    const file = saved(crossing(7));
    const out = join(dirname(file), 'out');
    const frames = [];
    await run(file, { driver: 'cruise', out, onTick: (tick) => frames.push(replayFrame(tick)) });
    expect(readFileSync(join(out, 'trace.csv'), 'utf8')).toContain('\n4,Car,100,-2,');
    expect(frames[80]).toMatchObject({ actors: [], otherLevels: [expect.arrayContaining(['Car', 100, -2])] });
  });

  it.each([
    [1, 2],
    [2, 1],
  ])('is neither on a deck that runs the same way: the ego on road %d, the car on %d', async (own, other) => {
    const init = {
      Ego: [teleport(lane(-1, 20, { roadId: own })), speed(20)],
      Car: [teleport(lane(-1, 70, { roadId: other }))],
    };
    const result = await drive(saved({ roads: [raised({}, 0), raised({ id: 2 }, 6)], init, stop: at(4) }));
    expect(result).toMatchObject({ collision: null, seen: 0 });
  });

  it.each([
    [0.05, false],
    [0, true],
  ])('in a native scenario on a road that loops back at a grade of %d, is hit: %s', async (grade, isHit) => {
    const loop = { length: 300, shape: '<arc curvature="0.04"/>' };
    const folder = dirname(saved({ roads: [raised(loop, 0, grade)] }));
    const scenario = {
      duration: 4,
      road: { file: 'road.xodr' },
      ego: { start: { road: 1, lane: -1, s: 5 }, speed: 8 },
      // A turn of the lane is 170 m.
      traffic: [{ id: 'parked', lane: 1, ahead: 190, speed: 0 }],
    };
    writeFileSync(join(folder, 'loop.json'), JSON.stringify(scenario));
    expect((await drive(join(folder, 'loop.json'))).collision !== null).toBe(isHit);
  });

  const euclidean = { freespace: true, relativeDistanceType: 'euclidianDistance', rule: 'lessThan' };
  const car = tag('EntityRef', { entityRef: 'Car' });
  it.each([
    tag('CollisionCondition', {}, car),
    tag('RelativeDistanceCondition', { ...euclidean, entityRef: 'Car', value: 5 }),
    tag('TimeHeadwayCondition', { ...euclidean, entityRef: 'Car', value: 2 }),
    tag(
      'TimeToCollisionCondition',
      { ...euclidean, value: 3 },
      tag('TimeToCollisionConditionTarget', {}, car),
    ),
  ])('does not meet condition %#, which it meets at grade', (test) => {
    const events = event('e', speed(10), byEntity('Ego', test));
    const fired = [7, 0].map((height) => play({ ...crossing(height), events }).firedAt('e') !== null);
    expect(fired).toEqual([false, true]);
  });

  it('is put there by the z of a world position', () => {
    const roads = [raised({}, 0), raised({ id: 2 }, 6)];
    const heights = [0, 6].map((z) => {
      const init = { Ego, Car: [teleport(position('World', { x: 70, y: -2, z }))] };
      return play({ roads, init }, 0).car(0).elevation;
    });
    expect(heights).toEqual([0, 6]);
  });
});

describe("a car on the ego's own level", () => {
  const parked = { Ego, Car: [teleport(lane(-1, 110))] };
  it.each([
    ['up a slope', { roads: [raised({}, 0, 0.2)], init: parked }],
    ['over a crest', { roads: [raised({ length: 200 }, 0, 0.15, -0.0015)], init: parked }],
    [
      'round a rising bend',
      { roads: [raised({ shape: '<arc curvature="0.004"/>' }, 0, 0.12)], init: parked },
    ],
    ['coming down a side road', crossing(9, -0.15)],
  ])('is seen all the way, and hit, %s', async (_, spec) => {
    const { collision, seen, ticks } = await drive(saved({ ...spec, stop: at(6) }));
    expect([collision?.with, seen]).toEqual(['Car', ticks]);
  });
});
