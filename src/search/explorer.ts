// Chooses the points to run. In the opening, one descent follows the score, towards the hardest cases. A second follows
// what is left of the score without its trend, towards cases in which the driver does worse than their difficulty
// explains. After the opening, the niches take over.

import type { Parameters } from '../evaluation/summary.js';
import { Random } from '../math/random.js';
import { clamp } from '../math/scalar.js';
import { type Candidate, Descent, type Observation } from './descent.js';
import { type Approach, Niches } from './niches.js';
import type { Point, Space } from './space.js';
import { residualsOf } from './trend.js';

const FIRST_GENERATION = 16;
/** Generations grow with the runs so far, so that a long search can keep many workers busy. */
const [LEAST_GENERATION, MOST_GENERATION, GROWTH] = [8, 128, 1 / 20];
/** The two descents' shares of a generation, before and after the first restart. The rest is drawn blindly. */
const AT_FIRST = [4 / 8, 2 / 8];
const LATER = [2 / 8, 3 / 8];
/** The niches' share of a generation. */
const BRED = 0.6;
/** Bounds on the search for a point that is new, allowed and can be built. */
const [MOST_DRAWS, MOST_REFUSALS] = [50_000, 500];

export interface Admission {
  /** Whether the suite has this point. It is asked of many. */
  allows(values: Parameters): boolean;
  /** Whether it can be built. It is asked once, of a point that is about to be run. */
  builds(values: Parameters): boolean;
}

function generationAfter(runs: number): number {
  return runs === 0 ? FIRST_GENERATION : clamp(Math.floor(runs * GROWTH), LEAST_GENERATION, MOST_GENERATION);
}

export class Explorer {
  readonly #space: Space;
  readonly #admission: Admission;
  readonly #random: Random;
  readonly #byScore: Descent;
  readonly #bySurprise: Descent;
  readonly #niches: Niches;
  readonly #taken = new Set<string>();

  constructor(space: Space, admission: Admission, seed: number) {
    this.#space = space;
    this.#admission = admission;
    this.#random = new Random(seed);
    const points = {
      anywhere: () => this.#anywhere(),
      candidateAt: (point: Point) => this.#candidateAt(point),
      take: (candidate: Candidate) => this.#take(candidate),
    };
    this.#byScore = new Descent(space, points, this.#random);
    this.#niches = new Niches(space, points, this.#random);
    this.#bySurprise = new Descent(space, points, this.#random);
  }

  /** The opening's next generation, cut off at `most`, given all runs so far. Empty when no point is left. */
  next(runs: readonly Observation[], most: number): Candidate[] {
    const size = generationAfter(runs.length);
    const hasLead = runs.some(({ score }) => score !== runs[0].score);
    return this.#filledUp(hasLead ? this.#steered(runs, size) : [], Math.min(most, size));
  }

  /** For every run, from the first on. */
  note(candidate: Candidate, approaches: readonly Approach[]): void {
    this.#niches.note(candidate, approaches);
  }

  /** A generation after the opening, from what has been noted of so many `runs`. */
  breed(runs: number, most: number): Candidate[] {
    const size = generationAfter(runs);
    return this.#filledUp(this.#niches.next(Math.round(BRED * size)), Math.min(most, size));
  }

  #filledUp(chosen: readonly Candidate[], size: number): Candidate[] {
    return [...chosen.slice(0, size), ...this.#blind(size - chosen.length)];
  }

  #steered(runs: readonly Observation[], size: number): Candidate[] {
    const [byScore, bySurprise] = (this.#byScore.hasRestarted ? LATER : AT_FIRST).map((share) =>
      Math.round(share * size),
    );
    const open = runs.filter(({ spent }) => !spent);
    const residuals = residualsOf(
      open.map(({ features }) => features),
      open.map(({ score }) => score),
      this.#space.unordered,
    );
    const surprises = new Map(open.map((run, index) => [run, residuals[index]]));
    const detrended = runs.map((run) => ({ ...run, score: surprises.get(run) ?? 0 }));
    return [...this.#byScore.next(runs, byScore), ...this.#bySurprise.next(detrended, bySurprise)];
  }

  #candidateAt(point: Point): Candidate | undefined {
    const values = this.#space.valuesAt(point);
    const features = this.#space.featuresOf(values);
    return !this.#taken.has(features.join()) && this.#admission.allows(values)
      ? { point, values, features }
      : undefined;
  }

  #take({ values, features }: Candidate): boolean {
    const key = features.join();
    if (this.#taken.has(key)) return false;
    this.#taken.add(key);
    return this.#admission.builds(values);
  }

  #anywhere(): Point {
    return this.#space.coordinates.map(() => this.#random.uniform());
  }

  /** Where chance finds no more, a small space is gone through in order. */
  *#draws(): Generator<Point> {
    const { size } = this.#space;
    for (let draw = 0; draw < Math.min(MOST_DRAWS, 4 * size); draw++) yield this.#anywhere();
    if (size <= MOST_DRAWS) for (let index = 0; index < size; index++) yield this.#space.pointAt(index);
  }

  #blind(count: number): Candidate[] {
    const chosen: Candidate[] = [];
    let refusals = 0;
    for (const point of this.#draws()) {
      if (chosen.length >= count || refusals >= MOST_REFUSALS) break;
      const candidate = this.#candidateAt(point);
      if (!candidate) continue;
      if (this.#take(candidate)) chosen.push(candidate);
      else refusals++;
    }
    return chosen;
  }
}
