// Where a way is cut into cross-sections, and the smooth line that joins them.

import { offsetFrom, type Point, rotateInto } from '../geometry/box.js';
import { clamp, lerp, norm, wrapAngle } from '../math/scalar.js';
import { intervalOf } from '../math/table.js';
import type { SegmentPlace } from './lane-graph.js';
import { isTurn, type Leg } from './way-search.js';

const SPACING = 2; // m between cross-sections
const CLOSEST = 0.5; // m; nearer sections would turn rounding in the file into curvature
const SHARP_STEP = 0.17; // rad between two of them
const LEAST_RADIUS = 2.35; // m
const MOST_ROUNDINGS = 30;
const SEAMLESS = 1e-4; // m
// The length over which the reference line moves across to another lane, m.
const EASING = 300;
const SHORTEST_EASING = 20;

/** A leg at `start` m from the way's beginning, `number` lanes to the left of its first. */
export interface PlacedLeg extends Leg {
  readonly start: number;
  readonly number: number;
}

export const endOf = ({ start, from, to }: PlacedLeg): number => start + to - from;

/**
 * The stretch over which to ease a jump at the start of `legs[index]`. It keeps out of turns, so that the
 * line is the driven lane's centre there, and to one side of the way's start.
 */
function easingFor(
  legs: readonly PlacedLeg[],
  index: number,
  isAhead: boolean,
): { from: number; to: number } {
  const at = legs[index].start;
  let earliest = Math.max(at - EASING, isAhead ? 0 : Number.NEGATIVE_INFINITY);
  let latest = Math.min(at + EASING, isAhead ? Number.POSITIVE_INFINITY : 0);
  for (let i = index - 1; i >= 0 && endOf(legs[i]) > earliest; i--)
    if (isTurn(legs[i].segment)) earliest = endOf(legs[i]);
  for (let i = index; i < legs.length && legs[i].start < latest; i++)
    if (isTurn(legs[i].segment)) latest = legs[i].start;
  const length = clamp(latest - earliest, SHORTEST_EASING, EASING);
  const from = isAhead ? Math.max(earliest, latest - length) : latest - length;
  return { from, to: from + length };
}

interface Cut extends SegmentPlace {
  /** From the way's beginning, m. */
  readonly along: number;
  /** Index of its leg. */
  readonly leg: number;
}

/** Of the cuts. Unless they must be even, none but the last depends on `length`, so nor does the road. */
function distancesTo(length: number, isEven: boolean): number[] {
  if (length < CLOSEST) return [];
  const count = Math.max(1, Math.ceil((length - (isEven ? 1e-9 : CLOSEST)) / SPACING));
  const spacing = isEven ? length / count : SPACING;
  return Array.from({ length: count }, (_, i) => (i === count - 1 ? length : (i + 1) * spacing));
}

/** A single sharp step is a kink in the map, which closer cuts would only make sharper. */
function closerInTightBends(cuts: readonly Cut[], cutAt: (along: number) => Cut): Cut[] {
  const headings = cuts.map(({ segment, distance }) => segment.poseAt(distance).heading);
  const isSharp = (i: number): boolean => Math.abs(wrapAngle(headings[i] - headings[i - 1])) > SHARP_STEP;
  return cuts.flatMap((cut, i) => {
    const isInBend = i > 0 && [i - 2, i - 1, i, i + 1].some((k) => isSharp(k) && isSharp(k + 1));
    if (!isInBend) return cut;
    return [...[1 / 3, 2 / 3].map((share) => cutAt(lerp(cuts[i - 1].along, cut.along, share))), cut];
  });
}

/** From `before` m behind the way's beginning, where `legs[firstAhead]` starts, to `after` m beyond it. */
export function cutsAlong(
  legs: readonly PlacedLeg[],
  firstAhead: number,
  before: number,
  after: number,
  isEven: boolean,
): Cut[] {
  const starts = legs.map(({ start }) => start);
  const cutAt = (along: number): Cut => {
    const leg = along === 0 ? firstAhead : intervalOf(starts, along);
    const { segment, from, to } = legs[leg];
    return { along, leg, segment, distance: clamp(from + along - starts[leg], from, to) };
  };
  const back = distancesTo(before, isEven).map((distance) => -distance);
  const cuts = [...back.reverse(), 0, ...distancesTo(after, isEven)].map(cutAt);
  return isEven ? cuts : closerInTightBends(cuts, cutAt);
}

/**
 * Cuts the corners that are tighter than `LEAST_RADIUS`. Road coordinates fail at a bend's centre, and a lane that is
 * drawn round a point has its inner edge there.
 */
function rounded(points: Point[]): Point[] {
  const isTight = (i: number): boolean => {
    const [a, b, c] = [points[i - 1], points[i], points[i + 1]];
    const turn = wrapAngle(Math.atan2(c.y - b.y, c.x - b.x) - Math.atan2(b.y - a.y, b.x - a.x));
    return Math.abs(turn) * LEAST_RADIUS > norm(c.x - a.x, c.y - a.y) / 2;
  };
  const isInner = (i: number): boolean => i > 0 && i < points.length - 1;
  let tight = [...points.keys()].filter((i) => isInner(i) && isTight(i));
  for (let pass = 0; tight.length > 0 && pass < MOST_ROUNDINGS; pass++) {
    const moved = tight.map((i) => ({
      x: (points[i - 1].x + 2 * points[i].x + points[i + 1].x) / 4,
      y: (points[i - 1].y + 2 * points[i].y + points[i + 1].y) / 4,
    }));
    for (const [k, i] of tight.entries()) points[i] = moved[k];
    tight = [...new Set(tight.flatMap((i) => [i - 1, i, i + 1]))].filter((i) => isInner(i) && isTight(i));
  }
  return points;
}

/** The lanes' centres, without the jumps at lane changes and at seams that do not meet. */
export function guidesAlong(legs: readonly PlacedLeg[], cuts: readonly Cut[], firstAhead: number): Point[] {
  const alongs = cuts.map(({ along }) => along);
  const shifts = cuts.map(() => ({ x: 0, y: 0 }));
  for (let index = 1; index < legs.length; index++) {
    const before = legs[index - 1].segment.poseAt(legs[index - 1].to);
    const after = legs[index].segment.poseAt(legs[index].from);
    const jump = rotateInto(after.heading, after.x - before.x, after.y - before.y);
    if (norm(jump.x, jump.y) < SEAMLESS) continue;
    const { from, to } = easingFor(legs, index, index >= firstAhead);
    for (let i = intervalOf(alongs, from); i < cuts.length && alongs[i] <= to; i++) {
      const eased = (1 - Math.cos(Math.PI * clamp((alongs[i] - from) / (to - from), 0, 1))) / 2;
      const share = eased - (cuts[i].leg >= index ? 1 : 0);
      shifts[i].x += share * jump.x;
      shifts[i].y += share * jump.y;
    }
  }
  return rounded(
    cuts.map(({ leg, distance }, i) =>
      offsetFrom(legs[leg].segment.poseAt(distance), shifts[i].x, shifts[i].y),
    ),
  );
}
