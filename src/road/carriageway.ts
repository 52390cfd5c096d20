// From a way over a lane graph to the `Road` that a driver sees: that lane, and those beside it.

import type { Point } from '../geometry/box.js';
import { clamp } from '../math/scalar.js';
import { interpolate } from '../math/table.js';
import { withAprons } from './apron.js';
import { type CrossSection, roadThrough } from './cross-sections.js';
import { cutsAlong, endOf, guidesAlong, type PlacedLeg } from './guide-line.js';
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

const LONGEST_ROUTE = 200_000; // m
const MOST_LEGS = 100_000;
const MOST_BESIDE = 100;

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
  const cuts = cutsAlong(legs, behind.length, before, after, !!extent.smooth);
  if (cuts.length < 2) return undefined;
  const centres = guidesAlong(legs, cuts, behind.length);
  const guides = extent.smooth?.(centres, (before + after) / (cuts.length - 1)) ?? centres;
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
    cuts.findIndex(({ along }) => along === 0),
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
