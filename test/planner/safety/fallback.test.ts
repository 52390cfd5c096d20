import { expect, it } from 'vitest';
import { plainStop } from '../../../src/planner/safety/fallback.js';
import { DT, roadOf, STEPS, settingsOf } from '../fixtures.js';

function stopOn(curvature, start, settings = {}) {
  const road = roadOf(curvature);
  const task = { road, lane: 1, settings: settingsOf(settings) };
  const { states, controls } = plainStop(task, { start, s: 0, horizon: { dt: DT, steps: STEPS } });
  const [x, y, speed] = states.at(-1);
  return { ...road.line.project({ x, y }, 0), speed, controls };
}

it('stops in the distance that the hardest braking allows', () => {
  const { s, offset, speed } = stopOn(0, [0, 0, 25, 0]);
  expect([s, offset, speed]).toEqual([expect.closeTo(25 ** 2 / (2 * 7.6), 0), 0, 0]);
});

it('steers back to the lane that it is in, or with keepLane to its own', () => {
  expect(stopOn(0, [0, 2.5, 30, 0]).offset).toBeCloseTo(3.5, 0);
  expect(stopOn(0, [0, 2.5, 30, 0], { planner: { keepLane: true } }).offset).toBeLessThan(0.5);
});

it('follows a wet bend, and leaves the grip for it', () => {
  const { offset, controls } = stopOn(1 / 150, [0, 0, 20, 0], { road: { friction: 0.5 } });
  expect(Math.abs(offset)).toBeLessThan(0.2);
  expect(Math.hypot(controls[0][0], 20 * controls[0][1])).toBeLessThan(0.9 * 0.5 * 9.81);
});
