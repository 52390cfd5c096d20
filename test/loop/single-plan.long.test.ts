import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { offsetFrom, rotateInto } from '../../src/geometry/box.js';
import { plan } from '../../src/index.js';
import { DRIVERS } from '../../src/loop/drivers.js';
import { firstSituation } from '../../src/loop/single-plan.js';
import { ReferenceLine } from '../../src/road/reference-line.js';
import { Road } from '../../src/road/road.js';
import { loadScenario } from '../../src/scenario/load.js';
import { resolveSettings } from '../../src/settings/layers.js';
import { bruteDistance } from '../support/brute-force.js';
import { changeLane, ONE_LANE, scenario } from '../support/scenarios.js';

const PAPER = ['paper-one-car', 'paper-three-cars'];

/** Against the scripted truth, five times a step. */
function leastGap(name, { states, dt }) {
  const director = loadScenario(name).createDirector();
  let least = Infinity;
  for (let i = 0; i < 5 * (states.length - 1); i++) {
    const [from, to] = states.slice(Math.floor(i / 5));
    const [x, y, , heading] = from.map((value, j) => value + ((to[j] - value) * (i % 5)) / 5);
    const ego = { x, y, heading, length: 5, width: 2, vx: 0, vy: 0 };
    least = Math.min(least, ...director.actors.map((actor) => bruteDistance(ego, actor)));
    director.advance(ego, dt / 5);
  }
  return least;
}

function expectSame(states, expected, digits) {
  expect(states).toEqual(expected.map((state) => state.map((value) => expect.closeTo(value, digits))));
}

describe.each(PAPER)('one plan for %s', (name) => {
  it.each(['mdr', 'mrr', 'risk'])("with %s keeps Table I's limits and 0.9 m", (driver) => {
    const made = plan(name, { driver });
    expect(made.status).toBe('safe');
    expect(leastGap(name, made)).toBeGreaterThanOrEqual(0.9);
    for (const [accel, yawRate] of made.controls) {
      expect(accel).toBeGreaterThanOrEqual(-4);
      expect(accel).toBeLessThanOrEqual(2);
      expect(Math.abs(yawRate)).toBeLessThanOrEqual(0.25);
    }
  });

  it('is wider with mrr than with mdr', () => {
    const [mdr, mrr] = ['mdr', 'mrr'].map((driver) => leastGap(name, plan(name, { driver })));
    expect(mrr).toBeGreaterThan(mdr + 0.2);
  });

  it('is the same with mrr as with mdr when Σ goes to zero', () => {
    const config = { prediction: { variance: 1e-12 } };
    expectSame(plan(name, { driver: 'mrr', config }).states, plan(name, { driver: 'mdr' }).states, 4);
  });

  it('as printed, overlaps, breaks the yaw-rate limit, and says that it is unsafe', () => {
    const made = plan(name, { driver: 'mdr', config: 'paper' });
    expect(leastGap(name, made)).toBeLessThan(0);
    expect(Math.max(...made.controls.map(([, yawRate]) => Math.abs(yawRate)))).toBeGreaterThan(0.25);
    expect(made.status).toBe('unsafe');
  });
});

/** The three-car scene seen from another frame, in which its origin stands at `origin`. */
function movedScene(origin, mirror) {
  const original = loadScenario('paper-three-cars');
  const move = (body) => {
    const velocity = rotateInto(-origin.heading, body.vx ?? 0, mirror * (body.vy ?? 0));
    const heading = origin.heading + mirror * body.heading;
    return {
      ...body,
      ...offsetFrom(origin, body.x, mirror * body.y),
      heading,
      vx: velocity.x,
      vy: velocity.y,
    };
  };
  const wrap = (director) => ({
    get actors() {
      return director.actors.map(move);
    },
    advance: (ego, dt) => director.advance(ego, dt),
    fork: () => wrap(director.fork()),
  });
  const road = Road.uniform(ReferenceLine.fromSegments(origin, []), 3, 4);
  return {
    ...original,
    road,
    ego: move(original.ego),
    createDirector: () => wrap(original.createDirector()),
  };
}

describe.each(['mdr', 'mrr', 'risk'])('the %s plan', (driver) => {
  it.each([
    ['mirrored', { x: 0, y: 0, heading: 0 }, -1],
    ['rotated', { x: 0, y: 0, heading: 3.1 }, 1],
    ['far away', { x: 6e5, y: -5e6, heading: 0 }, 1],
    ['all three', { x: -4e5, y: 3e6, heading: -2 }, -1],
  ])('is the same in a scene that is %s', (_, origin, mirror) => {
    const scene = movedScene(origin, mirror);
    const { task, situation } = firstSituation(scene, resolveSettings(scene.config));
    const { states } = DRIVERS[driver](task).plan(situation);
    const back = states.map(([x, y, speed, heading]) => {
      const point = rotateInto(origin.heading, x - origin.x, y - origin.y);
      return [point.x, mirror * point.y, speed, mirror * (heading - origin.heading)];
    });
    expectSame(back, plan('paper-three-cars', { driver }).states, 3);
  });
});

describe('a plan', () => {
  it('with risk holds the probability under the limit where distance alone would not', () => {
    const passing = scenario({ ego: { speed: 20 }, traffic: [{ lane: 1, ahead: 40, speed: 10 }] });
    const config = { prediction: { variance: 2 } };
    // Beside a long edge, P = Φ(−gap/σ), so the limit of 0.1 asks for 1.28σ.
    const gapWith = (driver) => plan(passing, { driver, config }).states[16][1] + 1.5;
    expect(gapWith('mdr')).toBeLessThan(1.2816 * Math.SQRT2);
    expect(gapWith('risk')).toBeGreaterThan(1.2816 * Math.SQRT2);
    expect(plan(passing, { driver: 'risk', config }).status).toBe('safe');
  });

  it('does not slip through a small object between two steps', () => {
    const traffic = [{ kind: 'object', ahead: 56.25, speed: 0, length: 0.3, width: 3 }];
    const made = plan(scenario({ road: ONE_LANE, ego: { speed: 50 }, traffic }), { driver: 'mdr' });
    expect(made.status).toBe('unsafe');
    expect(made.controls[0][0]).toBeCloseTo(-7.6, 6);
  });

  it.each(['dependable', 'printed'])('is finite in any scene, with the %s method', (method) => {
    const whole = (min, max) => fc.integer({ min, max });
    const car = (lane) =>
      fc.record({
        lane: fc.constant(lane),
        ahead: lane === 2 ? whole(6, 60) : whole(-30, 60),
        speed: whole(0, 45),
        events: whole(1, 3).map((to) => (to === lane ? [] : [changeLane(0, 1, to)])),
      });
    const scenes = fc.record({
      ego: fc.record({ speed: whole(0, 60), desiredSpeed: whole(0, 60) }),
      traffic: fc.tuple(car(1), car(2), car(3)),
      config: whole(1, 15).map((tenths) => ({ road: { friction: tenths / 10 }, planner: { method } })),
    });
    const isFinitePlan = (scene, driver) => {
      const { states, controls, cost } = plan(scenario(scene), { driver });
      expect([...states.flat(), ...controls.flat(), cost].every(Number.isFinite)).toBe(true);
      if (method === 'dependable')
        expect(Math.min(...states.map(([, , speed]) => speed))).toBeGreaterThanOrEqual(0);
    };
    fc.assert(fc.property(scenes, fc.constantFrom('mdr', 'mrr', 'risk'), isFinitePlan), {
      seed: 4,
      numRuns: 150,
    });
  });
});
