import type { DrivingTask } from '../../driver/contract.js';
import { speedAlongRoad } from '../../prediction/prediction.js';
import type { TrafficByLane } from './lane-traffic.js';
import type { LocalRoute } from './local-route.js';

/** To be worth moving to, a lane must go on for this much further: room to pass, and to come back. */
const FURTHER = 25; // m
/** A lane's speed is the mean that its traffic would allow over this time. */
const FORESIGHT = 25; // s
const BEYOND_THE_GOAL = 10; // m; more than the gap at which the ego waits to pull out
const SMOOTHING = 1; // s
// What a lane must gain, in m/s.
const PER_CHANGE = 0.3;
const PER_LANE_AWAY = 0.4;
const ON_THE_RIGHT = 0.8;

/** Which lane the ego wants: for its route, to outlast a lane's end or an obstruction, or to overtake. */
export class LaneChoice {
  readonly #task: DrivingTask;
  readonly #route: LocalRoute;
  readonly #traffic: TrafficByLane;
  /** The lane to come back to: the task's, until that ends or leaves the route. */
  #kept: number;
  readonly #speeds: number[];

  constructor(task: DrivingTask, route: LocalRoute, traffic: TrafficByLane) {
    this.#task = task;
    this.#route = route;
    this.#traffic = traffic;
    this.#kept = task.lane;
    this.#speeds = task.road.lanes.map(() => task.speed);
  }

  /** For an ego that makes for `present`, `elapsed` seconds after the last call. */
  choose(present: number, elapsed: number): number {
    const route = this.#route;
    const { keepLane, overtake } = this.#task.settings.planner;
    if (keepLane) return this.#kept;
    if (route.laneEnd(this.#kept) < Number.POSITIVE_INFINITY)
      this.#kept = this.#nearestTo(this.#kept).reduce((best, lane) =>
        route.laneEnd(lane) > route.laneEnd(best) ? lane : best,
      );
    if (this.reach(this.#kept) === Number.POSITIVE_INFINITY && !overtake) return this.#kept;

    const through = this.#nearestTo(present).filter((lane) => this.reach(lane) === Number.POSITIVE_INFINITY);
    if (through.length > 0) return overtake ? this.#fastest(through, present, elapsed) : through[0];
    return this.#nearestTo(this.#kept).reduce((best, lane) =>
      this.reach(lane) > this.reach(best) + (route.laneEnd(best) > this.reach(best) ? FURTHER : 0)
        ? lane
        : best,
    );
  }

  /** The s at which a lane is of no more use, or Infinity. */
  reach(lane: number): number {
    const route = this.#route;
    const end = route.laneEnd(lane);
    if (end <= route.s) return end;
    // What stands beyond the goal is no reason to leave the goal's lane before it.
    const entry = this.#task.goal?.place?.stretch.from ?? route.s;
    const matters = (rear: number): boolean => entry <= route.s || rear < entry + BEYOND_THE_GOAL;
    return this.#traffic(lane).occupants.reduce(
      (least, { prediction: { s }, touching, stays }) =>
        stays && s[0] + touching > route.s && s[0] < route.s + route.foresight && matters(s[0] - touching)
          ? Math.min(least, s[0])
          : least,
      end,
    );
  }

  /** Of two as near, the left one comes first. */
  #nearestTo(centre: number): number[] {
    return [...this.#speeds.keys()].sort((a, b) => Math.abs(a - centre) - Math.abs(b - centre) || b - a);
  }

  #fastest(lanes: readonly number[], present: number, elapsed: number): number {
    const speeds = this.#speeds;
    for (const lane of lanes)
      speeds[lane] += (this.#speedOf(lane) - speeds[lane]) * Math.min(1, elapsed / SMOOTHING);
    const worth = (lane: number): number =>
      speeds[lane] -
      PER_CHANGE * Math.abs(lane - present) -
      PER_LANE_AWAY * Math.abs(lane - this.#kept) -
      (lane < this.#kept ? ON_THE_RIGHT : 0);
    return lanes.reduce((best, lane) => (worth(lane) > worth(best) ? lane : best));
  }

  #speedOf(lane: number): number {
    const { speed, settings } = this.#task;
    const { dt, timeGap, standstillGap } = settings.planner;
    const { s } = this.#route;
    return this.#traffic(lane).occupants.reduce((least, { prediction, touching, exit }) => {
      if (prediction.s[0] < s || exit < prediction.s.length - 1) return least;
      const its = speedAlongRoad(prediction, Math.round(1 / dt), dt);
      const spare = prediction.s[0] - s - touching - standstillGap - timeGap * its;
      return Math.min(least, its + Math.max(0, spare) / FORESIGHT);
    }, speed);
  }
}
