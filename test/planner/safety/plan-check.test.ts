import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { corners, offsetFrom } from '../../../src/geometry/box.js';
import { signedDistance } from '../../../src/geometry/box-distance.js';
import { boxAt } from '../../../src/geometry/sweep.js';
import { PlanCheck } from '../../../src/planner/safety/plan-check.js';
import { Road } from '../../../src/road/road.js';
import { settingsSchema } from '../../../src/settings/schema.js';
import { advance } from '../../../src/vehicle/trajectory.js';
import { RAMP, roadOf, STRAIGHT } from '../../support/made-up-traffic.js';

const DT = 0.25;
const CAR = { length: 5, width: 2 };
const STEPS = Array.from({ length: 21 }, (_, k) => k);
const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);

function planOf(start = [0, 0, 20, 0], controlAt = () => [0, 0]) {
  const controls = STEPS.slice(1).map((_, k) => controlAt(k));
  const states = [start];
  for (const control of controls) states.push(advance(states.at(-1), control, DT));
  return { dt: DT, states, controls };
}

/** `sigmaAt(k)` gives the standard deviations along x and y. */
function forecast(start, { turning = 0, sigmaAt = () => [0, 0], ...size } = {}) {
  const { states } = planOf(start, () => [0, turning]);
  return {
    ...CAR,
    ...size,
    x: states.map(([x]) => x),
    y: states.map(([, y]) => y),
    heading: states.map((state) => state[3]),
    varianceX: STEPS.map((k) => sigmaAt(k)[0] ** 2),
    varianceY: STEPS.map((k) => sigmaAt(k)[1] ** 2),
    covarianceXY: STEPS.map(() => 0),
  };
}

function assess(plan, predictions = [], { road = STRAIGHT, config = {}, risk = false } = {}) {
  const task = { road, lane: 1, speed: 20, size: CAR, settings: settingsSchema.parse(config) };
  return new PlanCheck(task, risk).assess(plan, 0, predictions);
}

describe('traffic', () => {
  it.each([
    ['level in the next lane', [0, 2.91, 20, 0], 'safe', 0],
    ['0.6 m to its side', [0, -2.6, 20, 0], 'tight', 0.3],
    ['0.5 m ahead at the end', [30.5, 0, 15, 0], 'tight', 0.4],
  ])('%s leaves a plan %s', (_, start, status, shortfall) => {
    expect(assess(planOf(), [forecast(start)])).toMatchObject({
      status,
      shortfall: expect.closeTo(shortfall, 6),
      impactSpeed: undefined,
    });
  });

  it.each([
    ['a leader', [25, 0, 12, 0], 8],
    ['a follower', [-25, 0, 26, 0], 6],
    ['a car that crosses', [40, -30, 15, Math.PI / 2], 25],
    ['a car that comes the other way and passes between two steps', [103, 0, 80, Math.PI], 100],
  ])('makes it unsafe when it meets %s', (_, start, impactSpeed) => {
    expect(assess(planOf(), [forecast(start)])).toMatchObject({
      status: 'unsafe',
      impactSpeed: expect.closeTo(impactSpeed, 6),
    });
  });

  it('gives the speed of the first impact, whatever the order of the actors', () => {
    const heading = 0.6;
    const braking = planOf([0, 0, 20, heading], () => [-2, 0]);
    const parkedAt = (range) => forecast([range * Math.cos(heading), range * Math.sin(heading), 0, heading]);
    const [near, next, far] = [25, 26, 60].map(parkedAt);
    for (const traffic of [
      [near, next, far],
      [far, next, near],
    ])
      expect(assess(braking, traffic).impactSpeed).toBeCloseTo(Math.sqrt(400 - 4 * 20), 1);
  });

  it('takes the impact speed between two cars that both drive askew', () => {
    const leader = forecast([20, 15, 12, Math.atan2(3, 4)]);
    expect(assess(planOf([0, 0, 20, Math.atan2(3, 4)]), [leader]).impactSpeed).toBeCloseTo(8, 6);
  });

  it('is as close as fine sampling of any two motions finds it', () => {
    const actor = fc.record({
      start: fc.tuple(between(-8, 8), between(-8, 8), between(0, 6), between(-1, 1)),
      turning: between(-0.4, 0.4),
      length: between(1, 16),
      heading: between(-7, 7),
      egoTurning: between(-0.4, 0.4),
    });
    const seen = new Set();
    fc.assert(
      fc.property(actor, ({ start: [x, y, speed, yaw], heading, egoTurning, ...shape }) => {
        const plan = planOf([0, 0, 3, heading], () => [0, egoTurning]);
        const other = forecast([x, y, speed, heading + 2 * yaw], shape);
        const egoAt = (k) => ({
          ...CAR,
          x: plan.states[k][0],
          y: plan.states[k][1],
          heading: plan.states[k][3],
        });
        const otherAt = (k) => ({ ...other, x: other.x[k], y: other.y[k], heading: other.heading[k] });
        let least = 1.8;
        for (let k = 0; k < 20; k++)
          for (let part = 0; part <= 1; part += 1 / 16) {
            const [a, b] = [boxAt([egoAt(k), egoAt(k + 1)], part), boxAt([otherAt(k), otherAt(k + 1)], part)];
            least = Math.min(least, signedDistance(a, b));
          }
        const { shortfall, impactSpeed } = assess(plan, [other], { config: { limits: { minDistance: 2 } } });
        seen.add(Math.sign(least) + (least < 1.8));
        if (least > 0) expect(1.8 - shortfall).toBeCloseTo(least, 1);
        else expect(impactSpeed).toBeDefined();
      }),
      { seed: 8, numRuns: 40 },
    );
    expect(seen.size).toBe(3);
  });
});

describe('the road', () => {
  const drifting = (to, from = 0) => planOf([0, from, 20, Math.asin((to - from) / 100)]);

  it.each([1, -1])('must hold every corner (%i)', (side) => {
    expect(assess(drifting(side * 4.1))).toMatchObject({ status: 'safe', excursion: 0 });
    const { status, excursion } = assess(drifting(side * 4.3));
    expect([status, excursion]).toEqual(['unsafe', expect.closeTo(4.3 + 1 + 2.5 * 0.043 - 5.25, 2)]);
  });

  it.each([1, -1])('is the lane alone with keepLane (%i)', (side) => {
    const config = { planner: { keepLane: true } };
    expect(assess(drifting(side * 0.7), [], { config }).status).toBe('safe');
    expect(assess(drifting(side * 0.8), [], { config }).status).toBe('unsafe');
  });

  it('may be left no further by a car that is off it already', () => {
    expect(assess(drifting(4, 5)).status).toBe('safe');
    expect(assess(drifting(5.1, 5)).status).toBe('unsafe');
  });

  it('ends at a dead end, and where a lane does', () => {
    const until = (end) => ({ road: new Road(STRAIGHT.line, STRAIGHT.lanes, end) });
    expect(assess(planOf(), [], until(103)).status).toBe('safe');
    expect(assess(planOf(), [], until(102)).excursion).toBeCloseTo(0.5, 6);
    expect(assess(planOf([1, -3.5, 20, 0]), [], { road: RAMP }).status).toBe('safe');
    expect(assess(planOf([2.5, -3.5, 20, 0]), [], { road: RAMP }).status).toBe('unsafe');
  });

  it('is left by as much as the outline says, at any pose in any bend', () => {
    fc.assert(
      fc.property(between(-0.15, 0.15), between(-5, 5), between(-2, 2), (curvature, offset, yaw) => {
        const road = roadOf(curvature / (1 + Math.abs(offset) / 4));
        const { x, y, heading } = road.line.poseAt(8, offset);
        const pose = { ...CAR, x, y, heading: heading + yaw };
        const beyond = (points) =>
          Math.max(0, ...points.map((point) => Math.abs(road.line.project(point, 8).offset) - 5.25));
        const outline = Array.from({ length: 102 }, (_, i) =>
          offsetFrom(pose, (i >> 1) / 10 - 2.5, i % 2 ? 1 : -1),
        );
        const states = [
          [0, 0, 20, 0],
          [x, y, 20, pose.heading],
        ];
        const { excursion } = assess({ dt: DT, states, controls: [[0, 0]] }, [], { road });
        expect(excursion).toBeGreaterThan(beyond(corners(pose)) - 1e-5);
        expect(excursion).toBeLessThan(beyond(outline) + 1e-3);
        if (Math.abs(yaw) < 0.3) expect(excursion).toBeGreaterThan(beyond(outline) - 0.03);
      }),
      { seed: 2, numRuns: 400 },
    );
  });
});

describe('the limits', () => {
  const once = (control, speed = 20) => planOf([0, 0, speed, 0], (k) => (k === 19 ? control : [0, 0]));

  it.each([
    [[2, 0], [2.01, 0], 20],
    [[-4, 0], [-4.01, 0], 20],
    [[0, 0.25], [0, 0.26], 20],
    [[0, -0.2], [0, -0.21], 30],
  ])('allow %j and make %j an emergency, at %i m/s', (within, beyond, speed) => {
    expect(assess(once(within, speed)).status).toBe('safe');
    expect(assess(once(beyond, speed), [forecast([0, 2.6, speed, 0])]).status).toBe('emergency');
  });

  it('give the hardest braking', () => {
    expect(assess(once([-3, 0])).peakDecel).toBe(3);
    expect(assess(once([1, 0])).peakDecel).toBeCloseTo(0, 9);
  });

  it('make a NaN unsafe, in a state or a control', () => {
    const plan = planOf();
    expect(assess({ ...plan, states: plan.states.with(7, [Number.NaN, 0, 20, 0]) }).status).toBe('unsafe');
    expect(assess({ ...plan, controls: plan.controls.with(7, [0, Number.NaN]) }).status).toBe('unsafe');
  });
});

describe('the risk', () => {
  const statusBeside = (sigmaAt, risk = true) =>
    assess(planOf(), [forecast([0, 3.5, 20, 0], { sigmaAt })], { risk }).status;

  it('is held to its limit where the driver claims that', () => {
    // Φ(−1.5 / σ) is 0.1 at σ = 1.17 m.
    expect(statusBeside(() => [0.1, 1.15])).toBe('safe');
    expect(statusBeside(() => [0.1, 1.19])).toBe('tight');
    expect(statusBeside(() => [0.1, 1.19], false)).toBe('safe');
    expect(statusBeside(() => [3, 0.1])).toBe('safe');
  });

  it('takes the doubt that has built up by 1.5 s', () => {
    expect(statusBeside((k) => [0.1, k === 6 ? 2 : 0.1])).toBe('tight');
    expect(statusBeside((k) => [0.1, k === 0 || k > 6 ? 2 : 0.1])).toBe('safe');
  });

  it("turns the covariance into the actor's axes", () => {
    const north = planOf([0, 0, 0, Math.PI / 2]);
    const beside = (sigmas) => [forecast([3.5, 0, 0, Math.PI / 2], { sigmaAt: () => sigmas })];
    expect(assess(north, beside([1.19, 0.1]), { risk: true }).status).toBe('tight');
    expect(assess(north, beside([0.1, 3]), { risk: true }).status).toBe('safe');
  });
});
