import type { Arc } from '../../road/reference-line.js';
import type { Road } from '../../road/road.js';

/**
 * Distances along a lane. A path at a fixed offset d from the reference line is shorter on the inside of a
 * bend: its length up to s is s − d·θ(s), with θ the line's heading.
 */
export class Course {
  readonly road: Road;
  /** The s after which a circular road repeats; Infinity on any other. */
  readonly lap: number;
  readonly #leadIn: Arc;

  constructor(road: Road, lap: number) {
    this.road = road;
    this.lap = lap;
    this.#leadIn = { ...road.line.arcs[0], curvature: 0 };
  }

  /** The s that is reached by driving `distance` from `s` at a fixed offset. */
  advance(s: number, offset: number, distance: number): number {
    const length = this.#lengthTo(s, offset) + distance;
    const arc = this.#arcAt(length, offset);
    return arc.s + (length - (arc.s - offset * arc.heading)) / (1 - offset * arc.curvature);
  }

  /** The inverse of `advance`. */
  distance(from: number, to: number, offset: number): number {
    return this.#lengthTo(to, offset) - this.#lengthTo(from, offset);
  }

  /** The same place as `s`, on the lap that is nearest to `near`. */
  sameLap(s: number, near: number): number {
    return Number.isFinite(this.lap) ? s - this.lap * Math.round((s - near) / this.lap) : s;
  }

  #lengthTo(s: number, offset: number): number {
    const arc = this.#arcAt(s, 0);
    return s - offset * (arc.heading + arc.curvature * (s - arc.s));
  }

  /** The arc in which the path at `offset` reaches `length`. */
  #arcAt(length: number, offset: number): Arc {
    const { arcs } = this.road.line;
    let low = -1;
    let high = arcs.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (arcs[middle].s - offset * arcs[middle].heading <= length) low = middle;
      else high = middle - 1;
    }
    return low < 0 ? this.#leadIn : arcs[low];
  }
}
