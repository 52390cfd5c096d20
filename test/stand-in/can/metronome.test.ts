import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { startMetronome } from '../../../src/stand-in/can/metronome.js';

let stalledMs = 0;

beforeEach(() => {
  stalledMs = 0;
  vi.useFakeTimers({ now: 0 });
  vi.spyOn(performance, 'now').mockImplementation(() => Date.now() + stalledMs);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

test('the time that a beat takes does not add up', () => {
  let periods = 0;
  const stop = startMetronome(10, (count) => {
    periods += count;
    stalledMs += 0.7;
  });
  vi.advanceTimersByTime(60_000);
  stop();
  expect(Math.abs(performance.now() / 10 - periods)).toBeLessThan(1.5);
  expect(vi.getTimerCount()).toBe(0);
});

test.each([
  [300, 31],
  [3_600_000, 200],
])('a stall of %i ms is one beat of %i periods', (stall, periods) => {
  const beats = [];
  const stop = startMetronome(10, (count) => beats.push(count));
  stalledMs = stall;
  vi.advanceTimersByTime(35);
  stop();
  expect(beats).toEqual([periods, 1, 1]);
});
