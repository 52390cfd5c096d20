// Users keep files like these. If one no longer opens, mend the reader and not the file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadProfile, run } from '../../src/index.js';
import { packageFile } from '../../src/input/package-files.js';
import { searchPage } from '../../src/report/search/search-page.js';
import { readBaseline } from '../../src/suite/baseline-file.js';
import { noPython } from '../support/can-python.js';
import { cilqr } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const stored = (name) => packageFile(`test/formats/${name}`);

it('runs a scenario of version 1, with settings of version 1', async () => {
  const speeds = [];
  const onTick = ({ actors }) => speeds.push(actors[0].vx);
  const result = await run(stored('scenario-1.yaml'), { config: stored('settings-1.yaml'), onTick });
  expect(result).toMatchObject({
    verdict: 'pass',
    settings: { limits: { emergencyDecel: 4 }, road: { friction: 0.7 }, planner: { keepLane: true } },
  });
  expect([speeds[0], speeds.at(-1)]).toEqual([expect.closeTo(15), expect.closeTo(14)]);
});

it('drives with a profile of version 1', async () => {
  const profile = loadProfile(stored('profile-1.yaml'));
  expect(profile).toMatchObject({ wheelbase: 2.9, steering: { rate: 1.5 } });
  expect((await run(stored('scenario-1.yaml'), { profile })).verdict).toBe('pass');
});

it('repeats a result.json of version 1, and still writes each of its fields', async () => {
  const before = JSON.parse(readFileSync(stored('result-1.json'), 'utf8'));
  const { name, verdict, driver, seed, simSeconds, settings } = before;
  const result = await run(stored('result-1.json'));
  expect(result).toMatchObject({ name, verdict, driver, seed, simSeconds, settings });
  expect(Object.keys(result)).toEqual(expect.arrayContaining(Object.keys(before)));
});

it('runs a suite of version 1 against a summary.json of version 1', async () => {
  const baseline = stored('summary-1.json');
  const out = scratchFolder();
  const { exitCode } = await cilqr(['suite', stored('suite-1.yaml'), '--baseline', baseline, '--out', out]);
  const { cases } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  const names = ['stored,speed=10', 'stored,speed=15'];
  expect([exitCode, cases.map(({ name }) => name)]).toEqual([0, names]);
  expect([...readBaseline(baseline).cases.keys()]).toEqual(names);
});

it('makes the page of a search.json of version 1', () => {
  const summary = JSON.parse(readFileSync(stored('search-1.json'), 'utf8'));
  expect(searchPage(summary)).toContain(summary.groups[0].file);
});

it.skipIf(noPython).each([
  [1, /^\([\d.]+\) can0 18FF1010#/],
  [2, /^\(0+\.000000\) can0 120#F00000000000009F\n\(0+\.001000\) can0 121#/],
])('encodes frames with a mapping of version %i', async (version, start) => {
  const out = scratchFolder();
  await run(stored('scenario-1.yaml'), { out });
  const { exitCode } = await cilqr(['export', out, '--mapping', stored(`mapping-${version}.yaml`)]);
  expect(exitCode).toBe(0);
  expect(readFileSync(join(out, 'commands.log'), 'utf8')).toMatch(start);
});
