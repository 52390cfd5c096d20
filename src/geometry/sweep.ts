import { lerp, wrapAngle } from '../math/scalar.js';
import { type Box, rotateInto } from './box.js';
import { measureBoxes } from './box-distance.js';
import { CollisionPolygon } from './collision-polygon.js';

/** A box at the start and the end of an interval, moving evenly in between. */
export type Sweep = readonly [from: Box, to: Box];

export interface Approach {
  /** The least signed distance in the interval. */
  readonly distance: number;
  /** How far through the interval the boxes first touch, from 0 to 1; undefined if they do not. */
  readonly contact: number | undefined;
}

const BISECTIONS = 16;
const polygon = new CollisionPolygon();

export function boxAt([from, to]: Sweep, fraction: number): Box {
  if (fraction === 0 || fraction === 1) return fraction === 0 ? from : to;
  return {
    x: lerp(from.x, to.x, fraction),
    y: lerp(from.y, to.y, fraction),
    heading: from.heading + wrapAngle(to.heading - from.heading) * fraction,
    length: to.length,
    width: to.width,
  };
}

function measure(a: Sweep, b: Sweep, fraction: number): { distance: number; rate: number } {
  const obstacle = boxAt(b, fraction);
  const { distance, normalX, normalY, turn, x, y } = measureBoxes(boxAt(a, fraction), obstacle, polygon);
  const shift = rotateInto(
    obstacle.heading,
    a[1].x - a[0].x - b[1].x + b[0].x,
    a[1].y - a[0].y - b[1].y + b[0].y,
  );
  const spinA = wrapAngle(a[1].heading - a[0].heading);
  const spinB = wrapAngle(b[1].heading - b[0].heading);
  const rate = normalX * (shift.x + spinB * y) + normalY * (shift.y - spinB * x) + turn * (spinA - spinB);
  return { distance, rate };
}

/** The first fraction below `end` at which `isPast` holds, given that it holds at `end`. */
function bisect(end: number, isPast: (fraction: number) => boolean): number {
  let low = 0;
  let high = end;
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (isPast(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * Finds even a pass that begins and ends between two ticks. The signed distance to a convex set is convex
 * along a straight path, and boxes turn little in a tick, so the least distance is where its rate turns.
 */
export function closestApproach(a: Sweep, b: Sweep): Approach {
  const start = measure(a, b, 0);
  const end = measure(a, b, 1);
  const turns = start.rate < 0 && end.rate >= 0;
  const nearest = turns ? bisect(1, (fraction) => measure(a, b, fraction).rate >= 0) : 1;
  const later = turns ? measure(a, b, nearest).distance : end.distance;
  const distance = Math.min(start.distance, later, end.distance);
  if (distance > 0) return { distance, contact: undefined };
  if (start.distance <= 0) return { distance, contact: 0 };
  return {
    distance,
    contact: bisect(later <= 0 ? nearest : 1, (fraction) => measure(a, b, fraction).distance <= 0),
  };
}
