import { labelled } from '../../src/input/located.js';
import { Random } from '../../src/math/random.js';
import { SLOTS } from '../../src/planner/optimiser/wasm/bindings.generated.js';
import { Kernel } from '../../src/planner/optimiser/wasm/instance.js';
import { Model } from '../../src/planner/optimiser/wasm/model.js';
import { Obstacle } from '../../src/planner/optimiser/wasm/obstacle.js';
import { Rollout } from '../../src/planner/optimiser/wasm/rollout.js';
import { Corridor } from '../../src/planner/route/corridor.js';
import { ReferenceLine } from '../../src/road/reference-line.js';
import { Road } from '../../src/road/road.js';
import { resolveSettings } from '../../src/settings/layers.js';

export const kernel = Kernel.withRoom();
export const STEPS = 20;
export const DT = 0.25;
export const CAR = { length: 5, width: 2 };

export const settingsOf = (values = {}) => resolveSettings([labelled(values, 'test')]);

export function roadOf(curvature, start = { x: 0, y: 0, heading: 0 }) {
  return Road.uniform(ReferenceLine.fromSegments(start, [{ length: 2000, curvature }]), 3, 3.5);
}

export const corridorOf = (road) => new Corridor(kernel, road, 0, 400);

/** A car that weaves gently along a road of the given curvature. */
export function weavingRollout(seed, curvature = 0, model = new Model(kernel, DT, 'midpoint'), speed = 15) {
  const random = new Random(seed);
  const rollout = new Rollout(kernel, STEPS);
  rollout.startAt([0, random.uniform(-1, 1), speed, random.uniform(-0.03, 0.03)], 0);
  for (let k = 0; k < STEPS; k++) {
    rollout.accel[k] = random.uniform(-2, 2);
    rollout.yawRate[k] = speed * curvature + random.uniform(-0.08, 0.08);
    model.step(rollout, k);
  }
  return rollout;
}

/** `poseAt(t)` gives the mean; the covariance is [xx, xy, yy]. */
export function obstacleOf(poseAt, [xx, xy, yy] = [0, 0, 0], size = CAR) {
  const poses = Array.from({ length: STEPS + 1 }, (_, k) => poseAt(k * DT));
  const obstacle = new Obstacle(kernel, STEPS);
  const prediction = {
    x: poses.map(({ x }) => x),
    y: poses.map(({ y }) => y),
    heading: poses.map(({ heading }) => heading),
    varianceX: poses.map(() => xx),
    covarianceXY: poses.map(() => xy),
    varianceY: poses.map(() => yy),
  };
  obstacle.load(prediction, size, DT, STEPS);
  return obstacle;
}

export function objectiveOf(terms, corridor) {
  return {
    evaluate(rollout) {
      for (let k = rollout.fork; k <= STEPS; k++) {
        rollout.cos[k] = Math.cos(rollout.heading[k]);
        rollout.sin[k] = Math.sin(rollout.heading[k]);
        corridor.line.locate(rollout, k, k);
      }
      rollout.clearCost();
      for (const term of terms) term.addTo(rollout);
    },
  };
}

/** A derivative of the cost at step k, by its variables, such as "x" or "hv". */
export function derivative({ expansion }, variables, k) {
  const name = variables.toUpperCase();
  return expansion[k * SLOTS.ROW + (SLOTS[name] ?? SLOTS[name[1] + name[0]])];
}
