import { expect, test } from 'vitest';
import { BuiltinSimulator } from '../../../src/simulator/builtin/builtin-simulator.js';
import { speedOf } from '../../../src/vehicle/state.js';
import { DT, startSimulator } from './start-simulator.js';

const COAST = { command: { throttle: 0, brake: 0, steer: 0 }, traffic: [] };

test("it starts at the scenario's pose, speed and size", () => {
  const { frame, info } = startSimulator({ speed: 20, offset: 4 });
  expect(info).toEqual({ name: 'builtin' });
  expect(frame.time).toBe(0);
  expect(frame.ego).toMatchObject({ id: 'ego', x: 0, y: 4, heading: 0, vx: 20, length: 4.6, width: 1.9 });
});

test('on a curve it starts along its own lane, already turning', () => {
  const { ego } = startSimulator({ speed: 25, curvature: 1 / 250, offset: 4 }).frame;
  expect(Math.hypot(ego.x, ego.y - 4, ego.vx - 25, ego.vy)).toBeLessThan(1e-9);
  expect(ego.yawRate).toBeCloseTo(25 / 246, 12);
});

test('on a bend too tight for the speed it starts within its grip', () => {
  const { ego } = startSimulator({ speed: 30, curvature: 1 / 30, friction: 0.5 }).frame;
  expect(ego.yawRate * 30).toBeLessThan(0.5 * 9.81);
  expect(Math.abs(ego.heading)).toBeLessThan(0.05);
});

test('time is an exact count of ticks', () => {
  const { simulator } = startSimulator({ speed: 0 });
  const times = Array.from({ length: 2000 }, () => simulator.step(COAST).time);
  expect(times).toEqual(times.map((_, i) => (i + 1) / 20));
});

test('the traffic is passed through', () => {
  const [before, after] = [[{ id: 'a', x: 1 }], [{ id: 'a', x: 2 }]];
  const { simulator, frame } = startSimulator({ speed: 5, traffic: before });
  expect(frame.actors).toBe(before);
  expect(simulator.step({ ...COAST, traffic: after }).actors).toBe(after);
});

test('velocity and acceleration agree with the motion that is reported', () => {
  const { simulator } = startSimulator({ speed: 20 });
  const input = { ...COAST, command: { throttle: 0, brake: 0.3, steer: 0.05 } };
  const [from, to] = Array.from({ length: 20 }, () => simulator.step(input).ego).slice(-2);
  expect((to.x - from.x) / DT).toBeCloseTo((to.vx + from.vx) / 2, 2);
  expect((to.y - from.y) / DT).toBeCloseTo((to.vy + from.vy) / 2, 2);
  expect(to.acceleration).toBeCloseTo((speedOf(to) - speedOf(from)) / DT, 9);
  expect(to.yawRate).toBeGreaterThan(0);
});

test('a step before the start is refused', () => {
  expect(() => new BuiltinSimulator().step(COAST)).toThrow(/call start/);
});
