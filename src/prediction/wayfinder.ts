import type { Pose } from '../geometry/box.js';
import { clamp, norm, wrapAngle } from '../math/scalar.js';
import type { LaneGraph } from '../road/lane-graph.js';
import { Centreline, Way } from './way.js';

/** Standard deviations of a vehicle from the lane that it follows. In a bend, drivers cut corners and bodies trail. */
const OFFSET_SIGMA = 0.8; // m
const HEADING_SIGMA = 0.12; // rad
const HEADING_PER_CURVATURE = 1; // m
/** The fit of the hypothesis that it follows no lane, which wins at three standard deviations of heading. */
const LAWLESS = Math.exp(-4.5);
/** Further from a lane than this, a vehicle has left it. Beyond `ASIDE`, another lane may suit it better. */
const LOST = { offset: 3, heading: 0.9 }; // m, rad
const ASIDE = 1.6; // m
/** A search of the whole map is made at most this often for one vehicle, and only once it has moved. */
const SEARCH = { time: 0.3, distance: 1 }; // s, m
/** The prior of a way that turns off, against one that goes straight on. */
const TURNING = 0.3;
const STRAIGHT = 0.5; // rad
/** By how much a driver may be too fast for a bend ahead, and still mean to take it. */
const SPEED_SIGMA = 1.5; // m/s
const RECKLESS = 0.03;
/** Braking of this much makes a way that calls for it this many times likelier. */
const TELLING = { decel: 1, factor: 4 };
const SPARE_REACH = 15; // m
const MOST_WAYS = 6;
const MOST_LANES = 40;

/** Where a vehicle is against a lane that it may be following. */
interface Anchor {
  readonly lane: Centreline;
  readonly distance: number;
  readonly offset: number;
  /** Of the vehicle, against the lane. */
  readonly heading: number;
  /** Among the ways from the last fork. */
  readonly prior: number;
}

export interface WeightedWay {
  readonly way: Way;
  weight: number;
  /** Of the vehicle against it now. */
  readonly offset: number;
  readonly heading: number;
  /** From 1 on a straight to 0 in a turn: how far that heading means a move sideways. */
  readonly straightness: number;
}

/** The successors with their shares. A map may cut a turn into short pieces, so each is followed through its junction. */
function forksOf({ segment }: Centreline): [Centreline, number][] {
  const lanes = segment.successors.map(Centreline.of);
  if (lanes.length === 1) return [[lanes[0], 1]];
  const odds = lanes.map((first) => {
    let { turn, segment: last } = first;
    for (let i = 0; i < MOST_LANES && last.inJunction && last.successors[0]?.inJunction; i++) {
      last = last.successors[0];
      turn += Centreline.of(last).turn;
    }
    return Math.abs(turn) < STRAIGHT ? 1 : TURNING;
  });
  const sum = odds.reduce((total, each) => total + each, 0);
  return lanes.map((lane, i) => [lane, odds[i] / sum]);
}

/** Follows one vehicle over the lane graph, and weighs its ways on. */
export class Wayfinder {
  readonly #graph: LaneGraph;
  #anchors: Anchor[] = [];
  #searched: { readonly time: number; readonly pose: Pose } | undefined;

  constructor(graph: LaneGraph) {
    this.#graph = graph;
  }

  /** The likelier first, for the next `duration` s. What their weights leave of 1 is the chance that it follows no lane. */
  waysFrom(pose: Pose, time: number, speed: number, accel: number, duration: number): WeightedWay[] {
    this.#moveTo(pose, time);
    // An acceleration is taken to last about half of that time.
    const travel = Math.max(0, speed * duration + (accel * duration ** 2) / 4);
    const ways: WeightedWay[] = [];
    const priors = this.#anchors.reduce((sum, { prior }) => sum + prior, 0);
    const nearest = Math.min(...this.#anchors.map(({ offset }) => offset ** 2));
    let onLanes = 0;
    for (const { lane, distance, offset, heading, prior } of this.#anchors) {
      const sigma = HEADING_SIGMA + HEADING_PER_CURVATURE * lane.curvatureAt(distance);
      // The offset tells one lane from another. A cyclist at the kerb still follows the lane.
      const fit = Math.exp(-((offset ** 2 - nearest) / OFFSET_SIGMA ** 2 + (heading / sigma) ** 2) / 2);
      const straightness = (HEADING_SIGMA / sigma) ** 2;
      onLanes = Math.max(onLanes, fit);
      const branch = (lanes: Centreline[], end: number, share: number): void => {
        const forks =
          end < travel + SPARE_REACH && lanes.length < MOST_LANES ? forksOf(lanes[lanes.length - 1]) : [];
        // A fork that it will not reach makes no second future.
        const taken = end < travel && ways.length < MOST_WAYS ? forks : forks.slice(0, 1);
        for (const [next, odds] of taken)
          branch([...lanes, next], end + next.length, taken.length > 1 ? share * odds : share);
        if (taken.length > 0) return;
        const way = new Way(lanes, distance, speed, travel + SPARE_REACH);
        ways.push({
          way,
          weight: share * fit * suitsSpeed(way, speed, accel),
          offset,
          heading,
          straightness,
        });
      };
      branch([lane], lane.length - distance, prior / priors);
    }
    const sum = ways.reduce((total, { weight }) => total + weight, 0);
    for (const way of ways) way.weight *= onLanes / (onLanes + LAWLESS * (1 - onLanes)) / sum;
    return ways.sort((a, b) => b.weight - a.weight);
  }

  #moveTo(pose: Pose, time: number): void {
    const anchors: Anchor[] = [];
    const place = (lane: Centreline, near: number, prior: number, depth = 0): void => {
      const { distance, offset, heading: along } = lane.project(pose, near);
      const heading = wrapAngle(pose.heading - along);
      if (Math.abs(offset) > LOST.offset || Math.abs(heading) > LOST.heading || distance < -LOST.offset)
        return;
      if (distance <= lane.length) {
        if (!anchors.some((other) => other.lane === lane))
          anchors.push({ lane, distance, offset, heading, prior });
      } else if (depth < MOST_LANES)
        for (const [next, odds] of forksOf(lane))
          place(next, distance - lane.length, prior * odds, depth + 1);
    };
    const greatest = Math.max(...this.#anchors.map(({ prior }) => prior));
    for (const { lane, distance, prior } of this.#anchors) place(lane, distance, prior / greatest);

    const last = this.#searched;
    const isDue =
      !last ||
      (time - last.time > SEARCH.time && norm(pose.x - last.pose.x, pose.y - last.pose.y) > SEARCH.distance);
    if (isDue && anchors.every(({ offset }) => Math.abs(offset) > ASIDE)) {
      this.#searched = { time, pose };
      for (const { segment, distance } of this.#graph.under(pose, pose.heading))
        place(Centreline.of(segment), distance, 1);
    }
    this.#anchors = anchors;
  }
}

/** The likelihood of a speed and an acceleration, for a driver who means to take this way. */
function suitsSpeed(way: Way, speed: number, accel: number): number {
  const excess = Math.max(0, speed - way.limitAt(0));
  const mustSlow = Math.min(way.limitAt(speed), way.limitAt(2 * speed)) < speed + SPEED_SIGMA;
  const braking = mustSlow ? clamp(-accel / TELLING.decel, 0, 1) : 0;
  return Math.max(RECKLESS, Math.exp(-((excess / SPEED_SIGMA) ** 2) / 2)) * TELLING.factor ** braking;
}
