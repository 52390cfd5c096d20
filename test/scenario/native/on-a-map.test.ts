import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { JUNCTION, LANE_DROP, lane, map, road, section, twoWay, width } from '../../road/maps.js';
import { outsideData } from '../../support/outside-data.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

async function driveOn(text, ego, { traffic = [], duration = 25, ...options } = {}) {
  const ticks = [];
  const scenario = { duration, road: { file: scratchFile('map.xodr', text) }, ego, traffic };
  const result = await run(scenario, { ...options, onTick: (tick) => ticks.push(tick) });
  return { result, ticks, last: ticks.at(-1) };
}

describe('a scenario on a map', () => {
  it("runs in the map's coordinates, and again from its result", async () => {
    const out = scratchFolder();
    const traffic = [{ id: 'a', lane: 1, ahead: 30, speed: 15 }];
    const { result, ticks } = await driveOn(
      twoWay(),
      { start: { road: 1, lane: 1, s: 900 }, speed: 20 },
      { traffic, out },
    );
    expect(ticks[0].ego).toMatchObject({ x: expect.closeTo(900, 6), y: expect.closeTo(1.75, 6) });
    expect(ticks[0].actors[0]).toMatchObject({ x: expect.closeTo(870, 6), y: expect.closeTo(5.25, 6) });
    expect((await run(join(out, 'result.json'))).minClearance).toBe(result.minClearance);
  });

  it('starts on the road that it names, where another lies over it', async () => {
    const roads = [900, 300].map((length, id) => road(id, length, [section(0, [lane(-1)])]));
    const { last } = await driveOn(map(...roads), { start: { road: 1, lane: -1, s: 10 }, speed: 20 });
    expect(last.ego.x).toBeLessThan(300);
  });

  it('keeps traffic in the centre of a lane that widens', async () => {
    const text = map(road(1, 900, [section(0, [lane(-1), lane(-2, { widths: width(3, 0.004) })])]));
    const traffic = [{ id: 'a', lane: 1, ahead: 0, speed: 20 }];
    const { last } = await driveOn(text, { start: { x: 10, y: -1.75 }, speed: 20 }, { traffic });
    expect(last.actors[0].y).toBeCloseTo(-3.5 - (3 + 0.004 * 510) / 2, 2);
  });

  it("carries traffic along the road's edge where its lane has ended", async () => {
    const traffic = [{ id: 'a', lane: 1, ahead: 200, speed: 20 }];
    const { last } = await driveOn(
      LANE_DROP,
      { start: { x: 10, y: -1.75 }, speed: 20 },
      { traffic, duration: 10 },
    );
    expect(last.actors[0]).toMatchObject({ x: expect.closeTo(410, 6), y: expect.closeTo(-3.5, 6) });
  });

  it('drives across a junction and stops before a dead end, where cruise leaves the road', async () => {
    const ego = { start: { x: 10, y: -5.25 }, speed: 20 };
    const { result, last } = await driveOn(JUNCTION, ego, { duration: 45 });
    expect(result.verdict).toBe('pass');
    expect([last.ego.x, last.ego.vx]).toEqual([expect.closeTo(530 - 2.5 - 3, 0), expect.closeTo(0, 2)]);
    expect((await driveOn(JUNCTION, ego, { duration: 45, driver: 'cruise' })).result.offRoad).toBe(true);
  });

  it.each([
    ['an empty road', []],
    ['a car beside it', [{ id: 'a', lane: 2, ahead: 0, speed: 20 }]],
    [
      'a long line of cars',
      Array.from({ length: 30 }, (_, i) => ({ id: `a${i}`, lane: 2, ahead: 40 - 20 * i, speed: 20 })),
    ],
  ])('leaves a lane that ends, with %s', async (_, traffic) => {
    const { result, last } = await driveOn(
      LANE_DROP,
      { start: { x: 10, y: -5.25 }, speed: 20 },
      { traffic, duration: 65 },
    );
    expect(result.reasons).toEqual([]);
    expect(last.ego.x).toBeGreaterThan(500);
    expect(last.ego.y).toBeCloseTo(-1.75, 1);
  });

  outsideData.it("laps Town04's highway through its junctions", async () => {
    const road = { file: outsideData.path('carla-towns/Town04.xodr') };
    const result = await run({
      duration: 180,
      road,
      ego: { start: { road: 38, lane: -2, s: 50 }, speed: 20 },
    });
    expect(result).toMatchObject({ verdict: 'pass', planStatus: { safe: 3601 } });
  });

  it.each([
    [{ town: 'Town04' }, { start: { x: 0, y: 0 } }, 'run with --sim carla'],
    [{ town: 'Town04', lanes: 2 }, { lane: 1 }, 'road.lanes cannot go with road.town'],
    [{ lanes: 2 }, { start: { x: 0, y: 0 } }, 'ego.start needs road.town or road.file'],
    [{}, { lane: 1 }, 'road.lanes is missing'],
    ['file', { lane: 1 }, 'give ego.start'],
    ['file', { start: { x: 5, s: 3 } }, 'needs either x and y'],
    ['file', { start: { road: 1, lane: -3, s: 3 } }, 'the driving lanes there are 1, 2, -1, -2'],
  ])('refuses the road %j with the ego %j', async (road, ego, message) => {
    const spec = road === 'file' ? { file: scratchFile('map.xodr', twoWay()) } : road;
    await expect(run({ duration: 1, road: spec, ego: { speed: 1, ...ego } })).rejects.toThrow(message);
  });
});
