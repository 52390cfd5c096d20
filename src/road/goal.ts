import type { Point } from '../geometry/box.js';

/** Both ends belong to it. */
export interface Interval {
  readonly from: number;
  readonly to: number;
}

/** Where a goal lies. x, y and `s` are of a point well inside it, to aim for. */
export interface GoalPlace extends Point {
  /** Along `road.line`. */
  readonly s: number;
  /** The stretch of s in which the ego's centre is at the goal. */
  readonly stretch: Interval;
  /** The rightmost and leftmost lane that it covers, as indices into `road.lanes`. */
  readonly first: number;
  readonly last: number;
}

/** What a driver is told of its goal. All that is given must hold at one moment. */
export interface Goal {
  /** Absent where anywhere will do. */
  readonly place?: GoalPlace;
  /** s from the start of the run. */
  readonly time?: Interval;
  /** m/s. */
  readonly speed?: Interval;
  /** rad, counter-clockwise from `from` to `to`; whole turns make no difference. */
  readonly heading?: Interval;
}
