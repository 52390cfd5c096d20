import { describe, expect, it } from 'vitest';
import { ordinaryLimits } from '../../../../src/driver/grip.js';
import { corners, offsetFrom } from '../../../../src/geometry/box.js';
import { signedDistance } from '../../../../src/geometry/box-distance.js';
import { Barrier } from '../../../../src/math/barrier.js';
import { Random } from '../../../../src/math/random.js';
import { EdgeCost, ObstacleCost, TrackingCost } from '../../../../src/planner/optimiser/costs/cost-terms.js';
import { RiskCost } from '../../../../src/planner/optimiser/costs/risk-cost.js';
import { Reference } from '../../../../src/planner/optimiser/wasm/tables.js';
import { ControlBarrierCost } from '../../../../src/planner/paper/control-barrier-cost.js';
import { PolynomialBoundaryCost } from '../../../../src/planner/paper/polynomial-boundary-cost.js';
import { Lane, Road } from '../../../../src/road/road.js';
import {
  CAR,
  corridorOf,
  DT,
  derivative,
  kernel,
  objectiveOf,
  obstacleOf,
  roadOf,
  STEPS,
  settingsOf,
  weavingRollout,
} from '../../fixtures.js';

const VARIABLES = { x: 'x', y: 'y', v: 'speed', h: 'heading', a: 'accel', r: 'yawRate' };
const STEP = 1e-6;
const barrier = () => new Barrier(4, 2, 2);

/** Central difference of `read()` by one variable at step k. */
function slopeOf(objective, rollout, variable, k, read) {
  const values = rollout[VARIABLES[variable]];
  const original = values[k];
  const at = (value) => {
    values[k] = value;
    objective.evaluate(rollout);
    return read();
  };
  const slope = (at(original + STEP) - at(original - STEP)) / (2 * STEP);
  at(original);
  return slope;
}

/** Checks the whole gradient, and those entries of the Hessian that the term claims exactly. */
function expectDerivatives(term, corridor, rollout, exactEntries = []) {
  const objective = objectiveOf([term], corridor);
  objective.evaluate(rollout);
  expect(rollout.cost).toBeGreaterThan(0.1);
  const expectNear = (entry, k, expected) =>
    expect(Math.abs(derivative(rollout, entry, k) - expected), `${entry}[${k}]`).toBeLessThan(
      1e-5 * Math.abs(expected) + 1e-5 + 1e-9 * rollout.cost,
    );
  for (let k = 1; k <= STEPS; k++) {
    for (const variable of Object.keys(VARIABLES)) {
      expectNear(
        variable,
        k,
        slopeOf(objective, rollout, variable, k, () => rollout.cost),
      );
    }
    for (const entry of exactEntries) {
      expectNear(
        entry,
        k,
        slopeOf(objective, rollout, entry[1], k, () => derivative(rollout, entry[0], k)),
      );
    }
  }
}

const passedCar = (covariance) =>
  obstacleOf((t) => ({ x: 12 + 9 * t, y: 3.4 - 0.3 * t, heading: -0.07 + 0.01 * t }), covariance);

function obstacleCost(obstacle, options = {}) {
  const usual = {
    ego: CAR,
    dt: DT,
    minDistance: 1,
    barrier: barrier(),
    expected: false,
    exactHessian: false,
  };
  return new ObstacleCost(kernel, [obstacle], { ...usual, ...options });
}

function costOf(term, rollout = weavingRollout(1)) {
  objectiveOf([term], corridorOf(roadOf(0))).evaluate(rollout);
  return rollout;
}

function trackingCost(corridor, planner = {}) {
  const reference = new Reference(kernel, STEPS);
  reference.line = corridor.centreLine(corridor.centres.length - 1);
  reference.speed.fill(14);
  reference.accel.fill(0.3);
  reference.yawRate.fill(0.02);
  return new TrackingCost(kernel, settingsOf({ planner }).planner, reference);
}

describe.each([0, 1 / 120])('derivatives against finite differences, at curvature %f', (curvature) => {
  const { line } = roadOf(curvature);
  // The lane narrows and drifts, so that the slopes of its borders count too.
  const road = new Road(line, [new Lane({ stations: [-10, 500], right: [-2, 3], left: [2.5, 6] })]);
  const corridor = corridorOf(road);

  it.each(['dependable', 'printed'])('tracking, %s', (method) => {
    const exact = curvature === 0 ? ['aa', 'rr', 'vv', 'hh'] : ['aa', 'rr', 'vv'];
    expectDerivatives(trackingCost(corridor, { method }), corridor, weavingRollout(1, curvature), exact);
  });

  it.each(['left', 'right'])('the corners on the %s edge', (side) => {
    const term = new EdgeCost(kernel, side, CAR, barrier());
    term.line = corridor.line;
    term.edge = corridor.borders[side === 'left' ? 1 : 0];
    expectDerivatives(term, corridor, weavingRollout(2, curvature));
  });

  it.each(['left', 'right'])('the %s polynomial boundary', (side) => {
    const term = new PolynomialBoundaryCost(side, barrier());
    term.fit(line, corridor.borders[side === 'left' ? 1 : 0], 3, 80);
    expectDerivatives(term, corridor, weavingRollout(2, curvature), ['xx', 'xy', 'yy']);
  });
});

describe('derivatives against finite differences', () => {
  const corridor = corridorOf(roadOf(0));

  it('tracking has its exact Hessian on a straight road', () => {
    expectDerivatives(trackingCost(corridor), corridor, weavingRollout(1), [
      'xx',
      'xy',
      'yy',
      'hh',
      'xh',
      'yh',
    ]);
  });

  it('control barriers', () => {
    const term = new ControlBarrierCost(ordinaryLimits(settingsOf()), barrier());
    expectDerivatives(term, corridor, weavingRollout(3), ['aa', 'rr']);
  });

  it.each([
    [false, 1],
    [false, 3],
    [true, 1],
    [true, 3],
  ])('the obstacle barrier, expected: %s, with %i samples a step', (expected, samples) => {
    const obstacle = passedCar([0.5, 0.1, 0.2]);
    obstacle.samples = samples;
    const term = obstacleCost(obstacle, { expected, exactHessian: true });
    expectDerivatives(term, corridor, weavingRollout(4), ['xx', 'xy', 'yy']);
  });

  it('the risk barrier', () => {
    const term = new RiskCost([passedCar([1.5, 0.4, 0.9])], CAR, 0.1, new Barrier(4, 10, 2));
    expectDerivatives(term, corridor, weavingRollout(4), ['xx', 'xy', 'yy']);
  });

  it.each([0.5, 10, 35])('the yaw-rate limit at %f m/s', (speed) => {
    const limits = ordinaryLimits(settingsOf());
    const expected = (limits.yawRateAt(speed + STEP) - limits.yawRateAt(speed - STEP)) / (2 * STEP);
    expect(limits.yawRateSlopeAt(speed, limits.yawRateAt(speed))).toBeCloseTo(expected, 7);
  });
});

describe('the compiled terms against their plain sums', () => {
  const corridor = corridorOf(roadOf(0));
  const steps = Array.from({ length: STEPS }, (_, k) => k + 1);
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const plainBarrier = (g) => Math.max(0, 4 * (Math.exp(8 * g) - Math.exp(-10)));
  const steepBarrier = new Barrier(4, 8, Infinity);

  it('tracking gives each weight to its own error', () => {
    const weights = {
      accel: 2,
      yawRate: 30,
      lateralAccel: 5,
      lane: 7,
      drift: 1.1,
      speed: 13,
      finalHeading: 170,
      finalSpeed: 19,
    };
    const { y, speed, heading, accel, yawRate, cost } = costOf(trackingCost(corridor, { weights }));
    const controls = steps.map(
      (k) => 2 * (accel[k - 1] - 0.3) ** 2 + (30 + 5 * 15 ** 2) * (yawRate[k - 1] - 0.02) ** 2,
    );
    const states = steps.slice(0, -1).map((k) => {
      const huber = 2 * 0.4 ** 2 * (Math.hypot(1, (y[k] - 3.5) / 0.4) - 1);
      return 7 * huber + 13 * (speed[k] - 14) ** 2 + 1.1 * (14 * heading[k]) ** 2;
    });
    const final = 170 * heading[STEPS] ** 2 + 19 * (speed[STEPS] - 14) ** 2;
    expect(cost).toBeCloseTo((sum(controls) + sum(states) + final) / 2, 8);
  });

  it.each([
    ['left', 2],
    ['right', 1],
  ])('the %s edge bars the two corners on its side, the front one 0.3 s further on', (side, border) => {
    const term = new EdgeCost(kernel, side, CAR, steepBarrier);
    term.line = corridor.line;
    term.edge = corridor.borders[border];
    const sign = side === 'left' ? 1 : -1;
    const rollout = costOf(term, weavingRollout(2, sign / 1000));
    const nose = 0.3 * rollout.speed[0];
    const stretched = (heading) => ({ ...CAR, length: CAR.length + nose, x: 0, heading });
    const beyond = steps.flatMap((k) =>
      corners({
        ...stretched(rollout.heading[k]),
        y: rollout.y[k] + (nose / 2) * Math.sin(rollout.heading[k]),
      })
        .map(({ y }) => sign * y - 1.75 + 0.2)
        .sort((a, b) => b - a)
        .slice(0, 2),
    );
    expect(rollout.cost / sum(beyond.map(plainBarrier))).toBeCloseTo(1, 9);
  });

  it.each([1, 2, 5])('MRR sums over sigma points and %i samples a step, whatever it culls', (samples) => {
    const random = new Random(samples);
    const points = [
      [0, 0, 1 / 3],
      ...[
        [1, 0],
        [-1, 0],
        [0, 1],
        [0, -1],
      ].map((point) => [...point, 1 / 6]),
    ];
    let costly = 0;
    for (let scene = 0; scene < 40; scene++) {
      const [x, y, heading, speed] = [
        random.uniform(5, 70),
        random.uniform(-6, 6),
        random.uniform(-3, 3),
        random.uniform(0, 6),
      ];
      const poseAt = (t) => ({
        x: x + speed * t * Math.cos(heading),
        y: y + speed * t * Math.sin(heading),
        heading,
      });
      const size = { length: random.uniform(1, 16), width: random.uniform(0.5, 2.5) };
      const obstacle = Object.assign(obstacleOf(poseAt, [0.16, 0, 0.16], size), { samples });
      const rollout = costOf(
        obstacleCost(obstacle, { expected: true, barrier: steepBarrier }),
        weavingRollout(scene),
      );

      let plain = 0;
      for (const k of steps) {
        for (let sample = 0; sample < samples; sample++) {
          const time = ((sample + 0.5) / samples - 0.5) * DT;
          const driven = { ...CAR, x: rollout.x[k], y: rollout.y[k], heading: rollout.heading[k] };
          const ego = { ...driven, ...offsetFrom(driven, rollout.speed[k] * time, 0) };
          const mean = { ...size, ...poseAt(k * DT + time) };
          for (const [along, across, weight] of points) {
            const other = {
              ...mean,
              ...offsetFrom(mean, 0.4 * Math.sqrt(3) * along, 0.4 * Math.sqrt(3) * across),
            };
            plain += (weight * plainBarrier(1 - signedDistance(ego, other))) / samples;
          }
        }
      }
      expect(Math.abs(rollout.cost - plain)).toBeLessThanOrEqual(1e-9 * plain);
      costly += plain > 0;
    }
    expect(costly).toBeGreaterThan(15);
  });
});

describe('the obstacle barrier', () => {
  it('is the plain sum of barriers on the distance, although it culls', () => {
    const obstacle = passedCar();
    const rollout = costOf(obstacleCost(obstacle, { barrier: new Barrier(100, 10, Infinity) }));
    let plain = 0;
    for (let k = 1; k <= STEPS; k++) {
      const ego = { ...CAR, x: rollout.x[k], y: rollout.y[k], heading: rollout.heading[k] };
      const other = { ...CAR, x: obstacle.x[k], y: obstacle.y[k], heading: Math.asin(obstacle.sin[k]) };
      plain += Math.max(0, 100 * (Math.exp(10 * (1 - signedDistance(ego, other))) - Math.exp(-10)));
    }
    expect(plain).toBeGreaterThan(0.01);
    expect(rollout.cost / plain).toBeCloseTo(1, 9);
  });

  it('under MRR becomes that of MDR as Σ goes to zero', () => {
    const mdr = costOf(obstacleCost(passedCar()));
    const excess = (variance) =>
      costOf(obstacleCost(passedCar([variance, 0, variance]), { expected: true })).cost / mdr.cost - 1;
    expect(excess(0.25)).toBeGreaterThan(0.1);
    expect(Math.abs(excess(1e-6))).toBeLessThan(1e-4);
    expect(excess(0)).toBeCloseTo(0, 12);
  });

  it('under MRR matches the exact expectation along an edge while q₂σ is small', () => {
    const wall = (covariance) =>
      obstacleOf(() => ({ x: 0, y: 9, heading: 0 }), covariance, { length: 900, width: 6 });
    const options = { barrier: new Barrier(4, 1, Infinity), expected: true };
    const ratio =
      costOf(obstacleCost(wall([0.3, 0, 0.25]), options)).cost / costOf(obstacleCost(wall(), options)).cost;
    expect(ratio).toBeCloseTo(Math.exp(0.25 / 2), 2);
  });

  it('stays finite deep inside an obstacle', () => {
    const steep = new Barrier(100, 100, 2);
    steep.evaluate(50);
    expect([steep.value, steep.slope, steep.curvature].every(Number.isFinite)).toBe(true);
  });
});
