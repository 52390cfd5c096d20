import { readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { plan, run } from '../../src/library.js';
import { loadDraft, loadScenario } from '../../src/scenario/load.js';
import { cilqr } from '../support/cli.js';
import { outsideData } from '../support/outside-data.js';
import { catalog, distribution, scratchTree, TWO_CARS } from '../support/xosc.js';

const XOSC = 'scenarios/two.xosc';

describe('an OpenSCENARIO file', () => {
  it.each(['TWO.XOSC', 'two.xml', 'two.yaml', 'two'])('is known by its content as %s', (name) => {
    const path = scratchTree({ ...TWO_CARS, [`scenarios/${name}`]: `\uFEFF\n${TWO_CARS[XOSC]}` });
    expect(loadScenario(path(`scenarios/${name}`)).ego.speed).toBe(10);
  });

  it('takes parameters and an ego from the library', () => {
    const file = scratchTree(TWO_CARS)(XOSC);
    const startSpeed = (options) => plan(file, { driver: 'cruise', ...options }).states[0][2];
    expect(startSpeed({ parameters: { Speed: 15 } })).toBeCloseTo(15, 9);
    expect(startSpeed({ ego: 'Lead' })).toBeCloseTo(12, 9);
    expect(() => startSpeed({ parameters: { Speed: [] } })).toThrow('parameters.Speed must be a number');
  });

  it('runs again from its result, from any folder, until a file that it reads is changed', async () => {
    const path = scratchTree(TWO_CARS);
    const options = ['--param', 'Speed=14', '--param', 'Model=van', '--ego', 'Lead', '--driver', 'idm'];
    await cilqr(['run', XOSC, ...options, '--out', 'out'], { cwd: path() });
    const first = JSON.parse(readFileSync(path('out/result.json'), 'utf8'));
    expect(first.scenario).toMatchObject({
      format: 'openscenario',
      parameters: { Speed: '14' },
      ego: 'Lead',
    });

    const same = { scenario: first.scenario, distance: first.distance, minClearance: first.minClearance };
    expect(await run(relative('.', path('out/result.json')))).toMatchObject(same);
    expect(await run(first.scenario, { driver: 'idm' })).toMatchObject(same);

    for (const [name, text] of Object.entries(TWO_CARS)) {
      writeFileSync(path(name), `${text}<!-- edited -->`);
      expect(() => loadDraft(path('out/result.json'))).toThrow(`${name} has changed`);
      writeFileSync(path(name), text);
    }
  });
});

outsideData.it('a CommonRoad file runs, and again from its result', async () => {
  const path = scratchTree({});
  const file = outsideData.path('commonroad/USA_US101-3_3_T-1.xml');
  const { distance, scenario } = await run(file, { driver: 'idm', duration: 1, out: path() });
  expect(scenario).toMatchObject({ format: 'commonroad', file });
  expect(await run(path('result.json'))).toMatchObject({ distance, scenario });
});

it.each([
  ['road.xodr', TWO_CARS['road.xodr'], /OpenDRIVE map; .*road\.file/],
  ['cars.xosc', catalog('cars'), 'catalog; run a scenario'],
  ['sweep.xosc', distribution('two.xosc'), 'distribution; run it with `cilqr suite`'],
  ['CutIn.xml', '<scenarios><scenario name="CutIn" town="Town04"/></scenarios>', 'only spawn poses'],
  ['junit.xml', '<testsuites/>', 'no scenario'],
  ['empty.xosc', '', 'must hold an XML document'],
  ['laughs.xosc', '<!DOCTYPE a [<!ENTITY b "c">]><OpenSCENARIO/>', 'entities'],
])('%s is refused as what it is', (name, text, message) => {
  expect(() => loadDraft(scratchTree({ [name]: text })(name))).toThrow(message);
});

it('a native scenario refuses parameters and a choice of ego', () => {
  expect(() => loadDraft('paper-three-cars', { parameters: { Speed: 1 } })).toThrow('"Speed" cannot be set');
  expect(() => loadDraft('paper-three-cars', { ego: 'tv1' })).toThrow('drop --ego');
});
