import { AxisFilter, type AxisReport } from './axis-filter.js';

/** One way of moving along an axis. */
export interface Mode {
  /** Spectral density of the jerk, m²/s⁵. */
  readonly jerk: number;
  /** That of sudden changes in the velocity, m²/s³. */
  readonly kick: number;
  /** That of the difference between the reported velocity and the position's rate of change, m²/s. */
  readonly slack: number;
  /** Rates at which the velocity and the acceleration die away, 1/s. */
  readonly drag: number;
  readonly fade: number;
  /** Its probability at first sight, and the variance of the acceleration then. */
  readonly prior: number;
  readonly initialAccel: number;
  /** Rates of switching to each of the modes, 1/s. */
  readonly to: readonly number[];
}

const CREEP = 0.1; // m/s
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
    // A mode with drag is one of rest, which the first velocity may already rule out.
    const atRest = Math.exp(-(report.velocity ** 2) / (2 * (report.velocityVariance + CREEP ** 2)));
    const priors = modes.map(({ prior, drag }) => (drag > 0 ? prior * atRest : prior) + LEAST_PROBABILITY);
    const total = priors.reduce((sum, prior) => sum + prior);
    this.probabilities = priors.map((prior) => prior / total);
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
      const { drag, fade, jerk, kick, slack } = modes[j];
      next[j].merge(filters, weights);
      next[j].damp(1 / (1 + drag * dt), 1 / (1 + fade * dt));
      next[j].predict(dt, jerk);
      next[j].vv += kick * dt;
      next[j].pp += slack * dt;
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

  /** Gives the estimate new values, for a change of coordinates. The modes keep their differences. */
  rebase(position: number, velocity: number): void {
    const { estimate } = this;
    for (const filter of this.filters) {
      filter.p += position - estimate.p;
      filter.v += velocity - estimate.v;
    }
    estimate.p = position;
    estimate.v = velocity;
  }
}
