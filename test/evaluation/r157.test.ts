import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { DISK } from '../../src/input/files.js';
import { builtinDriver } from '../../src/planner/drivers.js';
import { recordedRun } from '../../src/report/run/recorded-run.js';
import { BuiltinSimulator } from '../../src/simulator/builtin/builtin-simulator.js';
import { draftOfCase } from '../../src/suite/cases/case-draft.js';
import { collectSuite } from '../../src/suite/cases/collect.js';
import { select } from '../../src/suite/cases/selection.js';
import { cachedDisk } from '../../src/suite/inputs.js';
import { outsideData } from '../support/outside-data.js';
import { changeSpeed, drive } from '../support/scenarios.js';

/** A 2 m car from the next 3.5 m lane has 0.75 + 0.075 + 0.3 m to go. `gap` is left at that instant. */
async function cutIn({ closing, gap, lateral = 1, events = [] }) {
  const ahead = 5 + gap + (closing * 1.125) / lateral;
  const change = { at: 0, changeLane: { to: 2, speed: lateral } };
  const traffic = [{ lane: 1, ahead, speed: 20 - closing, turns: false, events: [change, ...events] }];
  return (await drive({ ego: { speed: 20 }, traffic, duration: 3 }, { driver: 'cruise' })).result.r157;
}

describe("UN R157's paragraph 5.2.5.2", () => {
  it.each([
    [10, 0.581, 1.62],
    [30, 1.044, 8.7],
    [50, 1.507, 20.94],
  ])('at %i km/h of difference has the threshold %f s, or %f m', async (kph, threshold, gap) => {
    const [beyond] = await cutIn({ closing: kph / 3.6, gap: gap + 0.05 });
    expect(beyond).toMatchObject({ actor: 'car1', mustAvoid: true, time: expect.closeTo(1.125, 2) });
    expect(beyond.ttcThreshold).toBeCloseTo(threshold, 2);
    expect(await cutIn({ closing: kph / 3.6, gap: gap - 0.05 })).toMatchObject([
      { mustAvoid: false, exemptions: ['too close'] },
    ]);
  });

  it.each([
    [{ lateral: 1.7 }, 'seen too briefly'],
    [{ events: [changeSpeed(0, 10, 2)] }, 'speed not steady'],
    [{ closing: -2 }, 'not slower'],
  ])('exempts %j as %s', async (change, exemption) => {
    expect(await cutIn({ closing: 5, gap: 30, ...change })).toMatchObject([
      { mustAvoid: false, exemptions: [exemption] },
    ]);
  });

  it('sees no cut-in where a car comes in behind', async () => {
    expect(await cutIn({ closing: 5, gap: -20 })).toEqual([]);
  });
});

describe("JRC's grid", () => {
  const grid = collectSuite(['jrc-cut-in'], DISK);

  outsideData.it("has the reference's 29,970 cases", () => {
    const rows = readFileSync(outsideData.path('r157/cut_in_grid.csv'), 'utf8').trim().split('\n').slice(1);
    const cases = Array.from({ length: grid.size }, (_, index) => grid.at(index)).filter(Boolean);
    const keys = cases.map(({ parameters }) => Object.values(parameters).join());
    expect(keys).toHaveLength(29_970);
    expect(keys.sort()).toEqual(rows.map((row) => row.split(',').slice(1, 5).map(Number).join()).sort());
  });

  const cases = select(grid, { seed: 5, sample: 40 });
  const sources = cases.names.map((_, index) => draftOfCase(cases.at(index), {}).build().source);

  it('has the gap and 3.5 m across at the instant when the intruder reaches its sideways speed', () => {
    for (const index of cases.names.keys()) {
      const { egoKph, gap, lateral } = cases.at(index).parameters;
      const { ego, createDirector } = draftOfCase(cases.at(index), {}).build();
      const director = createDirector();
      director.advance({ ...ego, vx: ego.speed, vy: 0 }, lateral / 1.5);
      const [{ x, y, vy, heading }] = director.actors;
      const egoX = ((egoKph / 3.6) * lateral) / 1.5;
      expect([x - egoX - 4.3, y, vy, heading]).toEqual(
        [gap, 3.5, -lateral, 0].map((value) => expect.closeTo(value, 6)),
      );
    }
  });

  it.each(['cruise', 'mrr'])('gives %s the same crashes as runs of the full 35 s', async (driver) => {
    const config = { planner: { keepLane: true } };
    for (const source of sources) {
      const [short, full] = [
        await run(source, { driver, config }),
        await run({ ...source, until: 'duration' }, { driver, config }),
      ];
      expect(short.collision).toEqual(full.collision);
    }
  });
});

outsideData.it(
  'in a sample of the ALKS cut-ins the planner hits none that cruise shows to be required',
  async () => {
    const file = outsideData.path(
      'alks-osc1.3/logical_scenarios/alks_scenario_4_4_1_cut_in_no_collision_variation.xosc',
    );
    const files = cachedDisk();
    const cases = select(collectSuite([file], files), { seed: 3, sample: 80 });
    let required = 0;
    for (const index of cases.names.keys()) {
      const draft = draftOfCase(cases.at(index), { files, duration: 25 });
      const drive = (name) =>
        recordedRun({ draft, layers: [], driver: builtinDriver(name), simulator: new BuiltinSimulator() });
      const [passive, planned] = [await drive('cruise'), await drive('mrr')];
      if (![...passive.r157, ...planned.r157].some(({ mustAvoid }) => mustAvoid)) continue;
      required++;
      expect(planned.collision, draft.name).toBeNull();
    }
    expect(required).toBeGreaterThan(5);
  },
);
