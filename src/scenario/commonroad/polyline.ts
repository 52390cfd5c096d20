import { type Point, type Pose, rotateInto } from '../../geometry/box.js';
import { clamp, norm } from '../../math/scalar.js';
import { interpolate } from '../../math/table.js';

const CHORD = 1; // m each way; a single segment can be millimetres long and point anywhere
const LONG_CHORDS = [16, 8, 4, 2]; // m each way
const ROUGHNESS = 0.2; // m; a line that strays no further from a chord is not bent, but roughly drawn
const REFINEMENTS = 3;

/** Points joined by straight lines, addressed by the distance along them. */
export class Polyline {
  readonly points: readonly Point[];
  readonly length: number;
  readonly #distances = [0];
  readonly #xs: readonly number[];
  readonly #ys: readonly number[];

  constructor(points: readonly Point[]) {
    this.points = points;
    this.#xs = points.map(({ x }) => x);
    this.#ys = points.map(({ y }) => y);
    for (let i = 1; i < points.length; i++) {
      const step = norm(points[i].x - points[i - 1].x, points[i].y - points[i - 1].y);
      this.#distances.push(this.#distances[i - 1] + step);
    }
    this.length = this.#distances[points.length - 1];
  }

  pointAt(distance: number): Point {
    return {
      x: interpolate(this.#distances, this.#xs, distance),
      y: interpolate(this.#distances, this.#ys, distance),
    };
  }

  poseAt(distance: number, chord = CHORD): Pose {
    const [before, after] = [this.pointAt(distance - chord), this.pointAt(distance + chord)];
    return { ...this.pointAt(distance), heading: Math.atan2(after.y - before.y, after.x - before.x) };
  }

  /** With the heading of the longest chord that the line keeps to, so that a small kink makes no bend. */
  steadyPoseAt(distance: number): Pose {
    const room = Math.max(CHORD, Math.min(distance, this.length - distance));
    for (const chord of LONG_CHORDS.map((longest) => Math.min(longest, room))) {
      const pose = this.poseAt(distance, chord);
      const asides = [-1, -0.5, 0, 0.5].map((share) => {
        const { x, y } = this.pointAt(distance + share * chord);
        return rotateInto(pose.heading, x - pose.x, y - pose.y).y;
      });
      if (asides.every((aside) => Math.abs(aside - asides[0]) <= ROUGHNESS)) return pose;
    }
    return this.poseAt(distance);
  }

  /** The distance at which the line passes `point`, looked for from `near` or else from the nearest corner. */
  abreastOf(point: Point, near: number = this.#nearestCorner(point)): number {
    let distance = near;
    for (let i = 0; i < REFINEMENTS; i++) {
      const { x, y, heading } = this.poseAt(distance);
      distance = clamp(distance + rotateInto(heading, point.x - x, point.y - y).x, 0, this.length);
    }
    return distance;
  }

  #nearestCorner({ x, y }: Point): number {
    const gaps = this.#xs.map((cornerX, i) => norm(cornerX - x, this.#ys[i] - y));
    return this.#distances[gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0)];
  }
}
