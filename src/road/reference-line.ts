import type { Point, Pose } from '../geometry/box.js';
import { clamp } from '../math/scalar.js';
import { Knots } from '../math/table.js';

export interface LinePose extends Pose {
  /** Of the line itself, 1/m, positive to the left. */
  readonly curvature: number;
}

/** A piece of constant curvature that starts at distance `s` and lasts until the next piece. */
export interface Arc extends LinePose {
  readonly s: number;
}

/** A place in road coordinates, with the line's heading and curvature there. */
export interface RoadPosition {
  readonly s: number;
  /** m to the left of the line. */
  readonly offset: number;
  readonly heading: number;
  readonly curvature: number;
}

/** Of the parallel to the line through this position. */
export function parallelCurvature({ curvature, offset }: RoadPosition): number {
  return curvature / (1 - curvature * offset);
}

const SEARCH_SPACING = 10; // m between the samples of a search without a hint
const PLAIN_ATTEMPTS = 8;
const MOST_ATTEMPTS = 100;

function alongArc(arc: LinePose, distance: number, offset: number): LinePose {
  const half = (arc.curvature * distance) / 2;
  const chord = half === 0 ? distance : (distance * Math.sin(half)) / half;
  const heading = arc.heading + 2 * half;
  const cos = Math.cos(heading);
  const sin = Math.sin(heading);
  return {
    x: arc.x + chord * (half === 0 ? cos : Math.cos(arc.heading + half)) - offset * sin,
    y: arc.y + chord * (half === 0 ? sin : Math.sin(arc.heading + half)) + offset * cos,
    heading,
    curvature: arc.curvature,
  };
}

/** The curve that road coordinates are measured from. It runs on straight beyond both ends. */
export class ReferenceLine {
  /** The last is the straight that starts at the line's end. Headings are continuous, not wrapped. */
  readonly arcs: readonly Arc[];
  readonly #starts: Knots;
  readonly #leadIn: Arc;

  constructor(arcs: readonly Arc[]) {
    this.arcs = arcs;
    this.#starts = new Knots(arcs.map(({ s }) => s));
    this.#leadIn = { ...arcs[0], curvature: 0 };
  }

  static fromSegments(
    start: Pose,
    segments: readonly { length: number; curvature: number }[],
  ): ReferenceLine {
    const arcs: Arc[] = [];
    let { x, y, heading } = start;
    let s = 0;
    for (const { length, curvature } of segments) {
      const arc = { s, x, y, heading, curvature };
      arcs.push(arc);
      ({ x, y, heading } = alongArc(arc, length, 0));
      s += length;
    }
    arcs.push({ s, x, y, heading, curvature: 0 });
    return new ReferenceLine(arcs);
  }

  poseAt(s: number, offset = 0): LinePose {
    const arc = this.#arcAt(s);
    return alongArc(arc, s - arc.s, offset);
  }

  curvatureAt(s: number): number {
    return this.#arcAt(s).curvature;
  }

  /** The foot of the perpendicular. `near`, an earlier s, is fast and picks the lap where a road loops. */
  project(point: Point, near: number = this.#nearestSample(point)): RoadPosition {
    let s = near;
    let before = Number.NEGATIVE_INFINITY;
    let beyond = Number.POSITIVE_INFINITY;
    for (let attempt = 0; ; attempt++) {
      const { x, y, heading, curvature } = this.poseAt(s);
      const cos = Math.cos(heading);
      const sin = Math.sin(heading);
      const along = (point.x - x) * cos + (point.y - y) * sin;
      const offset = (point.y - y) * cos - (point.x - x) * sin;
      if (Math.abs(along) < 1e-7 || beyond - before < 1e-7 || attempt === MOST_ATTEMPTS)
        return { s, offset, heading, curvature };
      if (along > 0) before = s;
      else beyond = s;
      // Exact on the present arc; the clamp keeps a far point from being thrown round a tight bend.
      s +=
        curvature === 0
          ? along
          : clamp(Math.atan2(along * curvature, 1 - offset * curvature), -1, 1) / curvature;
      // For a point far from a winding line these steps can go to and fro for ever, so the bracket is halved.
      const isSlow = attempt >= PLAIN_ATTEMPTS && attempt % 2 === 0;
      if ((isSlow || s <= before || s >= beyond) && Number.isFinite(beyond - before))
        s = (before + beyond) / 2;
    }
  }

  #arcAt(s: number): Arc {
    return s < this.#leadIn.s ? this.#leadIn : this.arcs[this.#starts.intervalOf(s)];
  }

  #nearestSample(point: Point): number {
    const end = this.arcs[this.arcs.length - 1].s;
    let nearest = end;
    let least = Number.POSITIVE_INFINITY;
    for (let s = this.#leadIn.s; s < end + SEARCH_SPACING; s += SEARCH_SPACING) {
      const { x, y } = this.poseAt(s);
      const squared = (x - point.x) ** 2 + (y - point.y) ** 2;
      if (squared < least) [nearest, least] = [s, squared];
    }
    return nearest;
  }
}
