import { type AdjustingWeights, BackwardPass, GAINS_PER_STEP } from './backward-pass.js';
import type { Model } from './model.js';
import { Rollout } from './rollout.js';

export interface Objective {
  /** Sets the rollout's cost and expansion. Once the cost passes that of `rival`, it may leave both unfinished. */
  evaluate(rollout: Rollout, rival?: Rollout): void;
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

/** Algorithm 1: iLQR with Levenberg-Marquardt damping. Nothing is allocated after construction. */
export class Ilqr {
  /** Holds the initial guess before `solve`, and the solution after it. */
  rollout: Rollout;
  /** The value of `performance.now()` after which no iteration is begun. */
  deadline: number | undefined;
  #trial: Rollout;
  readonly #model: Model;
  readonly #options: SolverOptions;
  readonly #backward: BackwardPass;

  constructor(model: Model, options: SolverOptions) {
    this.#model = model;
    this.#options = options;
    this.rollout = new Rollout(options.steps);
    this.#trial = new Rollout(options.steps);
    this.#backward = new BackwardPass(model, options.steps, options.adjusting);
  }

  get isOverdue(): boolean {
    return this.deadline !== undefined && performance.now() > this.deadline;
  }

  /** Returns the number of iterations. The cost never rises, and a step that gives NaN is never taken. */
  solve(objective: Objective, iterations: number = this.#options.iterations): number {
    const { damping, tolerance } = this.#options;
    const backward = this.#backward;
    backward.damping = damping.initial;
    objective.evaluate(this.rollout);
    this.#trial.copy(this.rollout);

    let iteration = 0;
    while (iteration < iterations && !this.isOverdue) {
      iteration++;
      const before = this.rollout.cost;
      const enough = tolerance * (before + NEGLIGIBLE_COST);
      backward.run(this.rollout);
      if (tolerance > 0 && backward.promised < enough) break;
      if (this.#searchLine(objective)) {
        backward.damping /= damping.scale;
        if (before - this.rollout.cost < enough) break;
      } else {
        backward.damping *= damping.scale;
        if (backward.damping > damping.max) break;
      }
    }
    return iteration;
  }

  #searchLine(objective: Objective): boolean {
    const { rollout } = this;
    const trial = this.#trial;
    for (let attempt = 0; attempt < this.#options.stepSizes.length; attempt++) {
      this.#forwardPass(attempt);
      objective.evaluate(trial, rollout);
      if (trial.cost < rollout.cost) {
        this.rollout = trial;
        this.#trial = rollout;
        return true;
      }
    }
    return false;
  }

  /** Eq. 9: δu = α·H + G·δx. */
  #forwardPass(attempt: number): void {
    const alpha = this.#options.stepSizes[attempt];
    const { gains } = this.#backward;
    const { rollout } = this;
    const trial = this.#trial;
    for (let k = 0; k < rollout.steps; k++) {
      const dx = trial.x[k] - rollout.x[k];
      const dy = trial.y[k] - rollout.y[k];
      const dv = trial.speed[k] - rollout.speed[k];
      const dh = trial.heading[k] - rollout.heading[k];
      const a = k * GAINS_PER_STEP;
      const r = a + GAINS_PER_STEP / 2;
      const accelFeedback = gains[a + 1] * dx + gains[a + 2] * dy + gains[a + 3] * dv + gains[a + 4] * dh;
      const yawFeedback = gains[r + 1] * dx + gains[r + 2] * dy + gains[r + 3] * dv + gains[r + 4] * dh;
      trial.accel[k] = rollout.accel[k] + alpha * gains[a] + accelFeedback;
      trial.yawRate[k] = rollout.yawRate[k] + alpha * gains[r] + yawFeedback;
      this.#model.step(trial, k);
    }
  }
}
