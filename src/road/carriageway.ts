// From a way over a lane graph to the `Road` that a driver sees: that lane, and those beside it.

import { offsetFrom, type Point, rotateInto } from '../geometry/box.js';
import { clamp, lerp, norm, wrapAngle } from '../math/scalar.js';
import { interpolate, intervalOf } from '../math/table.js';
import { withAprons } from './apron.js';
import { type CrossSection, roadThrough } from './cross-sections.js';
import { type LaneSegment, type SegmentPlace, SIDES } from './lane-graph.js';
import { Road } from './road.js';
import { isTurn, type Leg, lengthOf, type Way } from './way-search.js';

/** A leg of a way, in the coordinates of its road. */
export interface RoadLeg {
  readonly from: number;
  readonly to: number;
  /** Index into `road.lanes`. */
  readonly lane: number;
  /** `turn` is a way through a junction that bends, and `junction` any other. */
  readonly kind: 'road' | 'junction' | 'turn';
}

/** s is zero at the way's start. */
export interface Carriageway {
  readonly road: Road;
  /** Index into `road.lanes` of the lane that the way starts in. */
  readonly lane: number;
  /** From the start to the road's end. */
  readonly legs: readonly RoadLeg[];
  /** The s at which the way itself ends, and its lane there. */
  readonly wayEnd: number;
  readonly wayLane: number;
}

export interface Extent {
  /** m of road before the way's start, and after its end. There it keeps its lane and goes straight on. */
  readonly behind: number;
  readonly ahead: number;
  /** For a map whose lanes are drawn roughly. The points are `spacing` m apart. */
  readonly smooth?: (points: readonly Point[], spacing: number) => Point[];
  /** Whether lanes go on straight beyond the map's edge, rather than to a dead end. */
  readonly openEnded?: boolean;
}

export const LONGEST_ROUTE = 200_000; // m
export const MOST_LEGS = 100_000;
const MOST_BESIDE = 100;
const SPACING = 2; // m between cross-sections
const CLOSEST = 0.5; // m; nearer sections would turn rounding in the file into curvature
const SHARP_STEP = 0.17; // rad between two of them
const SEAMLESS = 1e-4; // m
// The length over which the reference line moves across to another lane, m.
const EASING = 300;
const SHORTEST_EASING = 20;

/** A leg at `start` m from the way's beginning, `number` lanes to the left of its first. */
interface PlacedLeg extends Leg {
  readonly start: number;
  readonly number: number;
}

/** The way of a car that has nowhere to go. */
export function standingAt({ segment, distance }: SegmentPlace): Way {
  return [{ segment, from: distance, to: distance, shift: 0 }];
}

/** How the carriageway goes on, or back: in the same lane or, where that ends, in the nearest that does not. */
function onward(segment: LaneSegment, ahead: boolean): Leg | undefined {
  let fringe = SIDES.map((side) => ({ side, segment }));
  for (let lanes = 0; fringe.length > 0 && lanes < MOST_BESIDE; lanes++) {
    for (const { side, segment } of fringe) {
      const links = ahead ? segment.successors : segment.predecessors;
      const next = links.at(0);
      if (next) return { segment: next, from: 0, to: next.length, shift: side * lanes };
    }
    fringe = fringe.flatMap(({ side, segment }) => {
      const next = segment.beside(side);
      return next ? [{ side, segment: next }] : [];
    });
  }
  return undefined;
}

/** The way's own legs and those that follow, until `until` m from its beginning or a dead end. */
function legsAhead(way: Way, until: number): PlacedLeg[] {
  const last = way[way.length - 1];
  const legs: PlacedLeg[] = [];
  let [start, number] = [0, 0];
  const add = (leg: Leg): void => {
    number += leg.shift;
    legs.push({ ...leg, start, number });
    start += leg.to - leg.from;
  };
  for (const leg of [...way.slice(0, -1), { ...last, to: last.segment.length }]) add(leg);
  while (start < until && legs.length < MOST_LEGS) {
    const next = onward(legs[legs.length - 1].segment, true);
    if (!next) break;
    add(next);
  }
  return legs;
}

function legsBehind({ segment, from }: Leg, reach: number): PlacedLeg[] {
  const legs: PlacedLeg[] = [{ segment, from: 0, to: from, shift: 0, start: -from, number: 0 }];
  for (let last = legs[0]; -last.start < reach && legs.length < MOST_LEGS; last = legs[legs.length - 1]) {
    const next = onward(last.segment, false);
    if (!next) break;
    legs.push({ ...next, start: last.start - next.to, number: last.number + next.shift });
  }
  return legs.reverse();
}

const endOf = ({ start, from, to }: PlacedLeg): number => start + to - from;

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

/** The lanes' centres, without the jumps at lane changes and at seams that do not meet. */
function guidesAlong(legs: readonly PlacedLeg[], cuts: readonly Cut[], firstAhead: number): Point[] {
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
  return cuts.map(({ leg, distance }, i) =>
    offsetFrom(legs[leg].segment.poseAt(distance), shifts[i].x, shifts[i].y),
  );
}

function kindOf(segment: LaneSegment): RoadLeg['kind'] {
  return isTurn(segment) ? 'turn' : segment.inJunction ? 'junction' : 'road';
}

/** The reference line is the centre of the way's lane. Undefined where there is too little road to follow. */
export function carriagewayAlong(way: Way, extent: Extent): Carriageway | undefined {
  const wayLength = lengthOf(way);
  const until = wayLength + Math.min(extent.ahead, LONGEST_ROUTE);
  const reach = Math.min(extent.behind, LONGEST_ROUTE);
  const [behind, ahead] = [legsBehind(way[0], reach), legsAhead(way, until)];
  const legs = [...behind, ...ahead];

  const last = endOf(legs[legs.length - 1]);
  const [before, after] = [Math.min(reach, -legs[0].start), Math.min(until, last)];
  if (before < CLOSEST && after < CLOSEST) return undefined;
  const starts = legs.map(({ start }) => start);
  const cutAt = (along: number): Cut => {
    const leg = along === 0 ? behind.length : intervalOf(starts, along);
    const { segment, from, to } = legs[leg];
    return { along, leg, segment, distance: clamp(from + along - starts[leg], from, to) };
  };
  const back = distancesTo(before, !!extent.smooth).map((distance) => -distance);
  const even = [...back.reverse(), 0, ...distancesTo(after, !!extent.smooth)].map(cutAt);
  const cuts = extent.smooth ? even : closerInTightBends(even, cutAt);

  const centres = guidesAlong(legs, cuts, behind.length);
  const guides = extent.smooth?.(centres, (before + after) / (even.length - 1)) ?? centres;
  const sections = cuts.map(({ leg, distance }, i): CrossSection => {
    const { segment, number } = legs[leg];
    const [left, right] = SIDES.map((side) => segment.bordersAt(distance, side));
    return {
      guide: guides[i],
      borders: [...right.toReversed(), ...left],
      firstLane: number - (right.length - 1),
    };
  });
  const isDeadEnd = last < until && legs.length < MOST_LEGS && !extent.openEnded;
  const { road, firstLane, stations } = roadThrough(
    withAprons(sections, cuts),
    cuts.indexOf(even[back.length]),
    isDeadEnd,
  );

  const alongs = cuts.map(({ along }) => along);
  const sAt = (along: number): number => interpolate(alongs, stations, along);
  const goal = way[way.length - 1];
  const laneOf = ({ number }: PlacedLeg): number => clamp(number - firstLane, 0, road.lanes.length - 1);
  const junctions: { from: number; to: number }[] = [];
  for (const [i, leg] of ahead.entries()) {
    if (!leg.segment.inJunction) continue;
    if (!ahead[i - 1]?.segment.inJunction) junctions.push({ from: sAt(leg.start), to: 0 });
    junctions[junctions.length - 1].to = sAt(endOf(leg));
  }
  return {
    road: new Road(road.line, road.lanes, road.end, junctions),
    lane: 0 - firstLane,
    legs: ahead.map((leg) => ({
      from: sAt(leg.start),
      to: sAt(endOf(leg)),
      lane: laneOf(leg),
      kind: kindOf(leg.segment),
    })),
    wayEnd: road.line.project(goal.segment.poseAt(goal.to), sAt(wayLength)).s,
    wayLane: laneOf(ahead[way.length - 1]),
  };
}
