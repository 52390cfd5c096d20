import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { DISK } from '../../src/input/files.js';
import { builtinDriver } from '../../src/loop/drivers.js';
import { recordedRun } from '../../src/report/run/recorded-run.js';
import { BuiltinSimulator } from '../../src/simulator/builtin/builtin-simulator.js';
import { draftOfCase } from '../../src/suite/cases/case-draft.js';
import { collectSuite } from '../../src/suite/cases/collect.js';
import { select } from '../../src/suite/cases/selection.js';
import { cachedDisk } from '../../src/suite/inputs.js';
import { outsideData } from '../support/outside-data.js';

describe("JRC's grid", () => {
  const grid = collectSuite(['jrc-cut-in'], DISK);

  outsideData.it("has the reference's 29,970 cases", () => {
    const rows = readFileSync(outsideData.path('r157/cut_in_grid.csv'), 'utf8').trim().split('\n').slice(1);
    const cases = Array.from({ length: grid.size }, (_, index) => grid.at(index)).filter(Boolean);
    const keys = cases.map(({ parameters }) => Object.values(parameters).join());
    expect(keys).toHaveLength(29_970);
    expect(keys.sort()).toEqual(rows.map((row) => row.split(',').slice(1, 5).map(Number).join()).sort());
  });

  const cases = select(grid, { seed: 5, sample: 20 });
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
      if (!(await drive('cruise')).r157.some(({ mustAvoid }) => mustAvoid)) continue;
      required++;
      expect((await drive('mrr')).collision, draft.name).toBeNull();
    }
    expect(required).toBeGreaterThan(5);
  },
);
