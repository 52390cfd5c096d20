import type { DrivingTask } from '../../driver/contract.js';
import { clamp, lerp } from '../../math/scalar.js';
import { speedAlongRoad } from '../../prediction/prediction.js';
import { SPEED_TIME } from './bends.js';
import { laneEndDecel, type Occupant } from './lane-traffic.js';
import { RUN_UP } from './local-route.js';

/** A vehicle along the road. `touching` is how far from the ego's centre its own is when their bumpers meet. */
export interface Car {
  readonly s: number;
  readonly speed: number;
  readonly touching: number;
}

export type Ego = Pick<Car, 's' | 'speed'>;

// What a gap must offer, at leisure and then in haste.
const HEADWAY_AHEAD = [0.7, 0.4]; // s
const HEADWAY_BEHIND = [1, 0.6]; // s
const ASKED_DECEL = [1, 2]; // m/s² of whoever is behind
const NOTICING = [2, 1]; // s before they begin
/** Drivers brake harder than they must for a slower car: they want v·Δv / 2b more room, as in the Intelligent Driver Model. */
const FELT_DECEL = [1.75, 2.2]; // m/s²
const LEAST_GAP = 2; // m
const STOPPING_DECEL = 4.5; // m/s²; a faster car ahead leaves its longer stop as room
/** Haste grows from none to all as the time to the lane's end falls between these. */
const TIME_LEFT = [12, 4]; // s
const CRAWL = 5; // m/s; times are reckoned at no less

const SEARCH = { time: 15, step: 0.5 }; // s
const SLOWING = 1.2; // m/s²
/** Shares of the wanted speed that are tried where the ego must change lane, and m/s under its speed where it need not. */
const SHARES = [1, 1.1, 1.2, 0.9, 0.8, 0.7, 0.6, 0.5, 0.35, 0.2];
const FALLING_BACK = [1, 2, 3];
/** It goes faster than it wants only to outpace a car that is about level with it. */
const ABREAST = 30; // m
const OUTPACING = 3; // m/s
const PER_SPEED = 0.5; // s of waiting that one m/s from the wanted speed is worth
const PER_HASTE = 4; // s
const CHANGE_OF_MIND = 1; // s

export function carsOf(occupants: readonly Occupant[], { settings }: DrivingTask): Car[] {
  const { dt } = settings.planner;
  return occupants.map(({ prediction, touching }) => ({
    s: prediction.s[0],
    speed: speedAlongRoad(prediction, Math.round(1 / dt), dt),
    touching,
  }));
}

/** From 0 to 1, for an ego whose lane is of no use beyond `end`. */
export function hasteOf({ s, speed }: Ego, end: number): number {
  return clamp(((end - s) / Math.max(speed, CRAWL) - TIME_LEFT[0]) / (TIME_LEFT[1] - TIME_LEFT[0]), 0, 1);
}

/**
 * The least ratio of the gap to a car, `time` seconds from now, to the gap that a move in among them needs.
 * From 1 up, nobody has to brake hard. An ego that is slower than the car behind gains on it at `accel`.
 */
export function gapRatio(ego: Ego, cars: readonly Car[], haste: number, accel: number, time = 0): number {
  const between = ([atLeisure, inHaste]: readonly number[]): number => lerp(atLeisure, inHaste, haste);
  let least = Number.POSITIVE_INFINITY;
  for (const car of cars) {
    const ahead = car.s + car.speed * time - ego.s;
    const rear = ahead > 0 ? ego.speed : car.speed;
    const front = ahead > 0 ? car.speed : ego.speed;
    const closing = rear - front;
    const headway = between(ahead > 0 ? HEADWAY_AHEAD : HEADWAY_BEHIND) * rear;
    const kinematic =
      closing * between(NOTICING) + closing ** 2 / (2 * (between(ASKED_DECEL) + (ahead > 0 ? 0 : accel)));
    const felt = ahead > 0 ? 0 : (closing * rear) / (2 * between(FELT_DECEL));
    const approach =
      closing > 0 ? Math.max(kinematic, felt) : (closing * (rear + front)) / (2 * STOPPING_DECEL);
    least = Math.min(least, (Math.abs(ahead) - car.touching) / (LEAST_GAP + Math.max(0, headway + approach)));
  }
  return least;
}

/** Where the ego is, what limits it in its own lane, and the traffic of the lane that it wants. */
export interface Approach {
  readonly ego: Ego;
  readonly leaders: readonly Car[];
  /** Infinity where the ego could stay in its lane. */
  readonly end: number;
  readonly cars: readonly Car[];
}

/** What it can add to its speed each second. */
export function spareAccel(speed: number, { speed: wanted, settings }: DrivingTask): number {
  return clamp((wanted - speed) / (4 * SPEED_TIME), 0, settings.limits.accel);
}

/** The price in seconds of reaching a gap by making for one speed; Infinity if none comes within `most`. */
function waitAt(
  target: number,
  { ego, leaders, end, cars }: Approach,
  task: DrivingTask,
  most: number,
): number {
  const { timeGap } = task.settings.planner;
  const decel = laneEndDecel(task);
  let { s, speed } = ego;
  for (let time = 0; time < Math.min(most, SEARCH.time); time += SEARCH.step) {
    const haste = hasteOf({ s, speed }, end);
    if (gapRatio({ s, speed }, cars, haste, spareAccel(speed, task), time) >= 1)
      return time + PER_HASTE * haste;
    let allowed = Math.sqrt(2 * decel * Math.max(0, end - RUN_UP - s));
    for (const leader of leaders) {
      const spare = leader.s + leader.speed * time - s - leader.touching - timeGap * leader.speed;
      allowed = Math.min(allowed, leader.speed + Math.max(-1, spare / (3 * SPEED_TIME)));
    }
    const accel = clamp((target - speed) / SPEED_TIME, -SLOWING, task.settings.limits.accel);
    speed = Math.max(0, speed - decel * SEARCH.step, Math.min(allowed, speed + accel * SEARCH.step));
    s += speed * SEARCH.step;
  }
  return Number.POSITIVE_INFINITY;
}

/**
 * The speed that brings the ego beside a gap soonest, and at that gap's own speed, with the traffic holding its speeds.
 * `former` is the last tick's answer.
 */
export function speedForGap(approach: Approach, task: DrivingTask, former: number): number {
  const { ego, leaders, end, cars } = approach;
  const abreast = cars.filter(({ s }) => Math.abs(s - ego.s) < ABREAST);
  const fastest = Math.max(task.speed, ...abreast.map(({ speed }) => speed + OUTPACING));
  const usual = leaders.reduce((least, { speed }) => Math.min(least, Math.max(speed, ego.speed)), task.speed);
  const targets =
    end < Number.POSITIVE_INFINITY
      ? SHARES.map((share) => Math.min(fastest, share * task.speed))
      : [task.speed, ...FALLING_BACK.map((less) => usual - less).filter((speed) => speed > CRAWL)];
  let best = { speed: task.speed, price: Number.POSITIVE_INFINITY };
  for (const speed of targets) {
    const toll =
      PER_SPEED * Math.abs(speed - task.speed) + (Math.abs(speed - former) < 0.5 ? 0 : CHANGE_OF_MIND);
    const price = toll + waitAt(speed, approach, task, best.price - toll);
    if (price < best.price) best = { speed, price };
  }
  return best.speed;
}
