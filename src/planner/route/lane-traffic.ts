import type { DrivingTask } from '../../driver/contract.js';
import { ordinaryLimits } from '../../driver/grip.js';
import { halfExtents } from '../../geometry/box.js';
import { clamp } from '../../math/scalar.js';
import { type Forecast, type Prediction, speedAlongRoad } from '../../prediction/prediction.js';
import { runsAlong } from './conflicts.js';
import { type LocalRoute, RUN_UP } from './local-route.js';
import type { Obstructions } from './obstructions.js';

/** Something that stands in the way of a car in one lane, from step `entry` to step `exit`. */
export interface Occupant {
  readonly prediction: Pick<Prediction, 'kind' | 's'>;
  readonly entry: number;
  readonly exit: number;
  /** Distance between the centres, along the road, at which the bumpers touch. */
  readonly touching: number;
  /** The gap at which to stop behind it, if the ego is to pull out from there. */
  readonly pullOut?: number;
  /** Whether it stands for good, and is to be gone round. */
  readonly stays?: boolean;
  readonly isLaneEnd?: boolean;
}

/** An actor that keeps out of a lane, but close by. */
export interface Neighbour {
  readonly prediction: Prediction;
  /** The most clearance from it that the ego can have without leaving the lane. */
  readonly clearance: number;
  /** The weight of its futures that end in the lane or beyond it. */
  readonly doubt: number;
  /** Whether it is a vehicle close behind another, and so has a reason to pull out. */
  readonly isHeldUp: boolean;
}

export interface LaneTraffic {
  /** The actors that the ego could not pass at a safe distance without leaving the lane, and the lane's end. */
  readonly occupants: readonly Occupant[];
  readonly neighbours: readonly Neighbour[];
}

export type TrafficByLane = (lane: number) => LaneTraffic;

const LANE_END_SHARE = 0.7; // of the ordinary limit on braking
const HELD_UP = 50; // m between the centres
const PULL_OUT = 8; // m
const LINE_MARGIN = 0.15; // m that the ego keeps from the far lane line when it edges past something
export const CLOSE_BY = 3; // m

/** Braking for a lane's end is put off until it takes this, since a gap is best taken at the traffic's speed. */
export function laneEndDecel({ settings }: DrivingTask): number {
  return LANE_END_SHARE * ordinaryLimits(settings).decel;
}

/** The deceleration along the road with which a forecast begins. */
export function brakingOf(forecast: Forecast, dt: number): number {
  return (speedAlongRoad(forecast, 0, dt) - speedAlongRoad(forecast, 1, dt)) / dt;
}

export function trafficOf(
  lane: number,
  predictions: readonly Prediction[],
  obstructions: Obstructions,
  route: LocalRoute,
  { road, size, settings }: DrivingTask,
): LaneTraffic {
  const { minDistance } = settings.limits;
  const centre = route.corridor.centres[lane];
  const sideRoom = Math.max(0, (road.lanes[lane].width(route.s) - size.width) / 2);
  const edging = Math.max(0, sideRoom - LINE_MARGIN);
  const passable = clamp(minDistance - edging, Math.min(LINE_MARGIN, sideRoom), sideRoom);
  const occupants: Occupant[] = [];
  const beside: { prediction: Prediction; gap: number; isLeft: boolean }[] = [];
  for (const prediction of predictions) {
    const { s, offset, headingToRoad } = prediction;
    let entry = -1;
    let exit = -1;
    let least = Number.POSITIVE_INFINITY;
    let extents = halfExtents(prediction, headingToRoad[0]);
    for (let k = 0; k < s.length; k++) {
      if (k > 0 && headingToRoad[k] !== headingToRoad[k - 1])
        extents = halfExtents(prediction, headingToRoad[k]);
      const gap = Math.abs(offset[k] - centre.at(s[k])) - extents.across - size.width / 2;
      least = Math.min(least, gap);
      if (gap >= passable) continue;
      if (entry < 0) entry = k;
      exit = k;
    }
    if (entry >= 0) {
      const mayStay = obstructions.mayStay(prediction) && route.lanesAround(s[0], centre.at(s[0])).length > 1;
      const stays = mayStay && obstructions.stays(prediction);
      const touching = extents.along + size.length / 2;
      occupants.push({ prediction, entry, exit, touching, pullOut: mayStay ? PULL_OUT : 0, stays });
    } else if (least < CLOSE_BY) beside.push({ prediction, gap: least, isLeft: offset[0] > centre.at(s[0]) });
  }
  const end = route.stopIn(lane);
  if (end < route.corridor.to) {
    const exit = Math.round(settings.planner.horizon / settings.planner.dt);
    const prediction = { kind: 'object' as const, s: new Array<number>(exit + 1).fill(end) };
    const pullOut = end < road.end && !settings.planner.keepLane ? RUN_UP : 0;
    occupants.push({ prediction, entry: 0, exit, touching: size.length / 2, pullOut, isLaneEnd: true });
  }
  // The ego edges away from each, but at most to midway between the two sides.
  const [right, left] = [false, true].map((side) =>
    beside.reduce((least, { gap, isLeft }) => (isLeft === side ? Math.min(least, gap) : least), 2 * CLOSE_BY),
  );
  const neighbours = beside.map(({ prediction, gap, isLeft }) => ({
    prediction,
    clearance: gap + clamp(((isLeft ? right : left) - gap) / 2, 0, edging),
    // There is no passing one that comes the other way, or across.
    doubt: (
      ((runsAlong(prediction.headingToRoad[0]) || prediction.kind !== 'vehicle') &&
        prediction.alternatives) ||
      []
    ).reduce((sum, { s, offset, weight }) => {
      const aside = (isLeft ? 1 : -1) * (offset[s.length - 1] - centre.at(s[s.length - 1]));
      return aside < (size.width + prediction.width) / 2 ? sum + weight : sum;
    }, 0),
    isHeldUp:
      prediction.kind === 'vehicle' &&
      beside.some((other) => {
        const ahead = other.prediction.s[0] - prediction.s[0];
        return other.isLeft === isLeft && ahead > 0 && ahead < HELD_UP;
      }),
  }));
  return { occupants, neighbours };
}

/**
 * Whether an actor is behind the ego in the ego's own lane, or is changing into it, and is wholly behind until it gets there.
 * Keeping clear is then its duty: fleeing from its predicted path would push the ego into whatever it is braking for.
 */
export function isFollower(prediction: Prediction, route: LocalRoute, task: DrivingTask): boolean {
  const { road, size, settings } = task;
  const { s, offset, intent, length, width } = prediction;
  if (s[0] >= route.s || road.laneAt(route.s, route.offset) !== route.home) return false;
  const isInLine = (k: number): boolean => Math.abs(offset[k] - route.offset) < (size.width + width) / 2;
  if (isInLine(0) && road.laneAt(s[0], offset[0]) === route.home) return true;
  const entry = intent === 'change' ? s.findIndex((_, k) => isInLine(k)) : -1;
  const isClear = (k: number): boolean =>
    s[k] + (length + size.length) / 2 < route.s + route.start[2] * k * settings.planner.dt;
  return entry >= 0 && isClear(0) && isClear(entry);
}
