import type { Address } from './wasm/bindings.generated.js';
import type { Kernel } from './wasm/instance.js';
import type { Model } from './wasm/model.js';
import { Rollout } from './wasm/rollout.js';

export interface Objective {
  /** Sets the rollout's cost and expansion. Once the cost passes `bound`, it may leave both unfinished. */
  evaluate(rollout: Rollout, bound?: number): void;
}

/** A second sequence of controls, from its rollout's fork on. Its cost counts `weight` times. */
export interface Graft {
  readonly solver: Ilqr;
  readonly objective: Objective;
  readonly weight: number;
}

/** Weights of the adjusting cost (eq. 15). It is zero where it is expanded, so only its Hessian is left. */
interface AdjustingWeights {
  readonly adjustPosition: number;
  readonly adjustSpeed: number;
  readonly adjustHeading: number;
}

export interface SolverOptions {
  readonly steps: number;
  readonly iterations: number;
  readonly damping: { readonly initial: number; readonly scale: number; readonly max: number };
  readonly adjusting: AdjustingWeights;
  /** The fractions of a step that the line search tries, in order. Algorithm 1 has only the whole step. */
  readonly stepSizes: readonly number[];
  /** Stop when a step promises or gains less than this share of the cost. Algorithm 1 never does. */
  readonly tolerance: number;
}

const NEGLIGIBLE_COST = 1e-3;

/**
 * Algorithm 1: iLQR with Levenberg-Marquardt damping, on a trunk and any branches that leave it. The cost of such a tree
 * is the trunk's and the weighted branches', so the trunk's value function at a fork takes in the branch's.
 */
export class Ilqr {
  /** Holds the initial guess before `solve`, and the solution after it. */
  rollout: Rollout;
  /** The value of `performance.now()` after which no iteration is begun. */
  deadline: number | undefined;
  #trial: Rollout;
  readonly #kernel: Kernel;
  readonly #options: SolverOptions;
  readonly #backward: Address<'BackwardPass'>;

  constructor(kernel: Kernel, model: Model, options: SolverOptions) {
    const { steps } = options;
    const { adjustPosition, adjustSpeed, adjustHeading } = options.adjusting;
    this.#kernel = kernel;
    this.#options = options;
    this.rollout = new Rollout(kernel, steps);
    this.#trial = new Rollout(kernel, steps);
    this.#backward = kernel.exports.newBackwardPass(
      model.address,
      steps,
      adjustPosition,
      adjustSpeed,
      adjustHeading,
    );
  }

  get isOverdue(): boolean {
    return this.deadline !== undefined && performance.now() > this.deadline;
  }

  /** Returns the number of iterations. The cost never rises, and a step that gives NaN is never taken. */
  solve(
    objective: Objective,
    iterations: number = this.#options.iterations,
    grafts: readonly Graft[] = [],
  ): number {
    const { damping, tolerance } = this.#options;
    let lambda = damping.initial;
    let cost = this.#begin(objective);
    for (const { solver, objective, weight } of grafts) cost += weight * solver.#begin(objective);

    let iteration = 0;
    while (iteration < iterations && !this.isOverdue) {
      iteration++;
      const enough = tolerance * (cost + NEGLIGIBLE_COST);
      const promised = this.#backwardPass(lambda, grafts);
      if (tolerance > 0 && promised < enough) break;
      const before = cost;
      cost = this.#searchLine(objective, grafts, before);
      if (cost < before) {
        lambda /= damping.scale;
        if (before - cost < enough) break;
      } else {
        lambda *= damping.scale;
        if (lambda > damping.max) break;
      }
    }
    return iteration;
  }

  #begin(objective: Objective): number {
    objective.evaluate(this.rollout);
    this.#trial.copy(this.rollout);
    return this.rollout.cost;
  }

  /** Returns the fall in cost that a whole step promises. */
  #backwardPass(lambda: number, grafts: readonly Graft[]): number {
    const { exports } = this.#kernel;
    const { address } = this.rollout;
    let promised = 0;
    for (const { solver, weight } of grafts) {
      promised += weight * exports.backwardPass(solver.#backward, solver.rollout.address, lambda);
      exports.graft(this.#backward, address, solver.#backward, solver.rollout.fork, weight);
    }
    return promised + exports.backwardPass(this.#backward, address, lambda);
  }

  /** Takes the first step that lowers the cost from `before`, and returns the cost. */
  #searchLine(objective: Objective, grafts: readonly Graft[], before: number): number {
    for (const alpha of this.#options.stepSizes) {
      let cost = this.#forwardPass(objective, alpha, before);
      for (const { solver, objective, weight } of grafts) {
        if (!(cost < before)) break;
        solver.#trial.forkFrom(this.#trial, solver.rollout.fork);
        cost += weight * solver.#forwardPass(objective, alpha, (before - cost) / weight);
      }
      if (!(cost < before)) continue;
      this.#accept();
      for (const { solver } of grafts) solver.#accept();
      return cost;
    }
    return before;
  }

  #forwardPass(objective: Objective, alpha: number, bound: number): number {
    this.#kernel.exports.forwardPass(this.#backward, this.rollout.address, alpha, this.#trial.address);
    objective.evaluate(this.#trial, bound);
    return this.#trial.cost;
  }

  #accept(): void {
    [this.rollout, this.#trial] = [this.#trial, this.rollout];
  }
}
