import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { InputError } from '../../src/input/errors.js';
import { writeSuiteFiles } from '../../src/report/summary/suite-files.js';
import { compareWithBaseline } from '../../src/suite/baseline.js';
import { readBaseline } from '../../src/suite/baseline-file.js';
import { AWKWARD_NAMES, errored, FAILED, headOf, madeUpCase, repeat } from '../report/made-up-suite.js';

const folder = mkdtempSync(join(tmpdir(), 'cilqr-baseline-'));
const file = join(folder, 'summary.json');
afterAll(() => rmSync(folder, { recursive: true }));

function baselineOf(cases) {
  writeSuiteFiles(folder, headOf(cases), cases, repeat);
  return readBaseline(file);
}

describe('compareWithBaseline', () => {
  const STATES = { pass: {}, fail: FAILED, driver: errored('driver'), simulator: errored('simulator') };

  it.each([
    ['pass', 'pass', []],
    ['pass', 'fail', ['newFailures']],
    ['pass', 'driver', ['newFailures']],
    ['simulator', 'fail', ['newFailures']],
    ['simulator', 'pass', []],
    ['fail', 'pass', ['fixed']],
    ['fail', 'fail', ['stillFailing']],
    ['driver', 'fail', ['stillFailing']],
    [null, 'pass', ['added']],
    [null, 'fail', ['newFailures', 'added']],
    ['fail', null, ['missing']],
  ])('puts a case that went from %s to %s in %j', (before, after, lists) => {
    const suite = (state) => [madeUpCase('other'), ...(state ? [madeUpCase('a', STATES[state])] : [])];
    const changes = Object.entries(compareWithBaseline(baselineOf(suite(before)), suite(after)));
    expect(changes.filter(([key, list]) => key !== 'file' && list.length > 0)).toEqual(
      lists.map((list) => [list, ['a']]),
    );
  });

  const { peaks, cutIn } = madeUpCase('');
  it.each([
    [{ minClearance: 0.5 }, { minClearance: 0.41 }, []],
    [
      { minClearance: 0.5 },
      { minClearance: 0.39 },
      [{ metric: 'minClearance', before: 0.5, after: 0.39, worse: true }],
    ],
    [{ minClearance: 20 }, { minClearance: 18.1 }, []],
    [{ minClearance: 20 }, { minClearance: 22.1 }, [{ worse: false }]],
    [{ minClearance: null }, { minClearance: 1 }, []],
    [{}, { peaks: { ...peaks, decel: 3 } }, [{ metric: 'peaks.decel', worse: true }]],
    [{}, { cutIn: { ...cutIn, meanAccel: -1 } }, [{ metric: 'cutIn.meanAccel', worse: true }]],
    [{}, { wallSeconds: 99, planMs: { p50: 9, p99: 9, max: 9 } }, []],
    [FAILED, { peaks: { ...peaks, decel: 6 } }, []],
  ])('from %j to %j finds the drift %j', (before, after, drift) => {
    const changes = compareWithBaseline(baselineOf([madeUpCase('a', before)]), [madeUpCase('a', after)]);
    expect(changes.drift).toMatchObject(drift);
  });
});

describe('readBaseline', () => {
  it('reads any names, in any layout, across many blocks', () => {
    const names = [...AWKWARD_NAMES, ...Array.from({ length: 200 }, (_, index) => '🚗'.repeat(index + 1))];
    const baseline = baselineOf(names.map((name) => madeUpCase(name)));
    expect([...baseline.cases.keys()]).toEqual(names);
    const { version, cases } = JSON.parse(readFileSync(file, 'utf8'));
    writeFileSync(file, `\ufeff${JSON.stringify({ cases, version }, null, 4)}\r\n`);
    expect(readBaseline(file)).toEqual(baseline);
  });

  it('reads the summary of a shard that had no case', () => {
    expect(baselineOf([]).cases.size).toBe(0);
  });

  const PASS = '{"name":"a","verdict":"pass"}';
  it.each([
    ['', 'it has no "version"'],
    ['<html>', 'this is not JSON'],
    [`{"version":1,"cases":[${PASS}`, 'cut short'],
    ['{"version":2,"cases":[{}]}', 'its version is 2, but only version 1 is known'],
    ['{"version":1,"name":"a","verdict":"pass"}', 'it lists no "cases"'],
    ['{"version":1,"totals":{"cases":3}}', 'it lists no "cases"'],
    [`{"version":1,"cases":[${PASS},{"name":"b","verdict":"ok"}]}`, 'cases[1].verdict is wrong'],
    [`{"version":1,"cases":[${PASS},${PASS}]}`, 'two cases are named "a"'],
  ])('refuses %j', (text, problem) => {
    writeFileSync(file, text);
    expect(() => readBaseline(file)).toThrow(InputError);
    expect(() => readBaseline(file)).toThrow(problem);
  });

  it('refuses a missing file, a folder and a huge file', () => {
    expect(() => readBaseline(`${file}x`)).toThrow(`${file}x: there is no such file; give --baseline`);
    expect(() => readBaseline(folder)).toThrow('this is a folder');
    writeFileSync(file, '');
    truncateSync(file, 2 ** 30 + 1);
    expect(() => readBaseline(file)).toThrow('over the limit of 1024 MB');
  });
});
