// The shortest way over a lane graph, by Dijkstra's method. A lane change is an edge that takes up road.

import { Heap } from 'heap-js';
import { wrapAngle } from '../math/scalar.js';
import { abreast, type LaneSegment, type SegmentPlace, SIDES, type Side } from './lane-graph.js';

/** A stretch of one segment. */
export interface Leg {
  readonly segment: LaneSegment;
  readonly from: number;
  readonly to: number;
  /** How many lanes it lies to the left of the leg before it. */
  readonly shift: number;
}

/** Legs in the order of travel. A lane change shows as a `shift` at the place where it can first begin. */
export type Way = readonly Leg[];

export interface Traveller {
  /** Of the car, m. It changes only between lanes that are wider. */
  readonly width: number;
  /** The road that one lane change takes, m. */
  readonly changeLength: number;
  /** What a segment costs beyond its length, in metres of detour. */
  readonly tollOn?: (segment: LaneSegment) => number;
}

const SHORTEST_CHANGE = 25; // m
const CHANGE_TIME = 3; // s
// Prices, in metres of detour.
const PER_CHANGE = 20;
const PER_WAITED = 1e-4; // for each metre driven before a change, so that the earlier of two equal ones is taken
const CRAMPED = 3000; // for a change with too little room, and as much again for one with none
const SQUEEZE = 3000; // for a segment that is narrower than the car at its end
const TURN = 0.35; // rad; no lane is changed on a way through a junction that turns by more
const PROBE = 2; // m between looks at a lane's width

export function travellerOf(width: number, speed: number): Traveller {
  return { width, changeLength: Math.max(SHORTEST_CHANGE, CHANGE_TIME * speed) };
}

export function lengthOf(way: Way): number {
  return way.reduce((sum, { from, to }) => sum + to - from, 0);
}

export function isTurn(segment: LaneSegment): boolean {
  if (!segment.inJunction) return false;
  const { heading } = segment.poseAt(0);
  // A sidestep into a turning lane ends as it began, so the middle counts too.
  return [0.5, 1].some(
    (share) => Math.abs(wrapAngle(segment.poseAt(share * segment.length).heading - heading)) > TURN,
  );
}

/** A place that has been reached, and the leg that led to it from the label before. */
interface Label extends SegmentPlace {
  readonly cost: number;
  /** How many of the places to pass lie behind it. */
  readonly passed: number;
  readonly leg: Leg;
  readonly before?: Label;
  readonly arrived?: boolean;
}

class Search {
  readonly #goals: readonly SegmentPlace[];
  readonly #via: readonly (readonly SegmentPlace[])[];
  readonly #traveller: Traveller;
  readonly #open = new Heap<Label>((a, b) => a.cost - b.cost);
  readonly #settled = new Map<LaneSegment, Label[]>();

  constructor(
    goals: readonly SegmentPlace[],
    via: readonly (readonly SegmentPlace[])[],
    traveller: Traveller,
  ) {
    this.#goals = goals;
    this.#via = via;
    this.#traveller = traveller;
  }

  run(starts: readonly SegmentPlace[]): Label | undefined {
    for (const { segment, distance } of starts)
      this.#open.push({
        segment,
        distance,
        cost: 0,
        passed: 0,
        leg: { segment, from: distance, to: distance, shift: 0 },
      });
    for (let label = this.#open.pop(); label; label = this.#open.pop()) {
      if (label.arrived && label.passed === this.#via.length) return label;
      if (label.arrived || !this.#settle(label)) continue;
      this.#keepLane(label);
      for (const side of SIDES) this.#beginChange(label, side);
    }
    return undefined;
  }

  #onTo(before: Label, segment: LaneSegment, from: number, to: number, shift = 0, price = 0): Label {
    const isPassed = (stop: SegmentPlace): boolean =>
      stop.segment === segment && stop.distance >= from && stop.distance <= to;
    let { passed } = before;
    while (this.#via[passed]?.some(isPassed)) passed++;
    return {
      segment,
      distance: to,
      cost: before.cost + to - from + price,
      passed,
      leg: { segment, from, to, shift },
      before,
    };
  }

  /** False if an earlier place on the same segment leads here as cheaply. */
  #settle(label: Label): boolean {
    const { segment, distance, cost } = label;
    const known = this.#settled.get(segment) ?? [];
    const beats = (other: Label): boolean =>
      other.passed >= label.passed &&
      other.distance <= distance &&
      other.cost + distance - other.distance <= cost + 1e-6;
    if (known.some(beats)) return false;
    this.#settled.set(segment, [...known, label]);
    return true;
  }

  #goalsAhead({ segment, distance }: SegmentPlace): number[] {
    return this.#goals
      .filter((goal) => goal.segment === segment && goal.distance >= distance)
      .map((goal) => goal.distance);
  }

  #keepLane(label: Label): void {
    const { segment, distance } = label;
    for (const goal of this.#goalsAhead(label))
      this.#open.push({ ...this.#onTo(label, segment, distance, goal), arrived: true });
    const { width, tollOn } = this.#traveller;
    const price = (segment.poseAt(segment.length).width < width ? SQUEEZE : 0) + (tollOn?.(segment) ?? 0);
    const atEnd = this.#onTo(label, segment, distance, segment.length, 0, price);
    for (const next of segment.successors) this.#open.push(this.#onTo(atEnd, next, 0, 0));
  }

  /** As early as the next lane is wide enough: a later change could only leave less room for the rest. */
  #beginChange(label: Label, side: Side): void {
    const { segment } = label;
    const target = segment.beside(side);
    if (!target || isTurn(segment)) return;
    for (let distance = label.distance; distance <= segment.length; distance += PROBE) {
      const level = abreast({ segment, distance }, target).distance;
      if (target.poseAt(level).width < this.#traveller.width) continue;
      const waited = this.#onTo(label, segment, label.distance, distance);
      this.#change(
        this.#onTo(waited, target, level, level, side, PER_CHANGE + PER_WAITED * waited.cost),
        segment,
        side,
        this.#traveller.changeLength,
      );
      return;
    }
  }

  /** Goes on in the new lane for the `owed` m that the change still takes, while `old` stays beside it. */
  #change(label: Label, old: LaneSegment, side: Side, owed: number, depth = 0): void {
    const { segment, distance } = label;
    const upTo = (to: number): Label => {
      const lacking = (owed - (to - distance)) / this.#traveller.changeLength;
      return this.#onTo(label, segment, distance, to, 0, lacking > 1e-9 ? CRAMPED * (1 + lacking) : 0);
    };
    for (const goal of this.#goalsAhead(label)) this.#open.push({ ...upTo(goal), arrived: true });
    this.#open.push(upTo(Math.min(distance + owed, segment.length)));
    const left = owed - (segment.length - distance);
    if (left <= 0 || depth > this.#traveller.changeLength) return;
    const atEnd = this.#onTo(label, segment, distance, segment.length);
    for (const next of segment.successors) {
      const alongside = old.successors.find((other) => other.beside(side) === next);
      if (alongside && !isTurn(next))
        this.#change(this.#onTo(atEnd, next, 0, 0), alongside, side, left, depth + 1);
    }
  }
}

/** Legs that follow each other on one segment become one. */
function joined(legs: Way): Way {
  const way: Leg[] = [];
  for (const leg of legs) {
    const last = way.at(-1);
    if (last?.segment === leg.segment && leg.shift === 0 && last.to === leg.from)
      way[way.length - 1] = { ...last, to: leg.to };
    else way.push(leg);
  }
  return way;
}

/**
 * From any of `starts` to the cheapest of `goals`, past one place of each of `via` in turn; undefined if there
 * is no way. One whose lane changes are cramped is taken only where the other is kilometres longer.
 */
export function shortestWay(
  starts: readonly SegmentPlace[],
  goals: readonly SegmentPlace[],
  traveller: Traveller,
  via: readonly (readonly SegmentPlace[])[] = [],
): Way | undefined {
  const last = new Search(goals, via, traveller).run(starts);
  const legs: Leg[] = [];
  for (let label = last; label; label = label.before) legs.push(label.leg);
  return last && joined(legs.reverse());
}
