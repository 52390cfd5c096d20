import { halfExtents } from '../geometry/box.js';
import type { Tick } from '../loop/tick.js';
import type { Goal } from '../road/goal.js';
import type { Road } from '../road/road.js';
import { inLaneFrame, type Straightened } from './lane-frame.js';

// A driver this timid is still excused: it keeps 15 m and 3 s, and brakes and corners at 0.5 m/s².
const STANDING_GAP = 15; // m
const HEADWAY = 3; // s
const TIMID_ACCEL = 0.5; // m/s²
const SIDE_ROOM = 1.2; // m; more for whatever moves sideways or walks
const WALKER_ROOM = 4; // m
const MERGE_HEADWAY = 10; // s that it wants of a car behind before it pulls out
const LANE_ROOM = 0.5; // m beyond its width, short of which a lane counts as ended
const LOOK_AHEAD = 500; // m
/** It gets through any bend, and into a free lane, at this speed. Where it must go slower it may stand. */
export const WALKING_PACE = 1.5; // m/s
const TIGHT_BEND = 30; // m of radius

/** The speed below which even a timid driver would not go. */
export interface Expectation {
  readonly speed: number;
  /** Whether traffic or a dead end is a reason to stand. */
  readonly mayStand: boolean;
  /** What may have daunted the driver, as a phrase. */
  readonly place?: string;
  /** What stands in its way, although a lane beside it is free. */
  readonly passable?: string;
}

function speedBehind(gap: number, speed: number): number {
  const spare = gap - STANDING_GAP;
  return (
    Math.max(0, Math.min(speed, spare / HEADWAY)) +
    Math.sqrt(2 * TIMID_ACCEL * Math.max(0, spare - HEADWAY * speed))
  );
}

/** The speed from which it can slow for every bend ahead, and the radius of the one that decides. */
function bendLimit({ line }: Road, s: number, top: number): { speed: number; radius: number } {
  let limit = { speed: top, radius: Number.POSITIVE_INFINITY };
  for (let ahead = 0; 2 * TIMID_ACCEL * ahead < limit.speed ** 2; ahead++) {
    const radius = 1 / Math.abs(line.curvatureAt(s + ahead));
    const speed = Math.sqrt(TIMID_ACCEL * (radius + 2 * ahead));
    if (speed < limit.speed) limit = { speed, radius };
  }
  return limit;
}

/** It need not be at its goal before the goal's time, or faster than the goal's speed. It may wait a run-up short of it. */
export function speedForGoal({ place, time, speed }: Goal, now: number, s: number): number {
  if ((time && now > time.to) || (place && s > place.stretch.to)) return Number.POSITIVE_INFINITY;
  const way = place ? Math.max(0, place.stretch.from - s) : 0;
  const wait = Math.max(0, (time?.from ?? 0) - now);
  const runUp = Math.max(0, speed?.from ?? 0) ** 2 / (2 * TIMID_ACCEL);
  return Math.min(
    place && wait > 0 ? Math.max(0, way - runUp) / wait : Number.POSITIVE_INFINITY,
    speed
      ? Math.sqrt(Math.max(0, speed.to) ** 2 + 2 * TIMID_ACCEL * way) + TIMID_ACCEL * wait
      : Number.POSITIVE_INFINITY,
  );
}

function gapBetween(rear: Straightened, front: Straightened): number {
  return front.x - rear.x - halfExtents(rear, rear.heading).along - halfExtents(front, front.heading).along;
}

function isInTheWay(actor: Straightened, ego: Straightened, egoY = ego.y): boolean {
  const room = (actor.kind === 'pedestrian' ? WALKER_ROOM : SIDE_ROOM) + HEADWAY * Math.abs(actor.vy);
  return Math.abs(actor.y - egoY) - halfExtents(actor, actor.heading).across - ego.width / 2 <= room;
}

/** Judges from the true world alone, and shares nothing with any planner. */
export function expectationAt(
  road: Road,
  { ego: trueEgo, actors, s }: Pick<Tick, 'ego' | 'actors' | 's'>,
  { desiredSpeed, keepLane }: { readonly desiredSpeed: number; readonly keepLane: boolean },
): Expectation {
  const straighten = inLaneFrame(road, trueEgo, s);
  const ego = straighten(trueEgo, s);
  const traffic = actors.map((actor) => straighten(actor, s));
  const { offset } = road.line.project(trueEgo, s);
  const own = road.laneAt(s, offset);
  const widest = Math.max(...road.lanes.map((lane) => lane.width(s)));
  // On a road that is narrow throughout, no lane has ended.
  const needed = Math.min(ego.width + LANE_ROOM, Math.max(ego.width, 0.9 * widest));
  const endOf = (lane: number): number =>
    Math.min(road.end, road.lanes[lane].narrowsAt(s, s + LOOK_AHEAD, needed));

  /** Whether it could move into a lane and get beyond `until`. */
  const isFree = (lane: number, until: number): boolean => {
    if (keepLane || !road.lanes[lane] || endOf(lane) <= until) return false;
    const centre = ego.y + road.lanes[lane].centre(s) - offset;
    return traffic.every(
      (actor) =>
        !isInTheWay(actor, ego, centre) ||
        gapBetween(ego, actor) > until - s + STANDING_GAP ||
        gapBetween(actor, ego) > STANDING_GAP + MERGE_HEADWAY * Math.max(0, actor.vx) ||
        (actor.vx > WALKING_PACE && gapBetween(ego, actor) > STANDING_GAP),
    );
  };
  const hasWayRound = (until: number): boolean => isFree(own - 1, until) || isFree(own + 1, until);

  let behindTraffic = Number.POSITIVE_INFINITY;
  let leader: Straightened | undefined;
  for (const actor of traffic) {
    if (actor.x + halfExtents(actor, actor.heading).along < ego.x || !isInTheWay(actor, ego)) continue;
    const speed = speedBehind(gapBetween(ego, actor), Math.max(0, actor.vx));
    if (speed < behindTraffic) [behindTraffic, leader] = [speed, actor];
  }

  const laneEnd = endOf(own);
  const beforeEnd = speedBehind(laneEnd - s, 0);
  const canMerge = beforeEnd < desiredSpeed && hasWayRound(laneEnd);
  const held = Math.min(behindTraffic, canMerge ? Math.max(beforeEnd, WALKING_PACE) : beforeEnd);
  const bend = bendLimit(road, s, Math.min(desiredSpeed, held));
  const mayStand = held < WALKING_PACE;
  return {
    speed: Math.min(desiredSpeed, held, Math.max(bend.speed, WALKING_PACE)),
    mayStand,
    place:
      (bend.radius < TIGHT_BEND && `at a bend of ${bend.radius.toFixed(0)} m radius`) ||
      (canMerge ? 'where its lane ends beside a free one' : undefined),
    passable:
      leader && behindTraffic < WALKING_PACE && leader.vx === 0 && hasWayRound(leader.s + leader.length / 2)
        ? leader.id
        : undefined,
  };
}
