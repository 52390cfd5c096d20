import type { DrivingTask } from '../../driver/contract.js';
import { sustainedLateralAccel } from '../../driver/grip.js';
import type { ControlLimits } from '../../vehicle/control-limits.js';
import { turningCircleOf } from '../../vehicle/turning-circle.js';
import { EdgeCost, TrackingCost } from './costs/cost-terms.js';
import { Ilqr } from './ilqr.js';
import { barrierFor, type Formulation, Problem } from './problem.js';
import type { Kernel } from './wasm/instance.js';
import { Model } from './wasm/model.js';
import type { Rollout } from './wasm/rollout.js';
import { type DrivingLine, Reference, type SampledLine } from './wasm/tables.js';

const STEP_SIZES = [1, 0.5, 0.2, 0.05];
const TOLERANCE = 1e-3;
/** Relative to the obstacles' barrier, so that a squeeze costs clearance and not the road. */
const EDGE_STEEPNESS = 3;
const LINE_STEEPNESS = 1.5;

/** Whatever holds the present corridor. Lane i lies between borders i and i + 1. */
export interface Lanes {
  readonly corridor: { readonly line: SampledLine };
  readonly usableLanes: { readonly first: number; readonly last: number };
  passageOf(lane: number): DrivingLine;
}

/** The trunk of a tree or one of its branches: a sequence of controls with its own limits, reference and obstacles. */
export class Path {
  readonly model: Model;
  readonly solver: Ilqr;
  readonly reference: Reference;
  readonly problem: Problem;

  readonly #kernel: Kernel;
  readonly #route: Lanes;
  readonly #sustained: number;
  /** Right and left: of the road, and then of the lane. */
  readonly #edges: readonly EdgeCost[];

  constructor(
    kernel: Kernel,
    task: DrivingTask,
    route: Lanes,
    formulation: Formulation,
    minDistance: number,
  ) {
    const { planner } = task.settings;
    const steps = Math.round(planner.horizon / planner.dt);
    const edgeBarrier = barrierFor(task, EDGE_STEEPNESS * planner.barrier.q2);
    const lineBarrier = barrierFor(task, LINE_STEEPNESS * planner.barrier.q2);
    this.#kernel = kernel;
    this.#route = route;
    this.#sustained = sustainedLateralAccel(task.settings);
    this.model = new Model(kernel, planner.dt, 'midpoint', undefined, turningCircleOf(task.profile).rearAxle);
    this.solver = new Ilqr(kernel, this.model, {
      steps,
      iterations: planner.iterations,
      damping: planner.damping,
      adjusting: planner.weights,
      stepSizes: STEP_SIZES,
      tolerance: TOLERANCE,
    });
    this.reference = new Reference(kernel, steps);
    const sides = ['right', 'left'] as const;
    this.#edges = [
      ...sides.map((side) => new EdgeCost(kernel, side, task.size, edgeBarrier)),
      ...sides.map((side) => new EdgeCost(kernel, side, task.size, lineBarrier, false)),
    ];
    const tracking = new TrackingCost(kernel, planner, this.reference);
    this.problem = new Problem(kernel, task, formulation, route, tracking, this.#edges, minDistance);
  }

  /** The present guess or solution. */
  get rollout(): Rollout {
    return this.solver.rollout;
  }

  /** From step `arrival` on it keeps inside the lane, or a barrier ahead would push it onto a line. */
  aim(
    lane: number,
    limits: ControlLimits,
    arrival = this.rollout.steps + 1,
    line = this.#route.passageOf(lane),
  ): void {
    const { corridor, usableLanes } = this.#route;
    const borders = [usableLanes.first, usableLanes.last + 1, lane, lane + 1];
    this.model.limitTo(limits, this.#sustained);
    this.reference.line = line;
    for (const [index, cost] of this.#edges.entries()) {
      cost.line = corridor.line;
      cost.edge = line.borders[borders[index]];
      cost.from = index < 2 ? 0 : arrival;
    }
  }

  /** A guess that steers for the lane, or `aside` m left of its centre, and holds `accel` or else follows the reference's. */
  steerForLane(briskness: number, accel?: number, aside = 0): void {
    const { model, rollout, reference } = this;
    if (accel === undefined) rollout.accel.set(reference.accel);
    else rollout.accel.fill(accel);
    const { line } = this.#route.corridor;
    this.#kernel.exports.steerForLine(
      model.address,
      line.address,
      rollout.address,
      reference.line.centre.address,
      reference.line.course.address,
      aside,
      briskness,
    );
  }

  /** A guess that follows a plan made `elapsed` seconds ago. */
  follow(former: Rollout, elapsed: number): void {
    this.#kernel.exports.followFormer(this.model.address, this.rollout.address, former.address, elapsed);
  }

  measure(): Rollout {
    this.problem.measure(this.rollout);
    return this.rollout;
  }
}
