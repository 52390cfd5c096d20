import type { DrivingTask } from '../../driver/contract.js';
import { Barrier } from '../../math/barrier.js';
import type { CostTerm } from './costs/cost-terms.js';
import { ObstacleCost, type TrackingCost } from './costs/cost-terms.js';
import { RiskCost } from './costs/risk-cost.js';
import type { Objective } from './ilqr.js';
import type { Kernel } from './wasm/instance.js';
import type { Obstacle } from './wasm/obstacle.js';
import type { Rollout } from './wasm/rollout.js';
import type { SampledLine } from './wasm/tables.js';

/** How obstacles enter the cost: distance to the mean, expected barrier, or distance and probability. */
export type Formulation = 'mdr' | 'mrr' | 'risk';

const STEEPEST = 2; // exponent at which a barrier turns into a parabola
const RISK_EXPONENT = 4; // by which the risk barrier rises from probability zero to the limit

export function barrierFor({ settings }: DrivingTask, steepness = settings.planner.barrier.q2): Barrier {
  const { barrier, method } = settings.planner;
  return new Barrier(barrier.q1, steepness, method === 'printed' ? Number.POSITIVE_INFINITY : STEEPEST);
}

/** Whatever holds the present corridor, which gives a rollout its road coordinates. */
interface RoadFrame {
  readonly corridor: { readonly line: SampledLine };
}

/** Eq. 1 with its constraints turned into barriers. */
export class Problem implements Objective {
  readonly #obstacles: Obstacle[] = [];
  readonly #frame: RoadFrame;
  readonly #tracking: TrackingCost;
  readonly #barriers: CostTerm[];
  readonly #atTheMean: readonly CostTerm[];

  constructor(
    kernel: Kernel,
    task: DrivingTask,
    formulation: Formulation,
    frame: RoadFrame,
    tracking: TrackingCost,
    bounds: readonly CostTerm[],
    minDistance: number = task.settings.limits.minDistance,
  ) {
    const { limits, planner } = task.settings;
    const printed = planner.method === 'printed';
    const distance = (expected: boolean): CostTerm =>
      new ObstacleCost(kernel, this.#obstacles, {
        ego: task.size,
        dt: planner.dt,
        minDistance,
        barrier: barrierFor(task),
        expected,
        exactHessian: printed,
      });
    this.#atTheMean = [...bounds, distance(false)];
    this.#barriers = formulation === 'mrr' ? [...bounds, distance(true)] : [...this.#atTheMean];
    if (formulation === 'risk') {
      const barrier = barrierFor(task, printed ? planner.barrier.q2 : RISK_EXPONENT / limits.risk);
      this.#barriers.push(new RiskCost(this.#obstacles, task.size, limits.risk, barrier));
    }
    this.#frame = frame;
    this.#tracking = tracking;
  }

  get obstacles(): readonly Obstacle[] {
    return this.#obstacles;
  }

  keepClearOf(obstacles: Iterable<Obstacle | undefined>): void {
    // The costs hold this array.
    this.#obstacles.length = 0;
    for (const obstacle of obstacles) if (obstacle) this.#obstacles.push(obstacle);
  }

  evaluate(rollout: Rollout, bound = Number.POSITIVE_INFINITY): void {
    this.#bar(rollout, this.#barriers);
    if (!(rollout.cost < bound)) return;
    rollout.chainSlip();
    this.#tracking.addTo(rollout);
  }

  /** Fills in the rollout's road coordinates and gaps, and its hazard at the obstacles' means. */
  measure(rollout: Rollout): void {
    this.#bar(rollout, this.#atTheMean);
  }

  #bar(rollout: Rollout, barriers: readonly CostTerm[]): void {
    this.#frame.corridor.line.locate(rollout, rollout.fork, rollout.steps);
    rollout.clearCost();
    for (let i = 0; i < barriers.length; i++) barriers[i].addTo(rollout);
    rollout.hazard = rollout.cost;
  }
}
