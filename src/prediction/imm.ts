import { AxisFilter, type AxisReport } from './axis-filter.js';

/** One way of moving along an axis. */
export interface Mode {
  /** Spectral density of the jerk, m²/s⁵. */
  readonly jerk: number;
  /** Rates at which the velocity and the acceleration die away, 1/s. */
  readonly drag: number;
  readonly fade: number;
  /** Its probability at first sight, and the variance of the acceleration then. */
  readonly prior: number;
  readonly initialAccel: number;
  /** Rates of switching to each of the modes, 1/s. */
  readonly to: readonly number[];
}

const LEAST_PROBABILITY = 1e-12;

/** The interacting multiple model estimator: a Kalman filter for each mode, with Markov switching among them. */
export class Imm {
  /** Over all modes. */
  readonly estimate = new AxisFilter();
  readonly probabilities: number[];
  /** Given each mode. */
  filters: AxisFilter[];
  #spare: AxisFilter[];
  readonly #modes: readonly Mode[];
  readonly #weights: number[];
  readonly #evidence: number[];
  /** Per mode, the share of its rates of switching that is realised in one step. */
  readonly #switching: number[];

  constructor(modes: readonly Mode[], report: AxisReport) {
    this.#modes = modes;
    this.filters = modes.map((mode) => new AxisFilter().start(report, mode.initialAccel));
    this.#spare = modes.map(() => new AxisFilter());
    this.probabilities = modes.map((mode) => mode.prior);
    this.#weights = this.probabilities.slice();
    this.#evidence = this.probabilities.slice();
    this.#switching = modes.map((mode) => mode.to.reduce((sum, rate) => sum + rate));
    this.estimate.merge(this.filters, this.probabilities);
  }

  update(dt: number, report: AxisReport): void {
    const { probabilities, filters } = this;
    const modes = this.#modes;
    const weights = this.#weights;
    const evidence = this.#evidence;
    const next = this.#spare;
    let best = Number.NEGATIVE_INFINITY;
    for (let j = 0; j < modes.length; j++) {
      let prior = 0;
      for (let i = 0; i < modes.length; i++) {
        // An implicit Euler step of the chain, which gives probabilities for a gap of any length.
        weights[i] = (probabilities[i] * (i === j ? 1 : modes[i].to[j] * dt)) / (1 + this.#switching[i] * dt);
        prior += weights[i];
      }
      for (let i = 0; i < modes.length; i++) weights[i] /= prior;
      const { drag, fade, jerk } = modes[j];
      next[j].merge(filters, weights);
      next[j].damp(1 / (1 + drag * dt), 1 / (1 + fade * dt));
      next[j].predict(dt, jerk);
      evidence[j] = Math.log(prior) + next[j].correct(report);
      best = Math.max(best, evidence[j]);
    }
    let sum = 0;
    for (let j = 0; j < modes.length; j++) {
      probabilities[j] = Math.exp(evidence[j] - best) + LEAST_PROBABILITY;
      sum += probabilities[j];
    }
    for (let j = 0; j < modes.length; j++) probabilities[j] /= sum;
    this.#spare = filters;
    this.filters = next;
    this.estimate.merge(next, probabilities);
  }

  /** Moves the origin of positions. */
  shift(distance: number): void {
    for (const filter of this.filters) filter.p += distance;
    this.estimate.p += distance;
  }
}
