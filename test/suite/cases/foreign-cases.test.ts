import { readdirSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUILTIN_HOST } from '../../../src/simulator/builtin/builtin-simulator.js';
import { draftOfCase } from '../../../src/suite/cases/case-draft.js';
import { collectSuite } from '../../../src/suite/cases/collect.js';
import { select } from '../../../src/suite/cases/selection.js';
import { cachedDisk, RecordingFiles } from '../../../src/suite/inputs.js';
import { inlineExecutor } from '../../../src/suite/local-executors.js';
import { readInput, writeRequest } from '../../../src/suite/queue/request.js';
import { cilqr } from '../../support/cli.js';
import { outsideData } from '../../support/outside-data.js';
import { noCarlaWheel } from '../../support/python.js';
import { noRedis, startRedis } from '../../support/redis.js';
import { scratchFolder } from '../../support/scratch.js';
import {
  assignments,
  catalog,
  distribution,
  range,
  scratchTree,
  set,
  single,
  TWO_CARS,
  xosc,
} from '../../support/xosc.js';
import { workerProcess } from '../queue/farm.js';

const casesIn = (input) => select(collectSuite([input], cachedDisk()), { seed: 1 });
const casesOf = (files, input) => casesIn(scratchTree({ ...TWO_CARS, ...files })(input));
const parametersOf = (cases) => cases.names.map((_, index) => cases.at(index).parameters);
const sweep = (...axes) => distribution('scenarios/two.xosc', ...axes);
const swept = (...axes) => casesOf({ 'sweep.xosc': sweep(...axes) }, 'sweep.xosc');

async function totalsOf(args, options) {
  const { stdout, stderr } = await cilqr(['suite', ...args, '--json', '--out', scratchFolder()], options);
  expect(stdout, stderr).not.toBe('');
  return JSON.parse(stdout).totals;
}

describe('a parameter distribution', () => {
  it('crosses its axes, and leaves out what breaks a constraint without renaming the rest', () => {
    const cases = swept(range('Speed', 10, 30, 10), set('Gap', 40, 50));
    expect(cases.names).toEqual(['sweep-1', 'sweep-2', 'sweep-4']);
    expect(cases.at(2).parameters).toEqual({ Speed: 20, Gap: 50 });
    expect(draftOfCase(cases.at(2), {}).build()).toMatchObject({ name: 'sweep-4', ego: { speed: 20 } });
  });

  it('reaches the end of a range without drift', () => {
    expect(parametersOf(swept(range('Speed', 1.1, 1.5, 0.2))).map(({ Speed }) => Speed)).toEqual([
      1.1, 1.3, 1.5,
    ]);
  });

  it('fills a short value set with the defaults', () => {
    const sets = [{ Model: 'van', Wet: true }, { Gap: 70 }].map(
      (values) => `<ParameterValueSet>${assignments(values)}</ParameterValueSet>`,
    );
    const axis = `<DeterministicMultiParameterDistribution><ValueSetDistribution>${sets.join('')}
      </ValueSetDistribution></DeterministicMultiParameterDistribution>`;
    expect(parametersOf(swept(axis))).toEqual([
      { Model: 'van', Wet: true, Gap: 60 },
      { Model: 'car', Wet: false, Gap: 70 },
    ]);
  });

  it.each([
    ['an unknown parameter', sweep(set('Sped', 1)), /sweep\.xosc:4: .*did you mean "Speed"/],
    ['a value of another type', sweep(set('Gap', 'far')), /sweep\.xosc:4: .*whole number/],
    ['a parameter varied twice', sweep(set('Gap', 50), set('Gap', 60)), 'a second time'],
    ['an empty set', sweep(set('Gap')), 'has no <Element>'],
    ['a step of 0', sweep(range('Speed', 1, 2, 0)), 'more than 0'],
    ['a reversed range', sweep(range('Speed', 2, 1, 1)), 'swap'],
    ['too many cases', sweep(range('Speed', 0, 20, 1e-9)), 'over the limit'],
    ['no valid case', sweep(set('Speed', 21)), 'rules out every one'],
    ['itself as the scenario', distribution('sweep.xosc'), 'no OpenSCENARIO scenario'],
    ['a user-defined one', sweep(single('Gap', '<UserDefinedDistribution/>')), '<UserDefinedDistribution>'],
    ['a stochastic one', sweep().replaceAll('Deterministic', 'Stochastic'), '<Stochastic> is not supported'],
  ])('refuses %s', (_, text, message) => {
    expect(() => casesOf({ 'sweep.xosc': text }, 'sweep.xosc')).toThrow(message);
  });
});

describe('a suite file whose scenario is an .xosc', () => {
  const SUITE = 'scenario: scenarios/two.xosc\n';

  it('sets its parameters from a grid, within their constraints', () => {
    const cases = casesOf({ 's.yaml': `${SUITE}grid: { Speed: [15, 25] }` }, 's.yaml');
    expect(cases.names).toEqual(['s,Speed=15']);
    expect(draftOfCase(cases.at(0), {}).build().ego.speed).toBe(15);
    expect(() => casesOf({ 's.yaml': `${SUITE}grid: { Sped: [1] }` }, 's.yaml')).toThrow(
      'did you mean "Speed"',
    );
  });

  it("takes an empty cell for the default, and refuses a table's row that breaks a constraint", () => {
    const files = {
      's.yaml': `${SUITE}table: t.csv\nlabels: [note]`,
      't.csv': 'speed,note\n,usual\n25,fast\n',
    };
    const cases = casesOf(files, 's.yaml');
    expect(draftOfCase(cases.at(0), {}).build().ego.speed).toBe(10);
    expect(() => draftOfCase(cases.at(1), {})).toThrow(/t\.csv:3: .*Speed is 25/);
  });
});

it('a folder gives its scenarios and distributions, and skips catalogs and other XML', () => {
  const beside = {
    'scenarios/recorded.XML': '<commonRoad/>',
    'scenarios/sweep.xosc': distribution('two.xosc', set('Speed', 5, 6)),
    'scenarios/cars.xosc': catalog('cars'),
    'scenarios/junit.xml': '<!DOCTYPE testsuites SYSTEM "junit.dtd"><testsuites/>',
    'scenarios/CutIn.xml': '<scenarios/>',
  };
  expect(casesOf(beside, 'scenarios').names).toEqual(['recorded', 'sweep-1', 'sweep-2', 'two']);
  expect(() => casesOf({}, 'scenarios/catalogs')).toThrow('holds no scenario');
  expect(() => casesOf({ 'scenarios/cut.xosc': xosc('<Entities>') }, 'scenarios')).toThrow('not well-formed');
});

describe('a case of an .xosc', () => {
  it('runs from a queued job alone, with its parameters and its ego', async () => {
    const path = scratchTree({ ...TWO_CARS, 'sweep.xosc': sweep(set('Model', 'van')) });
    const job = {
      case: casesIn(path('sweep.xosc')).at(0),
      options: { driver: 'cruise', config: [], seed: 1, keep: 'none', ego: 'Lead' },
    };
    const files = new RecordingFiles(cachedDisk());
    draftOfCase(job.case, { files, ego: 'Lead' }).build();
    const sent = await readInput(await writeRequest(crypto.randomUUID(), { job, bundle: files.bundle() }));
    rmSync(path(), { recursive: true });
    const { result } = await inlineExecutor({ host: BUILTIN_HOST }).run(
      sent.job,
      scratchFolder(),
      sent.bundle,
    );
    expect(result).toMatchObject({ verdict: 'pass', parameters: { Model: 'van' } });
    expect(result.distance / result.simSeconds).toBeCloseTo(12, 0);
  });

  it('runs on a worker in another folder, when it is named by a relative path', async ({ skip }) => {
    skip(Boolean(noRedis), noRedis || undefined);
    const { url } = await startRedis();
    workerProcess(url);
    const cwd = scratchTree(TWO_CARS)();
    const totals = await totalsOf(['scenarios', '--ego', 'Lead', '--queue', url], { cwd });
    expect(totals).toMatchObject({ cases: 1, passed: 1 });
  });

  it('runs on the CARLA stand-in', async ({ skip }) => {
    skip(Boolean(noCarlaWheel), noCarlaWheel || undefined);
    const file = scratchTree({ ...TWO_CARS, 'sweep.xosc': sweep(set('Model', 'car', 'van')) })('sweep.xosc');
    expect(await totalsOf([file, '--sim', 'carla', '--carla', 'stand-in'])).toMatchObject({
      cases: 2,
      passed: 2,
    });
  });
});

describe('published variations', () => {
  const NCAP = 'ncap/OpenSCENARIO/NCAP/AEB_C2C_2023/Variations';

  for (const revision of ['1.1', '1.3']) {
    outsideData.it(`the ALKS cut-in at ${revision} has 29,750 valid cases of 52,500`, () => {
      const file = `alks-osc${revision}/logical_scenarios/alks_scenario_4_4_1_cut_in_no_collision_variation.xosc`;
      const suite = collectSuite([outsideData.path(file)], cachedDisk());
      expect([suite.size, select(suite, { seed: 1 }).names.length]).toEqual([52_500, 29_750]);
    });
  }

  outsideData.it('all expand, and a spread of the cases of each builds', () => {
    const paths = ['alks-osc1.1/logical_scenarios', 'alks-osc1.3/logical_scenarios', NCAP]
      .flatMap((folder) =>
        readdirSync(outsideData.path(folder)).map((name) => outsideData.path(folder, name)),
      )
      .filter((path) => path.endsWith('.xosc'))
      .concat(outsideData.path('esmini/resources/xosc/cut-in_parameter_set.xosc'));
    expect(paths).toHaveLength(36);
    const files = cachedDisk();
    for (const path of paths) {
      const suite = collectSuite([path], files);
      // A prime stride visits the values of every axis.
      const indices = Array.from({ length: Math.min(suite.size, 20) }, (_, k) => (k * 7919) % suite.size);
      const cases = indices.flatMap((index) => suite.at(index) ?? []);
      expect(cases.length, path).toBeGreaterThan(0);
      for (const entry of cases) expect(draftOfCase(entry, { files }).build().duration).toBeGreaterThan(0);
    }
  });

  // bench/ncap.ts runs them all.
  outsideData.it("the default driver passes a seeded sample of NCAP's 137", async () => {
    const folder = outsideData.path(NCAP);
    expect(select(collectSuite([folder], cachedDisk()), { seed: 1 }).names).toHaveLength(137);
    const totals = await totalsOf([folder, '--sample', '10', '--seed', '1']);
    expect(totals).toMatchObject({ cases: 10, passed: 10 });
  });
});
