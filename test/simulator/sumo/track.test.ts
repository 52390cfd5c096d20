import { describe, expect, it } from 'vitest';
import { Track } from '../../../src/simulator/sumo/track.js';
import { speedOf } from '../../../src/vehicle/state.js';

const [STEP, TICK] = [0.2, 0.05];

/** The states from time zero on, of a front bumper that `at` gives as x, y, heading and speed. */
function played(at, seconds, length = 5) {
  const sample = (step) => ['car', ...at(step * STEP), length, 2];
  const track = new Track(sample(-1), STEP);
  for (const step of [0, 1]) track.add(sample(step));
  const states = [];
  for (let step = 0; step < seconds / STEP; step++) {
    track.add(sample(step + 2));
    for (const share of [0, 0.25, 0.5, 0.75]) states.push(track.moveTo(share));
  }
  return states;
}

const most = (states, of) => Math.max(...states.slice(1).map((now, index) => of(states[index], now)));
const acceleration = (a, b) => Math.hypot(b.vx - a.vx, b.vy - a.vy) / TICK;
const disagreement = (a, b) =>
  Math.hypot((b.x - a.x) / TICK - (a.vx + b.vx) / 2, (b.y - a.y) / TICK - (a.vy + b.vy) / 2);

describe('a track', () => {
  it('has velocities that agree with its positions, through a lane change that starts with a jolt', () => {
    const states = played((t) => [20 * t, Math.min(3.5, Math.max(0, t - 1)), 0, 20], 7);
    expect(most(states, disagreement)).toBeLessThan(0.01);
    expect(most(states, acceleration)).toBeLessThan(4);
    expect(states[60].heading).toBeCloseTo(Math.atan(1 / 20), 3);
    expect(states.at(-1).y).toBeCloseTo(3.5, 3);
  });

  it('keeps the rear axle from slipping, so that a long body cuts a bend', () => {
    const [radius, length] = [20, 12];
    const round = (t) => [radius * Math.cos(t / 4), radius * Math.sin(t / 4), t / 4 + Math.PI / 2, 5];
    const { x, y } = played(round, 20, length).at(-1);
    const rearAxle = Math.sqrt(radius ** 2 - (0.8 * length) ** 2);
    expect(Math.hypot(x, y)).toBeCloseTo(Math.hypot(rearAxle, 0.3 * length), 1);
  });

  it('follows an emergency stop without lag, never backs, and then stands', () => {
    const states = played((t) => {
      const braked = Math.min(2, Math.max(0, t - 1));
      return [18 * (Math.min(t, 1) + braked) - 4.5 * braked ** 2, 0, 0, 18 - 9 * braked];
    }, 5);
    expect(speedOf(states[40])).toBeCloseTo(9, 6);
    expect(Math.min(...states.map(({ vx }) => vx))).toBeGreaterThan(-1e-9);
    expect(states.at(-1).x).toBeCloseTo(36 - 2.5, 6);
    expect(speedOf(states.at(-1))).toBeLessThan(1e-9);
  });

  it("spreads out a jump in speed that SUMO's own speed does not have, and catches up", () => {
    const states = played((t) => [12 * t + 1.5 * Math.max(0, t - 1), 0, 0, 12], 8);
    expect(most(states, acceleration)).toBeLessThan(1.51);
    expect(states.at(-1).x).toBeCloseTo(12 * 7.95 + 1.5 * 6.95 - 2.5, 1);
  });
});
