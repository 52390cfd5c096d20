import { expect, test } from 'vitest';
import { ResponseObserver } from '../../src/control/response-observer.js';

function trained(response, ticks = 2000) {
  const observer = new ResponseObserver({ scale: 3, settling: 0.15, maxOffset: 2 }, 0.05);
  for (let tick = 0; tick < ticks; tick++) {
    const expected = 3 * Math.sin(tick / 8);
    observer.update(expected, response(expected));
  }
  return observer;
}

test('it tells a gain from an offset', () => {
  const response = (expected) => 0.8 * expected - 0.5;
  const observer = trained(response);
  for (const wanted of [-4, 0, 2]) expect(response(observer.compensate(wanted))).toBeCloseTo(wanted, 3);
});

test('a car that does not answer leaves the compensation bounded', () => {
  expect(Math.abs(trained(() => 0).compensate(1))).toBeLessThanOrEqual((1 + 2) / 0.6);
});
