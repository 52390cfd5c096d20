// Where a goal's regions lie: on the lanelets, to find the way there, and then on the road of that way.

import type { Point } from '../../geometry/box.js';
import { clamp } from '../../math/scalar.js';
import type { GoalPlace, Interval } from '../../road/goal.js';
import type { SegmentPlace } from '../../road/lane-graph.js';
import type { Road } from '../../road/road.js';
import type { Way } from '../../road/way-search.js';
import { covers, type GoalState, headingMiss } from './goal.js';
import type { Lanelet, LaneletGraph } from './lanelets.js';
import { type Bounds, boundsOf, type Region } from './region.js';

const PROBE = 1; // m between looks along a lane
const FINE = 0.05; // m, to which the edges of a region are found
const MOST_PROBES = 2000;
const SLANT = 0.5; // rad by which a car can stand askew in its lane
const INSET = { along: 2, across: 0.7 }; // m by which the point to aim for is inside, if there is room

/** A stretch of a lanelet that is in a goal. */
export interface Crossing extends Interval {
  readonly lanelet: Lanelet;
}

function overlap(a: Bounds, b: Bounds): boolean {
  return a.least.x <= b.most.x && b.least.x <= a.most.x && a.least.y <= b.most.y && b.least.y <= a.most.y;
}

function crossingsOf(lanelet: Lanelet, goal: GoalState): Crossing[] {
  const count = clamp(Math.ceil(lanelet.length / PROBE), 1, MOST_PROBES);
  const crossings: Crossing[] = [];
  let from: number | undefined;
  for (let i = 0; i < count; i++) {
    const distance = ((i + 0.5) * lanelet.length) / count;
    const pose = lanelet.poseAt(distance);
    if (headingMiss(goal, pose.heading) > SLANT || !covers(goal, pose)) from = undefined;
    else {
      if (from !== undefined) crossings.pop();
      from ??= distance;
      crossings.push({ lanelet, from, to: distance });
    }
  }
  return crossings;
}

/** A region that no centre line crosses is taken at its middle. */
export function goalCrossings(graph: LaneletGraph, goal: GoalState): Crossing[] {
  const inRegion = (region: Region): Crossing[] => {
    const bounds = boundsOf(region.outline);
    const near = graph.lanelets.filter((lanelet) => lanelet.drivable && overlap(lanelet.bounds, bounds));
    const crossings = near.flatMap((lanelet) => crossingsOf(lanelet, { ...goal, regions: [region] }));
    const middle = { x: (bounds.least.x + bounds.most.x) / 2, y: (bounds.least.y + bounds.most.y) / 2 };
    const unmet = (region.contains(middle) ? graph.anyUnder(middle) : []).filter(
      ({ segment, distance }) =>
        headingMiss(goal, segment.poseAt(distance).heading) <= SLANT &&
        !crossings.some(({ lanelet }) => lanelet === segment),
    );
    return [
      ...crossings,
      ...unmet.map(({ segment, distance }) => ({ lanelet: segment, from: distance, to: distance })),
    ];
  };
  return (goal.regions ?? []).flatMap(inRegion);
}

/** The far end is for an ego that is past the middle, or needs the room to change lane. */
export function placesIn({ lanelet, from, to }: Crossing): SegmentPlace[] {
  return [(from + to) / 2, to].map((distance) => ({ segment: lanelet, distance }));
}

/** A way that ends in a goal, carried on for as long as that does, so that it takes the goal's branch at a fork. */
export function throughGoal(way: Way, crossings: readonly Crossing[]): Way {
  const legs = [...way];
  for (;;) {
    const last = legs[legs.length - 1];
    const { segment } = last;
    const reachesEnd = crossings.some(
      ({ lanelet, from, to }) => lanelet === segment && from <= last.to && to > segment.length - PROBE,
    );
    const [next] = crossings
      .filter(({ lanelet, from }) => from < PROBE && segment.successors.includes(lanelet))
      .sort((a, b) => b.to / b.lanelet.length - a.to / a.lanelet.length);
    if (!reachesEnd || !next || legs.some((leg) => leg.segment === next.lanelet)) return legs;
    legs[legs.length - 1] = { ...last, to: segment.length };
    legs.push({ segment: next.lanelet, from: 0, to: next.to / 2, shift: 0 });
  }
}

/** How far `holds` goes on holding from `seed`, where it does, within `limits`. */
function extentOf(holds: (value: number) => boolean, seed: number, limits: Interval, step: number): Interval {
  const [from, to] = [-1, 1].map((sense) => {
    let reached = seed;
    for (const stride of [step, FINE]) {
      const isOpen = (value: number): boolean => value >= limits.from && value <= limits.to && holds(value);
      while (isOpen(reached + sense * stride)) reached += sense * stride;
    }
    return reached;
  });
  return { from, to };
}

function inside(value: number, { from, to }: Interval, inset: number): number {
  const room = Math.min(inset, (to - from) / 2);
  return clamp(value, from + room, to - room);
}

/**
 * The part of a goal that `lane` meets at or beside `seed`, within `limits` of s. The point to aim for is as
 * near to `wanted` along the road, and to the lane's centre, as lies well inside it.
 */
export function goalPlaceOn(
  road: Road,
  goal: GoalState,
  { seed, lane, limits, wanted }: { seed: number; lane: number; limits: Interval; wanted: number },
): GoalPlace | undefined {
  const pointAt = (s: number, aside: number, index = lane): Point => {
    const { x, y } = road.line.poseAt(s, road.lanes[index].centre(s) + aside);
    return { x, y };
  };
  const asideAt = (s: number): number | undefined => {
    const half = road.lanes[lane].width(s) / 2;
    const holds = (aside: number): boolean => covers(goal, pointAt(s, aside));
    for (let away = 0; away < half; away += FINE) {
      const found = [away, -away].find(holds);
      if (found !== undefined)
        return inside(0, extentOf(holds, found, { from: -half, to: half }, FINE), INSET.across);
    }
    return undefined;
  };
  const aside = asideAt(seed);
  if (aside === undefined) return undefined;
  const holds = (s: number, index = lane): boolean =>
    road.lanes[index]?.width(s) > 0 && covers(goal, pointAt(s, index === lane ? aside : 0, index));
  const whole = extentOf(holds, seed, { from: limits.from, to: Math.max(limits.to, seed) }, PROBE);
  const stretch = { from: whole.from, to: limits.to > whole.from ? Math.min(whole.to, limits.to) : whole.to };
  const s = inside(wanted, stretch, INSET.along);
  const serves = (index: number): boolean =>
    [s, inside(stretch.from, stretch, INSET.along)].every((at) => holds(at, index));
  let [first, last] = [lane, lane];
  while (serves(first - 1)) first--;
  while (serves(last + 1)) last++;
  return { ...pointAt(s, aside), s, stretch, first, last };
}
