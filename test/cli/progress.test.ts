import { stripVTControlCharacters } from 'node:util';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Progress } from '../../src/cli/progress.js';
import { FAILED, madeUpCase, repeat } from '../report/made-up-suite.js';

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

function start(options, terminal = {}) {
  const written = [];
  const stream = { ...terminal, write: (text) => written.push(text) };
  return { written, progress: new Progress({ label: 'mrr', total: 100, done: 0, stream, ...options }) };
}

it('writes a plain line every ten seconds, and leaves resumed cases and the start-up out of the rate', () => {
  const { written, progress } = start({ done: 20 });
  vi.advanceTimersByTime(1000);
  for (let count = 0; count < 10; count++) progress.add(madeUpCase('a', count === 0 ? FAILED : {}));
  vi.advanceTimersByTime(11_000);
  progress.end();
  vi.advanceTimersByTime(60_000);
  expect(written).toEqual([
    'mrr: 20/100\n',
    'mrr: 30/100, 1 failed, 1 min 10 s left\n',
    'mrr: 30/100, 1 failed, took 12 s\n',
  ]);
});

it('prints a failure with its command, and without its control characters', () => {
  const { written, progress } = start({ repeat });
  progress.add(madeUpCase('a\x1b[2J\n', FAILED));
  const name = 'a\ufffd[2J\ufffd';
  expect(written[1]).toBe(`FAIL  ${name}\n  The ego hit tv1.\n  ${repeat(name)}\n`);
});

it.each([
  [41, `mrr ${'█'.repeat(9)}${'░'.repeat(10)} 50/100, 2 s left`],
  [20, '50/100, 2 s left'],
  [7, '50/100'],
])('fits a terminal of %i columns', (columns, line) => {
  const { written, progress } = start({}, { isTTY: true, columns });
  for (let count = 0; count < 50; count++) progress.add(madeUpCase('a'));
  vi.advanceTimersByTime(1000);
  expect(stripVTControlCharacters(written.at(-1))).toBe(`\r${line}`);
  progress.end();
});
