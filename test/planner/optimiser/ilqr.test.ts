import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { evasiveLimits, ordinaryLimits } from '../../../src/driver/grip.js';
import { Barrier } from '../../../src/math/barrier.js';
import { Random } from '../../../src/math/random.js';
import { ObstacleCost, TrackingCost } from '../../../src/planner/optimiser/costs/cost-terms.js';
import { Ilqr } from '../../../src/planner/optimiser/ilqr.js';
import { ControlStep } from '../../../src/planner/optimiser/wasm/kernel/control-step.js';
import { Model } from '../../../src/planner/optimiser/wasm/model.js';
import { Reference } from '../../../src/planner/optimiser/wasm/tables.js';
import {
  CAR,
  corridorOf,
  DT,
  kernel,
  objectiveOf,
  obstacleOf,
  roadOf,
  STEPS,
  settingsOf,
  weavingRollout,
} from '../fixtures.js';
import { plainSolve, regularised } from './plain-solver.js';

const corridor = corridorOf(roadOf(0));
const OPTIONS = {
  steps: STEPS,
  iterations: 6,
  damping: { initial: 1e-12, scale: 30, max: 1e6 },
  adjusting: { adjustPosition: 0, adjustSpeed: 0, adjustHeading: 0 },
  stepSizes: [1, 0.5, 0.1],
  tolerance: 0,
};

function tracking(speed, planner = {}) {
  const reference = new Reference(kernel, STEPS);
  reference.line = corridor.centreLine(1);
  reference.speed.fill(speed);
  return new TrackingCost(kernel, settingsOf({ planner }).planner, reference);
}

function solveFromRest(start, objective, iterations) {
  const model = new Model(kernel, DT, 'euler');
  const solver = new Ilqr(kernel, model, { ...OPTIONS, iterations });
  solver.rollout.startAt(start, 0);
  for (let k = 0; k < STEPS; k++) model.step(solver.rollout, k);
  solver.solve(objective);
  return solver.rollout;
}

/** The first feedback gain of the finite-horizon LQR, by the Riccati recursion. */
function lqrGain(A, B, Q, R, final) {
  let P = final;
  let K = Matrix.zeros(1, A.rows);
  for (let k = STEPS - 1; k >= 0; k--) {
    K = inverse(B.transpose().mmul(P).mmul(B).add(R)).mmul(B.transpose()).mmul(P).mmul(A);
    P = A.transpose()
      .mmul(P)
      .mmul(A.clone().sub(B.mmul(K)))
      .add(Q);
  }
  return K.getRow(0);
}

describe('the solver against closed-form LQR', () => {
  const weights = {
    accel: 2,
    speed: 3,
    finalSpeed: 5,
    lane: 7,
    drift: 0,
    yawRate: 900,
    lateralAccel: 0,
    finalHeading: 40,
  };
  const objective = objectiveOf([tracking(20, { weights })], corridor);

  it('solves the linear speed problem in one iteration', () => {
    const [gain] = lqrGain(Matrix.eye(1), new Matrix([[DT]]), new Matrix([[3]]), 2, new Matrix([[5]]));
    expect(solveFromRest([0, 0, 17, 0], objective, 1).accel[0]).toBeCloseTo(3 * gain, 9);
  });

  it('steers as the LQR of the linearised model does, for a small error', () => {
    const A = new Matrix([
      [1, 20 * DT],
      [0, 1],
    ]);
    const [onOffset, onHeading] = lqrGain(
      A,
      Matrix.columnVector([0, DT]),
      Matrix.diag([7, 0]),
      900,
      Matrix.diag([0, 40]),
    );
    const expected = -(onOffset * 1e-4 + onHeading * 2e-6);
    expect(solveFromRest([0, 1e-4, 20, 2e-6], objective, 3).yawRate[0] / expected).toBeCloseTo(1, 5);
  });
});

describe('the solver against the plain matrix version', () => {
  const limits = ordinaryLimits(settingsOf());

  it.each([
    [
      'as printed',
      new Model(kernel, DT, 'euler'),
      15,
      15,
      { adjustPosition: 0.1, adjustSpeed: 2, adjustHeading: 5 },
    ],
    ['with fixed bounds', new Model(kernel, DT, 'midpoint', limits), 15, 25, OPTIONS.adjusting],
    [
      'with the friction bound on yaw rate',
      new Model(kernel, DT, 'midpoint', limits),
      33,
      33,
      OPTIONS.adjusting,
    ],
    ['braking to a stop', new Model(kernel, DT, 'midpoint', limits), 9, -3, OPTIONS.adjusting],
  ])('takes the same steps %s', (_, model, speed, wanted, adjusting) => {
    const obstacle = obstacleOf(
      (t) => ({ x: 14 + (speed - 8) * t, y: -0.8, heading: 0.05 }),
      [0.2, 0.05, 0.1],
    );
    obstacle.samples = 2;
    const barrier = new Barrier(4, 4, 2);
    const options = {
      ego: CAR,
      dt: DT,
      minDistance: 1,
      barrier,
      expected: true,
      exactHessian: !model.limits,
    };
    const objective = objectiveOf(
      [tracking(wanted, { method: 'printed' }), new ObstacleCost(kernel, [obstacle], options)],
      corridor,
    );
    const settings = { ...OPTIONS, adjusting, damping: { initial: 1, scale: 30, max: 1e6 } };
    const guess = weavingRollout(7, 0, model, speed);

    const fast = new Ilqr(kernel, model, settings);
    fast.rollout.copy(guess);
    fast.solve(objective);
    const plain = plainSolve(guess, objective, model, settings);

    expect(plain.cost).toBeLessThan(0.9 * guess.cost);
    expect(fast.rollout.cost / plain.cost).toBeCloseTo(1, 5);
    for (let k = 0; k < STEPS; k++) {
      expect(fast.rollout.accel[k]).toBeCloseTo(plain.accel[k], 4);
      expect(fast.rollout.yawRate[k]).toBeCloseTo(plain.yawRate[k], 5);
    }
  });
});

describe('a tree', () => {
  const FORK = 4;
  const WEIGHT = 0.05;
  const options = { ...OPTIONS, iterations: 60 };
  const model = new Model(kernel, DT, 'midpoint');
  // The trunk's road is free. In the branch, a car ahead stands.
  const stopped = obstacleOf(() => ({ x: 70, y: 0, heading: 0 }));
  const barrier = { ego: CAR, dt: DT, minDistance: 1, barrier: new Barrier(4, 2, 2), expected: false };
  const free = objectiveOf([tracking(20)], corridor);
  const blocked = objectiveOf([tracking(20), new ObstacleCost(kernel, [stopped], barrier)], corridor);
  const [trunk, branch] = [new Ilqr(kernel, model, options), new Ilqr(kernel, model, options)];

  /** Rolls both out from their controls alone. */
  function totalCost() {
    for (let k = 0; k < STEPS; k++) model.step(trunk.rollout, k);
    free.evaluate(trunk.rollout);
    branch.rollout.forkFrom(trunk.rollout, FORK);
    for (let k = FORK; k < STEPS; k++) model.step(branch.rollout, k);
    blocked.evaluate(branch.rollout);
    return trunk.rollout.cost + WEIGHT * branch.rollout.cost;
  }

  it('is solved to where no control of either path lowers the weighted cost', () => {
    trunk.rollout.startAt([0, 0, 20, 0], 0);
    branch.rollout.accel.fill(-4.5);
    const before = totalCost();
    trunk.solve(free, undefined, [{ solver: branch, objective: blocked, weight: WEIGHT }]);
    expect(branch.rollout.states()[0]).toEqual(trunk.rollout.states()[FORK]);
    expect(totalCost()).toBeLessThan(before);
    // Only the branch gives the trunk a reason to brake, and only until the fork.
    expect(trunk.rollout.accel[0]).toBeLessThan(-0.3);
    expect(trunk.rollout.accel[FORK]).toBeGreaterThan(0);
    for (const { rollout } of [trunk, branch]) {
      for (let k = rollout.fork; k < STEPS; k++) {
        const [lower, higher] = [-1e-5, 2e-5].map((change) => {
          rollout.accel[k] += change;
          return totalCost();
        });
        rollout.accel[k] -= 1e-5;
        expect((higher - lower) / 2e-5).toBeCloseTo(0, 3);
      }
    }
  });
});

it('finds the best controls inside both the box and the friction circle, as a fine grid does', () => {
  const random = new Random(2);
  const limits = evasiveLimits(settingsOf({ road: { friction: 0.7 } }));
  let onCircle = 0;
  for (let i = 0; i < 150; i++) {
    const speed = random.uniform(10, 35);
    const turn = limits.yawRateAt(speed);
    const [accel, yawRate] = [random.uniform(-3, 1), random.uniform(-0.5, 0.5) * turn];
    const [haa, hrr] = [random.uniform(1, 9), random.uniform(1, 9) * speed ** 2];
    const har = random.uniform(-0.9, 0.9) * Math.sqrt(haa * hrr);
    const [ga, gr] = [20 * random.normal() + 15, 30 * speed * random.normal()];
    const value = (a, r) => a * (ga + (haa * a) / 2 + har * r) + r * (gr + (hrr * r) / 2);
    const step = Object.assign(new ControlStep(), { haa, har, hrr, ga, gr });
    step.solve();
    step.bound(limits, DT, speed, accel, yawRate, -limits.decel, limits.accel, turn);

    let best = Number.POSITIVE_INFINITY;
    for (let a = -limits.decel; a <= limits.accel; a += 0.01) {
      const most = Math.min(turn, Math.sqrt(limits.grip ** 2 - a * a) / speed);
      const r = Math.max(-most, Math.min(most, yawRate - (gr + har * (a - accel)) / hrr));
      best = Math.min(best, value(a - accel, r - yawRate));
    }
    const used = Math.hypot(accel + step.a, speed * (yawRate + step.r)) / limits.grip;
    if (used > 0.999) onCircle++;
    expect(used).toBeLessThan(1.0001);
    expect(Math.abs(yawRate + step.r)).toBeLessThan(turn + 1e-9);
    expect(accel + step.a).toBeGreaterThan(-limits.decel - 1e-9);
    expect(value(step.a, step.r)).toBeLessThan(best + 1e-6);
  }
  expect(onCircle).toBeGreaterThan(30);
});

it('a bound on jerk lets the acceleration leave its last value only so fast', () => {
  const model = new Model(kernel, DT, 'midpoint', ordinaryLimits(settingsOf()));
  model.limitJerk(2, 0.5, 0.05);
  const solver = new Ilqr(kernel, model, { ...OPTIONS, iterations: 20 });
  solver.rollout.startAt([0, 0, 30, 0], 0);
  for (let k = 0; k < STEPS; k++) model.step(solver.rollout, k);
  solver.solve(objectiveOf([tracking(10)], corridor));
  expect([...solver.rollout.accel.slice(0, 4)]).toEqual(
    [0.4, -0.1, -0.6, -1.1].map((a) => expect.closeTo(a, 9)),
  );
});

it('clamps eigenvalues as a full decomposition does', () => {
  const random = new Random(1);
  for (let i = 0; i < 200; i++) {
    const [haa, har, hrr] = [random.normal(), random.normal(), random.normal()];
    const step = Object.assign(new ControlStep(), { haa, har, hrr });
    step.regularise(0.3);
    const expected = regularised(Matrix.from1DArray(2, 2, [haa, har, har, hrr]), 0.3).to1DArray();
    expect([step.haa, step.har, step.har, step.hrr]).toEqual(
      expected.map((value) => expect.closeTo(value, 10)),
    );
  }
});

it('never accepts a step whose cost is NaN', () => {
  const inner = objectiveOf([tracking(20)], corridor);
  const poisoned = {
    evaluate(rollout) {
      inner.evaluate(rollout);
      if (rollout.accel[0] !== 0) rollout.cost = Number.NaN;
    },
  };
  const rollout = solveFromRest([0, 0, 17, 0], poisoned, 10);
  expect(rollout.cost).toBeGreaterThan(0);
  expect(rollout.accel[0]).toBe(0);
});
