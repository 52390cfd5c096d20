import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { run } from '../../src/index.js';
import { DISK } from '../../src/input/files.js';
import { packageFile } from '../../src/input/package-files.js';
import { Subject } from '../../src/search/subject.js';
import { collectUnlisted } from '../../src/suite/cases/collect.js';
import { cilqr } from '../support/cli.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';

const SUITE = `
samples: { count: 1, of: { ahead: { min: 0, max: 60 }, speed: { min: 10, max: 20 } } }
scenario:
  duration: 3
  road: { lanes: 2, friction: 0.9 }
  ego: { lane: 1, speed: 72 km/h }
  traffic:
    - { id: lead, lane: 1, ahead: $ahead, speed: $speed, events: [{ at: 9, changeSpeed: { to: 0, rate: 1 } }] }
    - { id: bystander, lane: 2, ahead: 90, speed: 20 }
config: { sensor: { positionNoise: 0.1 }, criteria: { collision: ignore } }
`;
const SLOW = 60_000;

it('writes a shrunk file that fails by itself, and the same on other workers after a crash', {
  timeout: SLOW,
}, async () => {
  const [suite, out] = [scratchFile('sweep.yaml', SUITE), scratchFolder()];
  const set = ['--set', 'criteria.minClearance=2', '--set', 'road.friction=0.8'];
  const search = (...more) =>
    cilqr(['search', suite, '--driver', 'cruise', '--budget', '26', '--out', out, '--json', ...set, ...more]);
  const first = await search('--workers', '1');
  const { totals, groups, runs } = JSON.parse(first.stdout);
  expect(first.exitCode).toBe(1);
  expect(totals).toMatchObject({ runs: 26, failures: groups[0].count, untested: 26 - groups[0].count });
  expect(totals.skipped).toBeGreaterThan(0);
  expect(runs.filter(({ margin, group }) => margin > 0 !== (group === null))).toEqual([]);
  expect(groups).toMatchObject([
    { criterion: 'minClearance', reproduced: true, removed: ['lead: changeSpeed (events[0])', 'bystander'] },
  ]);
  expect(readdirSync(join(out, 'cases'))).toHaveLength(1);

  const text = readFileSync(join(out, groups[0].file), 'utf8');
  const [lead] = parse(text).traffic;
  expect([lead.ahead % 1, lead.speed % 1]).toEqual([0, 0]);
  expect(await run(scratchFile('moved.yaml', text), { driver: 'cruise' })).toMatchObject({
    reasons: groups[0].reasons,
    settings: { road: { friction: 0.8 }, sensor: { positionNoise: 0.1 } },
  });

  const journal = join(out, 'journal.jsonl');
  const cut = readFileSync(journal, 'utf8').split('\n').slice(0, 21).join('\n');
  writeFileSync(journal, cut.slice(0, -50));
  expect((await search('--workers', '2', '--resume')).stdout).toBe(first.stdout);
  expect(readFileSync(journal, 'utf8').startsWith(cut.slice(0, cut.lastIndexOf('\n')))).toBe(true);
  expect(readdirSync(join(out, 'found'))).toHaveLength(1);

  // The stored example is of the format that is written today.
  const stored = JSON.parse(readFileSync(packageFile('test/formats/search-1.json'), 'utf8'));
  const keys = (summary) => [summary, summary.totals, summary.groups[0], summary.runs[0]].map(Object.keys);
  expect(keys(JSON.parse(first.stdout))).toEqual(keys(stored).map((each) => expect.arrayContaining(each)));
});

it("finds a driver's error in an .xosc, and writes what runs once the original is gone", {
  timeout: SLOW,
}, async () => {
  const folder = scratchFolder();
  const [source, out, moved] = ['source', 'out', 'moved'].map((name) => join(folder, name));
  mkdirSync(source);
  for (const name of ['cut-in.xosc', 'bend.xodr'])
    cpSync(packageFile(`examples/${name}`), join(source, name));
  writeFileSync(
    join(source, 's.yaml'),
    'scenario: cut-in.xosc\nsamples: { count: 1, of: { EgoKph: { min: 60, max: 100 } } }',
  );
  const driver = scratchFile(
    'd.mjs',
    `export default () => ({ plan({ ego }) {
    if (ego.vx > 20) throw new Error('too fast: ' + ego.vx);
    return { acceleration: 0, yawRate: 0 };
  } });`,
  );
  const options = [
    '--driver',
    driver,
    '--budget',
    '6',
    '--duration',
    '0.5',
    '--set',
    'sensor.range=99',
    '--workers',
    '1',
  ];
  const { stdout } = await cilqr(['search', join(source, 's.yaml'), ...options, '--out', out, '--json']);
  const { groups } = JSON.parse(stdout);
  expect(groups).toMatchObject([{ criterion: 'error', reproduced: true, removed: ['Cutter'] }]);
  expect(readFileSync(join(source, 'cut-in.xosc'))).toEqual(
    readFileSync(packageFile('examples/cut-in.xosc')),
  );
  cpSync(out, moved, { recursive: true });
  for (const each of [source, out]) rmSync(each, { recursive: true });
  expect(readFileSync(join(moved, groups[0].file), 'utf8')).not.toContain(folder);
  expect(await run(join(moved, groups[0].file), { driver })).toMatchObject({
    reasons: groups[0].reasons,
    duration: 0.5,
    minClearance: null,
    settings: { sensor: { range: 99 } },
  });
});

const subjectOf = (input) =>
  new Subject(
    collectUnlisted(input, DISK),
    input,
    { driver: 'cruise', config: [], seed: 1, keep: 'none' },
    DISK,
  );

it('refuses a suite with nothing to vary, or no point to run', () => {
  expect(() => subjectOf('paper-one-car')).toThrow(/nothing to vary.*samples/);
  expect(() => subjectOf(scratchFile('s.yaml', SUITE.replace('max: 60', 'max: 4')))).toThrow(
    /can be built.*ahead=.*overlaps/,
  );
  expect(() => subjectOf(scratchFile('s.yaml', `${SUITE}where: "\${ $ahead > 60 }"`))).toThrow(
    /rules out every point/,
  );
});

it('takes a table as one list, and a grid too large to be a suite', () => {
  expect(subjectOf('cut-in-121').space.size).toBe(121);
  const steps = '{ from: 10, to: 30, step: 0.01 }';
  const grid = SUITE.replace(/samples.*/, `grid: { ahead: ${steps}, speed: ${steps} }`);
  expect(subjectOf(scratchFile('s.yaml', grid)).space.size).toBe(2001 ** 2);
});
