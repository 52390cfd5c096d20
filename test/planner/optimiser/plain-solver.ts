import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { Rollout } from '../../../src/planner/optimiser/wasm/rollout.js';
import { derivative, kernel } from '../fixtures.js';

// Algorithm 1 in textbook form, with numerical Jacobians, for the fast solver to be tested against.

const column = (values) => Matrix.columnVector(values);
const stateOf = (rollout, k) => [rollout.x[k], rollout.y[k], rollout.speed[k], rollout.heading[k]];

function dynamics([x, y, v, h, a, r], { dt, lead }) {
  const distance = (v + a * lead) * dt;
  return [
    x + distance * Math.cos(h + r * lead),
    y + distance * Math.sin(h + r * lead),
    v + a * dt,
    h + r * dt,
  ];
}

function jacobians(point, model) {
  const moved = (j, step) => column(dynamics(point.with(j, point[j] + step), model));
  const whole = new Matrix(
    point.map((_, j) => moved(j, 1e-5).sub(moved(j, -1e-5)).div(2e-5).to1DArray()),
  ).transpose();
  return { fx: whole.subMatrix(0, 3, 0, 3), fu: whole.subMatrix(0, 3, 4, 5) };
}

function bounds({ limits, dt }, speed) {
  if (!limits) return { low: [-Infinity, -Infinity], high: [Infinity, Infinity] };
  const turn = limits.yawRateAt(speed);
  const slope = limits.yawRateSlopeAt(speed, turn);
  return {
    low: [Math.max(-limits.decel, -speed / dt), -turn],
    high: [limits.accel, turn],
    lowSlope: [speed < limits.decel * dt ? -1 / dt : 0, -slope],
    highSlope: [0, slope],
  };
}

/** Eq. 33. */
export function regularised(hessian, damping) {
  const { eigenvectorMatrix: U, realEigenvalues } = new EigenvalueDecomposition(hessian, {
    assumeSymmetric: true,
  });
  return U.mmul(Matrix.diag(realEigenvalues.map((value) => Math.max(value, 0) + damping))).mmul(
    U.transpose(),
  );
}

/** Tries all nine ways in which two controls can be free or on a bound. */
function boxedStep(Puu, Pu, Pux, control, box) {
  const options = [];
  for (const sides of ['free', 'low', 'high'].flatMap((a) => ['free', 'low', 'high'].map((r) => [a, r]))) {
    if (sides.some((side, i) => side !== 'free' && !Number.isFinite(box[side][i]))) continue;
    const rows = sides.map((side, i) =>
      side === 'free'
        ? [Puu.getRow(i), [-Pu.get(i, 0), ...Pux.getRow(i).map((value) => -value)]]
        : [Matrix.eye(2).getRow(i), [box[side][i] - control[i], 0, 0, box[`${side}Slope`][i], 0]],
    );
    const solution = inverse(new Matrix(rows.map(([left]) => left))).mmul(
      new Matrix(rows.map(([, right]) => right)),
    );
    const H = solution.getColumnVector(0);
    const outside = (u, i) => u + H.get(i, 0) < box.low[i] - 1e-12 || u + H.get(i, 0) > box.high[i] + 1e-12;
    const value = H.dot(Pu) + H.dot(Puu.mmul(H)) / 2;
    if (!control.some(outside)) options.push({ H, G: solution.subMatrix(0, 1, 1, 4), value });
  }
  return options.reduce((best, option) => (option.value < best.value ? option : best));
}

function backwardPass(rollout, model, { adjusting }, damping) {
  const l = (variables, k) => derivative(rollout, variables, k);
  const gradient = (k) => column([...'xyvh'].map((name) => l(name, k)));
  const hessian = (k) => new Matrix([...'xyvh'].map((p) => [...'xyvh'].map((q) => l(p + q, k))));
  const { adjustPosition, adjustSpeed, adjustHeading } = adjusting;
  const adjust = Matrix.diag([adjustPosition, adjustPosition, adjustSpeed, adjustHeading]);
  let Vx = gradient(rollout.steps);
  let Vxx = hessian(rollout.steps);
  const gains = [];
  for (let k = rollout.steps - 1; k >= 0; k--) {
    const control = [rollout.accel[k], rollout.yawRate[k]];
    const { fx, fu } = jacobians([...stateOf(rollout, k), ...control], model);
    const Px = gradient(k).add(fx.transpose().mmul(Vx));
    const Pu = column([l('a', k), l('r', k)]).add(fu.transpose().mmul(Vx));
    const Pxx = hessian(k).add(adjust).add(fx.transpose().mmul(Vxx).mmul(fx));
    const Pux = fu.transpose().mmul(Vxx).mmul(fx);
    const Puu = regularised(
      Matrix.diag([l('aa', k), l('rr', k)]).add(fu.transpose().mmul(Vxx).mmul(fu)),
      damping,
    );
    const { H, G } = boxedStep(Puu, Pu, Pux, control, bounds(model, rollout.speed[k]));
    Vx = Px.add(Pux.transpose().mmul(H)).add(G.transpose().mmul(Puu.mmul(H).add(Pu)));
    Vxx = Pxx.add(Pux.transpose().mmul(G)).add(G.transpose().mmul(Puu.mmul(G).add(Pux)));
    gains[k] = { H, G };
  }
  return gains;
}

function forwardPass(rollout, gains, alpha, model) {
  const next = new Rollout(kernel, rollout.steps);
  next.copy(rollout);
  for (const [k, { H, G }] of gains.entries()) {
    const change = G.mmul(column(stateOf(next, k)).sub(column(stateOf(rollout, k)))).add(
      H.clone().mul(alpha),
    );
    const { low, high } = bounds(model, next.speed[k]);
    const control = [rollout.accel[k], rollout.yawRate[k]].map((u, i) =>
      Math.min(high[i], Math.max(low[i], u + change.get(i, 0))),
    );
    [next.accel[k], next.yawRate[k]] = control;
    [next.x[k + 1], next.y[k + 1], next.speed[k + 1], next.heading[k + 1]] = dynamics(
      [...stateOf(next, k), ...control],
      model,
    );
  }
  return next;
}

export function plainSolve(guess, objective, model, options) {
  let rollout = guess;
  let damping = options.damping.initial;
  objective.evaluate(rollout);
  for (let i = 0; i < options.iterations && damping <= options.damping.max; i++) {
    const gains = backwardPass(rollout, model, options, damping);
    const trials = options.stepSizes.map((alpha) => forwardPass(rollout, gains, alpha, model));
    for (const trial of trials) objective.evaluate(trial);
    const better = trials.find(({ cost }) => cost < rollout.cost);
    damping *= better ? 1 / options.damping.scale : options.damping.scale;
    rollout = better ?? rollout;
  }
  return rollout;
}
