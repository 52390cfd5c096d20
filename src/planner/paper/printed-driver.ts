import type { Driver, DrivingTask, Plan, Situation } from '../../driver/contract.js';
import { ordinaryLimits } from '../../driver/grip.js';
import { TrackingCost } from '../optimiser/costs/cost-terms.js';
import { Ilqr } from '../optimiser/ilqr.js';
import { ObstacleSet } from '../optimiser/obstacle-set.js';
import { barrierFor, type Formulation, Problem } from '../optimiser/problem.js';
import { Kernel } from '../optimiser/wasm/instance.js';
import { Model } from '../optimiser/wasm/model.js';
import { Reference } from '../optimiser/wasm/tables.js';
import { LocalRoute } from '../route/local-route.js';
import { PlanCheck } from '../safety/plan-check.js';
import { ControlBarrierCost } from './control-barrier-cost.js';
import { PolynomialBoundaryCost } from './polynomial-boundary-cost.js';

const SHORTEST_FIT = 20; // m

/**
 * Algorithm 1 as printed: forward Euler, one start that merely follows the road, whole steps, and barriers for every
 * constraint. Its plans are checked and labelled, but not mended.
 */
export class PrintedDriver implements Driver {
  readonly #task: DrivingTask;
  readonly #route: LocalRoute;
  readonly #model: Model;
  readonly #solver: Ilqr;
  readonly #reference: Reference;
  readonly #boundaries: readonly PolynomialBoundaryCost[];
  readonly #obstacles: ObstacleSet;
  readonly #problem: Problem;
  readonly #check: PlanCheck;

  constructor(task: DrivingTask, formulation: Formulation) {
    const { planner } = task.settings;
    const steps = Math.round(planner.horizon / planner.dt);
    const kernel = Kernel.withRoom();
    const limits = ordinaryLimits(task.settings, task.profile);
    const barrier = barrierFor(task);
    this.#task = task;
    this.#route = new LocalRoute(kernel, task);
    this.#model = new Model(kernel, planner.dt, 'euler');
    this.#solver = new Ilqr(kernel, this.#model, {
      steps,
      iterations: planner.iterations,
      damping: planner.damping,
      adjusting: planner.weights,
      stepSizes: [1],
      tolerance: 0,
    });
    this.#reference = new Reference(kernel, steps);
    this.#reference.speed.fill(task.speed);
    this.#boundaries = [
      new PolynomialBoundaryCost('right', barrier),
      new PolynomialBoundaryCost('left', barrier),
    ];
    const bounds = [new ControlBarrierCost(limits, barrier), ...this.#boundaries];
    this.#obstacles = new ObstacleSet(kernel, task);
    this.#problem = new Problem(
      kernel,
      task,
      formulation,
      this.#route,
      new TrackingCost(kernel, planner, this.#reference),
      bounds,
    );
    this.#check = new PlanCheck(task, formulation === 'risk');
  }

  plan(situation: Situation): Plan {
    const { road, lane } = this.#task;
    const { startTime, dt, steps } = situation.horizon;
    const route = this.#route;
    const solver = this.#solver;
    route.moveTo(situation);
    this.#obstacles.reset(route.start, route.s);
    this.#problem.keepClearOf(situation.predictions.map((actor) => this.#obstacles.add(actor, actor)));
    const { borders } = route.corridor;
    const { first, last } = route.usableLanes;
    const length = Math.max(SHORTEST_FIT, route.start[2] * steps * dt);
    this.#reference.line = route.corridor.centreLine(lane);
    this.#boundaries[0].fit(road.line, borders[first], route.s, length);
    this.#boundaries[1].fit(road.line, borders[last + 1], route.s, length);

    solver.rollout.startAt(route.start, route.s);
    const speed = route.start[2];
    for (let k = 0; k < steps; k++) {
      solver.rollout.accel[k] = 0;
      solver.rollout.yawRate[k] = speed * route.corridor.curvature.at(route.s + speed * k * dt);
      this.#model.step(solver.rollout, k);
    }
    const iterations = solver.solve(this.#problem);

    const { rollout } = solver;
    const plan = { startTime, dt, states: rollout.states(), controls: rollout.controls() };
    const { status } = this.#check.assess(plan, situation.s, situation.predictions);
    return { ...plan, status, cost: rollout.cost, iterations };
  }
}
