import { intervalOf } from '../math/table.js';
import type { Arc, ReferenceLine } from '../road/reference-line.js';

const SMALL_TURN = 0.02; // rad; up to here the series below are good to 2 parts in 10⁹

/** `ReferenceLine.poseAt` for a run of nearby places: no search, no allocation and little trigonometry. */
export class LineCursor {
  x = 0;
  y = 0;
  heading = 0;
  cos = 1;
  sin = 0;
  curvature = 0;
  /** The line's arcs, after the straight that leads into them. */
  readonly #arcs: readonly (Arc & { readonly cos: number; readonly sin: number })[];
  /** Arc i holds from bound i to bound i + 1. */
  readonly #bounds: Float64Array;
  #index = 0;

  constructor({ arcs }: ReferenceLine) {
    this.#arcs = [{ ...arcs[0], curvature: 0 }, ...arcs].map(({ s, x, y, heading, curvature }) => ({
      s,
      x,
      y,
      heading,
      curvature,
      cos: Math.cos(heading),
      sin: Math.sin(heading),
    }));
    this.#bounds = Float64Array.from([
      Number.NEGATIVE_INFINITY,
      ...arcs.map(({ s }) => s),
      Number.POSITIVE_INFINITY,
    ]);
  }

  /** To anywhere on the line. */
  jumpTo(s: number): void {
    this.#index = intervalOf(this.#bounds, s);
    this.moveTo(s);
  }

  /** To a place near the last. */
  moveTo(s: number): void {
    while (s >= this.#bounds[this.#index + 1]) this.#index++;
    while (s < this.#bounds[this.#index]) this.#index--;
    const arc = this.#arcs[this.#index];
    const distance = s - arc.s;
    const turn = arc.curvature * distance;
    const small = Math.abs(turn) < SMALL_TURN;
    // The way gone along and across the arc's first tangent.
    const ahead = small ? distance * (1 - (turn * turn) / 6) : Math.sin(turn) / arc.curvature;
    const aside = small
      ? (distance * turn * (1 - (turn * turn) / 12)) / 2
      : (1 - Math.cos(turn)) / arc.curvature;
    const cos = 1 - arc.curvature * aside;
    const sin = arc.curvature * ahead;
    this.x = arc.x + ahead * arc.cos - aside * arc.sin;
    this.y = arc.y + ahead * arc.sin + aside * arc.cos;
    this.cos = arc.cos * cos - arc.sin * sin;
    this.sin = arc.sin * cos + arc.cos * sin;
    this.heading = arc.heading + turn;
    this.curvature = arc.curvature;
  }
}
