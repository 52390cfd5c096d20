import type { Lane, Road } from '../road/road.js';

export const VERGE = 3.5; // m, the width of the lane that is supposed beyond each edge
const STEEPEST = 0.15; // slope of a lane against the reference line
const NARROWEST = 2; // m; nobody makes for a narrower lane

/**
 * How far a lane leads its traffic to the left between two nearby places. A taper moves one border only, and does
 * not count; nor does the fold in which a map's lanes end.
 */
export function laneShift(lane: Lane, from: number, to: number): number {
  const [rightAfter, leftAfter] = [lane.right(to), lane.left(to)];
  const right = rightAfter - lane.right(from);
  const left = leftAfter - lane.left(from);
  if (right * left <= 0 || leftAfter - rightAfter < NARROWEST) return 0;
  const shift = Math.abs(right) < Math.abs(left) ? right : left;
  return Math.abs(shift) > STEEPEST * Math.abs(to - from) ? 0 : shift;
}

/**
 * The lanes at one place on the road, from right to left. A verge on each side stands for the shoulders, ramps
 * and other carriageways that traffic comes from and leaves for, so the road's lane i is lane i + 1 here.
 */
export class CrossSection {
  /** Lane i lies between borders i and i + 1. */
  readonly borders: Float64Array;
  readonly count: number;
  readonly #road: Road;

  constructor(road: Road) {
    this.#road = road;
    this.count = road.lanes.length + 2;
    this.borders = new Float64Array(this.count + 1);
  }

  moveTo(s: number): void {
    const { borders, count } = this;
    const { lanes } = this.#road;
    borders[1] = lanes[0].right(s);
    for (let i = 0; i < lanes.length; i++) borders[i + 2] = lanes[i].left(s);
    borders[0] = borders[1] - VERGE;
    borders[count] = borders[count - 1] + VERGE;
  }

  centre(lane: number): number {
    return (this.borders[lane] + this.borders[lane + 1]) / 2;
  }

  width(lane: number): number {
    return this.borders[lane + 1] - this.borders[lane];
  }

  isVerge(lane: number): boolean {
    return lane === 0 || lane === this.count - 1;
  }

  covers(offset: number): boolean {
    return offset > this.borders[0] && offset < this.borders[this.count];
  }

  /** The lane that holds an offset, or the nearer verge. */
  laneAt(offset: number): number {
    let lane = 0;
    while (lane < this.count - 1 && offset >= this.borders[lane + 1]) lane++;
    return lane;
  }

  /** The next lane to the left (`side` 1) or right (−1) that is wide enough to drive in; −1 if there is none. */
  beside(lane: number, side: number): number {
    for (let next = lane + side; lane >= 0 && next >= 0 && next < this.count; next += side)
      if (this.width(next) >= NARROWEST) return next;
    return -1;
  }
}
