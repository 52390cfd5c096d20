import { offsetFrom, type Point } from '../../geometry/box.js';
import { clamp, norm } from '../../math/scalar.js';

const ON_THE_EDGE = 1e-9; // m
const CIRCLE_CORNERS = 36;

/** A part of the ground. Its edge belongs to it. */
export interface Region {
  /** A polygon, which for a circle is only near. */
  readonly outline: readonly Point[];
  contains(point: Point): boolean;
}

export interface Bounds {
  readonly least: Point;
  readonly most: Point;
}

export function boundsOf(points: readonly Point[]): Bounds {
  const extreme = (pick: (a: number, b: number) => number): Point =>
    points.reduce((a, b) => ({ x: pick(a.x, b.x), y: pick(a.y, b.y) }));
  return { least: extreme(Math.min), most: extreme(Math.max) };
}

export function isWithin({ least, most }: Bounds, { x, y }: Point, margin: number): boolean {
  return x >= least.x - margin && x <= most.x + margin && y >= least.y - margin && y <= most.y + margin;
}

export function circleRegion(centre: Point, radius: number): Region {
  return {
    outline: Array.from({ length: CIRCLE_CORNERS }, (_, i) =>
      offsetFrom({ ...centre, heading: (2 * Math.PI * i) / CIRCLE_CORNERS }, radius, 0),
    ),
    contains: ({ x, y }) => norm(x - centre.x, y - centre.y) <= radius,
  };
}

/** Convex or not: a ray from a point inside crosses the outline an odd number of times. */
export function polygonRegion(outline: readonly Point[]): Region {
  const bounds = boundsOf(outline);
  const contains = (point: Point): boolean => {
    if (!isWithin(bounds, point, ON_THE_EDGE)) return false;
    let inside = false;
    let from = outline[outline.length - 1];
    for (const to of outline) {
      const [dx, dy, x, y] = [to.x - from.x, to.y - from.y, point.x - from.x, point.y - from.y];
      const share = clamp((x * dx + y * dy) / (dx * dx + dy * dy || 1), 0, 1);
      if (norm(x - share * dx, y - share * dy) <= ON_THE_EDGE) return true;
      if (from.y > point.y !== to.y > point.y && x < (dx * y) / dy) inside = !inside;
      from = to;
    }
    return inside;
  };
  return { outline, contains };
}
