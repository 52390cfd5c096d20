import type { DrivingTask } from '../../driver/contract.js';
import { type Approach, carsOf, gapRatio, hasteOf, spareAccel, speedForGap } from './gap-choice.js';
import { LaneChoice } from './lane-choice.js';
import type { TrafficByLane } from './lane-traffic.js';
import type { LocalRoute } from './local-route.js';

/** A lane that the ego has swerved into becomes its home after this long inside it. */
const SETTLING = 3; // s
/** A change is given up when its gap shrinks to this share of what haste would accept. */
const CLOSED = 0.6;

/** Changes lane on purpose, one at a time: it waits for a gap, proposes the move, and calls it off if the gap closes. */
export class LaneChanges {
  /** The speed to want meanwhile. */
  speed: number;
  /** Whether the ego is making for a gap or moving into one, and so may use all of `limits.accel`. */
  isBrisk = false;

  readonly #task: DrivingTask;
  readonly #route: LocalRoute;
  readonly #traffic: TrafficByLane;
  readonly #choice: LaneChoice;
  /** The move that was last proposed. It is under way once the planner aims at `to`. */
  #move: { readonly from: number; readonly to: number } | undefined;
  #timeInside = 0;

  constructor(task: DrivingTask, route: LocalRoute, traffic: TrafficByLane) {
    this.#task = task;
    this.#route = route;
    this.#traffic = traffic;
    this.#choice = new LaneChoice(task, route, traffic);
    this.speed = task.speed;
  }

  get isUnderWay(): boolean {
    return this.#move !== undefined;
  }

  /** The lane to make for now, if the tree agrees, where the planner has aimed at `lane` for the last `elapsed` s. */
  propose(lane: number, elapsed: number): number {
    const route = this.#route;
    const present = this.#task.road.laneAt(route.s, route.offset);
    const wanted = this.#choice.choose(lane, elapsed);
    const isInside = present === lane && route.isInside(lane);
    const move = this.#move?.to === lane && !isInside ? this.#move : undefined;
    this.#timeInside = isInside ? this.#timeInside + elapsed : 0;
    if (present === this.#move?.to || this.#timeInside > SETTLING) route.home = present;
    this.#move = move;

    if (move) {
      this.speed = Math.max(this.speed, this.#task.speed);
      if (present !== move.from) return lane;
      const isPointless = (wanted - move.from) * (move.to - move.from) <= 0 && route.isInside(move.from);
      return isPointless || !this.admits(lane, CLOSED) ? move.from : lane;
    }

    const next = lane + Math.sign(wanted - lane);
    const isReturn = Math.abs(next - route.home) < Math.abs(lane - route.home);
    const former = this.speed;
    this.speed = this.#task.speed;
    this.isBrisk = false;
    if (next === lane || !(isReturn || (isInside && lane === route.home))) return lane;

    const approach = this.#approach(lane, next);
    const { ego, cars, end } = approach;
    this.isBrisk = end < Number.POSITIVE_INFINITY;
    if (route.fits(next) && gapRatio(ego, cars, hasteOf(ego, end), spareAccel(ego.speed, this.#task)) >= 1) {
      this.speed = Math.max(former, this.speed);
      this.#move = { from: lane, to: next };
      return next;
    }
    this.speed = speedForGap(approach, this.#task, former);
    return lane;
  }

  /** Whether a lane has `share` of the gap that the ego would take in haste. */
  admits(lane: number, share = 1): boolean {
    const { ego, cars } = this.#approach(lane, lane);
    return gapRatio(ego, cars, 1, spareAccel(ego.speed, this.#task)) >= share;
  }

  #approach(from: number, to: number): Approach {
    const { s, start } = this.#route;
    const carsIn = (lane: number): Approach['cars'] =>
      carsOf(
        this.#traffic(lane).occupants.filter(({ isLaneEnd }) => !isLaneEnd),
        this.#task,
      );
    return {
      ego: { s, speed: start[2] },
      leaders: carsIn(from).filter((car) => car.s > s),
      end: this.#choice.reach(from),
      cars: carsIn(to),
    };
  }
}
