// What a way asks of a driver: the lanes to be in by each place, and the lane changes that would do.

import { clamp } from '../math/scalar.js';
import type { Carriageway, RoadLeg } from './carriageway.js';
import type { GoalPlace } from './goal.js';
import type { Lane, Road } from './road.js';
import { type Gate, type LaneChange, type Route, routeAlong } from './route.js';
import type { Traveller } from './way-search.js';

const SEAM = 2.1; // m; a lane that stops at a junction's edge fades out over one cross-section
const BRIEFEST_CHANGE = 1; // m

/** A gate, and the way's own lane at it. */
interface Passage extends Gate {
  readonly lane: number;
}

/** Neighbouring legs of one lane through a junction become one. */
function junctionsOf(legs: readonly RoadLeg[]): RoadLeg[] {
  const junctions: RoadLeg[] = [];
  for (const [index, leg] of legs.entries()) {
    if (leg.kind === 'road') continue;
    const last = junctions.at(-1);
    if (last && legs[index - 1].kind !== 'road' && last.lane === leg.lane)
      junctions[junctions.length - 1] = {
        ...last,
        to: leg.to,
        kind: last.kind === 'turn' ? 'turn' : leg.kind,
      };
    else junctions.push(leg);
  }
  return junctions;
}

/** Each s at which a lane becomes narrower than `width`. */
function endsOf(lane: Lane, width: number): number[] {
  const { stations, right, left } = lane.shape;
  const isWide = (i: number): boolean => left[i] - right[i] >= width;
  return stations.flatMap((s, i) =>
    i + 1 < stations.length && isWide(i) && !isWide(i + 1) ? [lane.narrowsAt(s, stations[i + 1], width)] : [],
  );
}

/** The lanes round `lane` that stay wide enough from one s to another. */
function throughLanes({ lanes }: Road, lane: number, from: number, to: number, width: number): Passage {
  const goesOn = (index: number): boolean => lanes[index]?.narrowsAt(from, to, width) > to;
  let [first, last] = [lane, lane];
  while (goesOn(first - 1)) first--;
  while (goesOn(last + 1)) last++;
  return { s: from, first, last, lane };
}

/** Only the way's own lanes are on its road, so one that leads elsewhere shows there as a lane that ends. */
function passagesOf({ road, legs }: Carriageway, width: number): Passage[] {
  const junctions = junctionsOf(legs);
  const ends = road.lanes.flatMap((lane) => endsOf(lane, width));
  const holds = ({ from, to }: RoadLeg, s: number): boolean => s > from - SEAM && s < to + SEAM;
  const atJunctions = junctions.flatMap((junction) => {
    const { from, to, lane, kind } = junction;
    if (kind === 'turn') return [from - SEAM, to].map((s) => ({ s, first: lane, last: lane, lane }));
    return ends.some((s) => holds(junction, s))
      ? [throughLanes(road, lane, from - SEAM, to + SEAM, width)]
      : [];
  });
  const atEnds = ends
    .filter((s) => !junctions.some((junction) => holds(junction, s)))
    .map((s) =>
      throughLanes(road, (legs.findLast(({ from }) => from <= s) ?? legs[0]).lane, s, s + SEAM, width),
    );
  return [...atJunctions, ...atEnds].sort((a, b) => a.s - b.s);
}

function gatesOf(carriageway: Carriageway, traveller: Traveller, start: number, goal?: GoalPlace): Gate[] {
  const until = goal?.s ?? carriageway.wayEnd;
  const passages = passagesOf(carriageway, traveller.width).filter(({ s }) => s > start && s < until);
  const gates: Gate[] = goal ? [{ s: goal.s, first: goal.first, last: goal.last }] : [];
  for (const { s, first, last, lane } of passages.reverse()) {
    const next = gates.at(-1) ?? { s: Number.POSITIVE_INFINITY, first, last };
    const changes = Math.floor((next.s - s) / traveller.changeLength);
    gates.push({
      s,
      first: clamp(next.first - changes, first, lane),
      last: clamp(next.last + changes, lane, last),
    });
  }
  return gates.reverse();
}

function changesOf(
  { road, legs }: Carriageway,
  gates: readonly Gate[],
  traveller: Traveller,
  start: number,
): LaneChange[] {
  const shifts = legs.flatMap(({ from, lane }, i) =>
    i > 0 && lane !== legs[i - 1].lane ? [{ at: Math.max(from, start), old: legs[i - 1].lane, lane }] : [],
  );
  let free = start;
  return shifts.map(({ at, old, lane }, i) => {
    const gate = gates.find(({ s, first, last }) => s > at && (old < first || old > last));
    const oldEnd = endsOf(road.lanes[old], traveller.width).findLast((s) => s > free && s <= at + SEAM);
    const latest = Math.min(
      oldEnd ?? at + traveller.changeLength,
      gate?.s ?? Infinity,
      shifts[i + 1]?.at ?? Infinity,
    );
    const from = Math.max(free, oldEnd === undefined ? at : oldEnd - traveller.changeLength);
    free = Math.max(latest, from + BRIEFEST_CHANGE);
    return { from, to: free, lane };
  });
}

/** The route along a carriageway's way, for a car that is at `start` on its road. */
export function routeOver(
  carriageway: Carriageway,
  traveller: Traveller,
  start: number,
  goal?: GoalPlace,
): Route {
  const { road, lane, legs } = carriageway;
  const gates = gatesOf(carriageway, traveller, start, goal);
  const changes = changesOf(carriageway, gates, traveller, start);
  return routeAlong(road, lane, start, legs[legs.length - 1].to - start, { gates, changes });
}
