import { offsetFrom, type Point, type Pose } from '../../../geometry/box.js';
import { clamp, lerp, norm } from '../../../math/scalar.js';

/** `heading` is the tangent's. */
export interface CurvePose extends Pose {
  /** The heading that the file gives to whatever is here, if it gives one. */
  readonly facing?: number;
}

/** When each distance along a curve is reached. The speed is constant in between. */
export interface Timetable {
  readonly times: readonly number[];
  readonly distances: readonly number[];
}

/** The shape of a trajectory, by arc length. */
export interface Curve {
  readonly length: number;
  /** Distances from 0 to `length`, between which chords stay close to the curve. */
  readonly knots: readonly number[];
  /** For a distance from 0 to `length`. */
  at(distance: number): CurvePose;
  /** Given the times that are written on its points. */
  timetable(times: readonly number[]): Timetable;
}

/** Beyond either end it goes straight on. */
export function poseOn(curve: Curve, distance: number): CurvePose {
  const within = clamp(distance, 0, curve.length);
  const pose = curve.at(within);
  return within === distance ? pose : { ...pose, ...offsetFrom(pose, distance - within, 0) };
}

/** Whether a heading points back along a course. One that is square to it does not. */
export function opposes(heading: number, course: number): boolean {
  return Math.cos(heading - course) < -1e-6;
}

const corners = new WeakMap<Curve, Point[]>();

/** The distance along a curve, drawn straight on at both ends, that is level with a point; and the gap to the curve itself. */
export function projectOn(curve: Curve, { x, y }: Point): { distance: number; gap: number } {
  const { knots } = curve;
  const points = corners.get(curve) ?? knots.map((knot) => curve.at(knot));
  corners.set(curve, points);
  let nearest = { distance: 0, gap: norm(x - points[0].x, y - points[0].y) + 1e-9 };
  for (let i = 1; i < points.length; i++) {
    const [from, to] = [points[i - 1], points[i]];
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    if (dx === 0 && dy === 0) continue;
    const level = ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy);
    const share = clamp(level, 0, 1);
    const gap = norm(x - from.x - share * dx, y - from.y - share * dy);
    if (gap >= nearest.gap) continue;
    const isOutside = level < 0 ? i === 1 : i === points.length - 1;
    nearest = { distance: lerp(knots[i - 1], knots[i], isOutside ? level : share), gap };
  }
  return nearest;
}

/** The running sum of `lengths`, from 0. */
export function accumulated(lengths: readonly number[]): number[] {
  const sums = [0];
  for (const [i, length] of lengths.entries()) sums.push(sums[i] + length);
  return sums;
}

export function distancesAlong(points: readonly Point[]): number[] {
  return accumulated(points.slice(1).map(({ x, y }, i) => norm(x - points[i].x, y - points[i].y)));
}
