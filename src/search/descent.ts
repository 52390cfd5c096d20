// Follows a score downhill. The cross-entropy method draws many candidates about the best runs so far, and a
// Gaussian process fitted to the runs picks those worth running, by their lower confidence bound.

import type { Parameters } from '../evaluation/summary.js';
import type { Random } from '../math/random.js';
import { clamp } from '../math/scalar.js';
import { type Features, GaussianProcess } from './gaussian-process.js';
import type { Point, Space } from './space.js';

const CANDIDATES = 300;
const ELITES = 6;
/** Deviations below the mean at which a candidate is judged, in turn: from greedy to curious. */
const OPTIMISM = [0.5, 2, 1, 3];
/** The fit's cost grows with the cube of this. */
const MOST_FITTED = 160;
/** Generations without a better run, after which the search starts again elsewhere. */
const PATIENCE = 3;
const PROGRESS = 0.05; // of a score
/** The separation within which a failure or a dead end bars further runs. */
const SPENT = 0.15;
/** Runs beyond its share at which a list's value is handicapped by one deviation of the scores. */
const OVERUSE = 15;
const DEAD_ENDS_KEPT = 4;

export interface Candidate {
  readonly point: Point;
  readonly values: Parameters;
  readonly features: Features;
}

/** A candidate that has been run. */
export interface Observation extends Candidate {
  /** Lower is nearer to a failure that is still wanted. */
  readonly score: number;
  /** It failed, and no more of its kind are wanted. */
  readonly spent: boolean;
}

/** The points that have not been run. */
export interface Points {
  anywhere(): Point;
  /** Undefined if it is taken, or the suite rules it out. */
  candidateAt(point: Point): Candidate | undefined;
  /** Whether it is to be run. Either way it is taken from now on. */
  take(candidate: Candidate): boolean;
}

function deviationOf(values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

export class Descent {
  readonly #space: Space;
  readonly #points: Points;
  readonly #random: Random;
  readonly #model: GaussianProcess;
  #deadEnds: readonly Features[] = [];
  #best: Observation | undefined;
  #stalled = 0;

  constructor(space: Space, points: Points, random: Random) {
    this.#space = space;
    this.#points = points;
    this.#random = random;
    this.#model = new GaussianProcess(space.unordered);
  }

  /** Whether it has given up a near miss that led nowhere. */
  get hasRestarted(): boolean {
    return this.#deadEnds.length > 0;
  }

  /** At most `count` points, fewer if few are left. */
  next(runs: readonly Observation[], count: number): Candidate[] {
    const ranked = runs.toSorted((a, b) => a.score - b.score);
    this.#fit(runs, ranked);
    const failures = runs.filter(({ spent }) => spent);
    const isOpen = ({ features }: Candidate): boolean =>
      failures.every((each) => this.#model.separation(each.features, features) > SPENT) &&
      this.#deadEnds.every((each) => this.#model.separation(each, features) > SPENT);
    this.#restartIfStalled(ranked.find(isOpen));
    const elites = ranked.filter(isOpen).slice(0, ELITES);
    const spreads = this.#spreadsOf(elites);
    const pool = Array.from({ length: CANDIDATES }, (_, index) => {
      const parent =
        index % 3 === 0 ? undefined : elites[Math.floor(this.#random.uniform() ** 2 * elites.length)];
      return this.#points.candidateAt(parent ? this.#near(parent.point, spreads) : this.#points.anywhere());
    }).filter((each): each is Candidate => each !== undefined && isOpen(each));
    return this.#pick(pool, count, this.#overuseIn(runs.slice(-MOST_FITTED)));
  }

  /** Of many runs, the best runs and the latest. */
  #fit(runs: readonly Observation[], ranked: readonly Observation[]): void {
    const fitted = new Set(ranked.slice(0, MOST_FITTED / 4));
    for (let index = runs.length - 1; index >= 0 && fitted.size < MOST_FITTED; index--)
      fitted.add(runs[index]);
    const scores = [...fitted].map(({ score }) => score);
    const mean = scores.reduce((sum, score) => sum + score, 0) / scores.length;
    this.#model.fit(
      [...fitted].map(({ features }) => features),
      scores.map((score) => score - mean),
    );
  }

  /** A near miss that gets no nearer is a dead end. It is barred for a while, and the elites are sought anew. */
  #restartIfStalled(best: Observation | undefined): void {
    const former = this.#best;
    const isStuck =
      best &&
      former &&
      best.score > former.score - PROGRESS &&
      this.#model.separation(best.features, former.features) < SPENT;
    if (!isStuck) this.#best = best;
    this.#stalled = isStuck ? this.#stalled + 1 : 0;
    if (!best || this.#stalled < PATIENCE) return;
    this.#deadEnds = [...this.#deadEnds, best.features].slice(-DEAD_ENDS_KEPT);
    this.#best = undefined;
  }

  /** The elites' standard deviations, with a floor so that they cannot collapse. */
  #spreadsOf(elites: readonly Candidate[]): number[] {
    return this.#space.coordinates.map(({ size }, j) =>
      Math.max(deviationOf(elites.map(({ point }) => point[j])), 0.05, 0.5 / size),
    );
  }

  #near(point: Point, spreads: readonly number[]): Point {
    const random = this.#random;
    const reach = random.uniform(0.2, 1.2);
    return this.#space.coordinates.map(({ ordered }, j) => {
      if (ordered) return clamp(point[j] + reach * spreads[j] * random.normal(), 0, 1);
      return random.uniform() < reach / 3 ? random.uniform() : point[j];
    });
  }

  /** A handicap for the values of a list that have had more than their share, as when one kind of case is always close. */
  #overuseIn(runs: readonly Observation[]): (candidate: Candidate) => number {
    const deviation = deviationOf(runs.map(({ score }) => score));
    const tallies = this.#space.unordered.map((isList, j) => {
      const tally = new Map<number, number>();
      if (isList) for (const { features } of runs) tally.set(features[j], (tally.get(features[j]) ?? 0) + 1);
      return tally;
    });
    return ({ features }) => {
      const excesses = tallies.map((tally, j) =>
        tally.has(features[j]) ? Number(tally.get(features[j])) - runs.length / tally.size : 0,
      );
      return deviation * (Math.max(0, ...excesses) / OVERUSE) ** 2;
    };
  }

  #pick(pool: readonly Candidate[], count: number, overuse: (candidate: Candidate) => number): Candidate[] {
    const handicaps = pool.map(overuse);
    const forecast = this.#model.forecast(pool.map(({ features }) => features));
    const left = new Set(pool.keys());
    const chosen: Candidate[] = [];
    for (let tries = 0; chosen.length < count && left.size > 0 && tries < count + CANDIDATES / 10; tries++) {
      const optimism = OPTIMISM[chosen.length % OPTIMISM.length];
      const bound = (index: number): number =>
        forecast.mean(index) + handicaps[index] - optimism * forecast.deviation(index);
      const best = [...left].reduce((a, b) => (bound(b) < bound(a) ? b : a));
      left.delete(best);
      forecast.assumeRun(best);
      if (this.#points.take(pool[best])) chosen.push(pool[best]);
    }
    return chosen;
  }
}
