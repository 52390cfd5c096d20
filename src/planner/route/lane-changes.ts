import type { DrivingTask } from '../../driver/contract.js';
import { type Approach, type Car, carsOf, gapRatio, hasteOf, spareAccel, speedForGap } from './gap-choice.js';
import { LaneChoice } from './lane-choice.js';
import type { TrafficByLane } from './lane-traffic.js';
import type { LocalRoute } from './local-route.js';

/** A lane that the ego has swerved into becomes its home after this long inside it. */
const SETTLING = 3; // s
/** A change is given up when its gap shrinks to this share of what haste would accept. */
const CLOSED = 0.6;
/** A gap must have been open for this long, since the first sight of a car is the least sure. */
const GLANCE = 0.4; // s
const CLEARING = 3; // s from a lane's centre until the ego is clear of what is ahead in it
/** From within this gap of what stands, the ego creeps out, which takes this much longer. */
const CREEP = { gap: 7, speed: 2, time: 4, alongside: 3, furthest: 13 }; // m, m/s, s, m, m
/** So it does where the tree has refused an open gap for this long, as it will a narrow one. */
const REFUSED = 1.5; // s
const STALLED = { speed: 0.3, time: 1.5 }; // m/s, s
const NARROW = 0.45; // m beyond `limits.minDistance`

interface Move {
  readonly from: number;
  readonly to: number;
  /** That of its gap. */
  readonly speed: number;
  readonly isCreep: boolean;
}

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
  #move: Move | undefined;
  #timeInside = 0;
  #timeOpen = 0;
  #timeStalled = 0;
  #creepTo = Number.NEGATIVE_INFINITY;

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

  creepsInto(lane: number): boolean {
    return this.#move ? this.#move.to === lane && this.#move.isCreep : this.#route.s < this.#creepTo;
  }

  /**
   * A plan may stand for good before a narrow place that the speed profile would pass, since it can always put the
   * barriers' price off. Then the ego creeps on in its own lane, for as long as that profile `wantsToGo`.
   */
  watchForStall(wantsToGo: boolean, elapsed: number): void {
    const { s, start } = this.#route;
    this.#timeStalled = wantsToGo && start[2] < STALLED.speed ? this.#timeStalled + elapsed : 0;
    if (!wantsToGo) this.#creepTo = s;
    else if (this.#timeStalled > STALLED.time) this.#creepTo = s + this.#task.size.length;
  }

  /** Towards a walking pace, or faster if a plan would otherwise end before it is alongside what it goes round. */
  get creepAccel(): number {
    const { horizon } = this.#task.settings.planner;
    const { from = this.#route.home } = this.#move ?? {};
    const { ego, leaders: ahead } = this.#approach(from, from);
    const leaders = this.#move ? ahead : [];
    const way = Math.min(
      CREEP.furthest,
      ...leaders.map(({ s, touching }) => s - touching + CREEP.alongside - ego.s),
    );
    const reaching =
      leaders.length > 0 ? (2 * (way - ego.speed * horizon)) / horizon ** 2 : Number.NEGATIVE_INFINITY;
    return Math.max((CREEP.speed - ego.speed) / CREEP.time, reaching);
  }

  /** The lane to make for now, if the tree agrees, where the planner has aimed at `lane` for the last `elapsed` s. */
  propose(lane: number, elapsed: number): number {
    const route = this.#route;
    const present = this.#task.road.laneAt(route.s, route.offset);
    const wanted = this.#choice.choose(lane, elapsed);
    const isInside = present === lane && route.isInside(lane);
    const isOver = isInside && !(this.creepsInto(lane) && this.#isNarrow(lane));
    const move = this.#move?.to === lane && !isOver ? this.#move : undefined;
    this.#timeInside = isInside ? this.#timeInside + elapsed : 0;
    if (present === this.#move?.to || this.#timeInside > SETTLING) route.home = present;
    this.#move = move;
    const timeOpen = this.#timeOpen;
    this.#timeOpen = 0;

    if (move) {
      this.speed = this.#speedDuring(move);
      if (present !== move.from) return lane;
      const isPointless = (wanted - move.from) * (move.to - move.from) <= 0 && route.isInside(move.from);
      return isPointless || !this.admits(lane, CLOSED) ? move.from : lane;
    }

    // A swerve that cuts someone up is called off too, once there is room again in the lane that it leaves.
    const isSwerve = lane !== present && present === route.home;
    if (isSwerve && !this.admits(lane, CLOSED) && this.admits(present)) return present;

    const next = lane + Math.sign(wanted - lane);
    const isReturn = Math.abs(next - route.home) < Math.abs(lane - route.home);
    const former = this.speed;
    this.speed = this.#task.speed;
    this.isBrisk = false;
    if (next === lane || !(isReturn || (isInside && lane === route.home))) return lane;

    const approach = this.#approach(lane, next);
    const { ego, leaders, cars, end } = approach;
    const isClose = ({ s, speed, touching }: Car): boolean =>
      s - ego.s - touching + speed * CREEP.time < CREEP.gap;
    const isCreep = ego.speed < CREEP.speed && (leaders.some(isClose) || timeOpen > REFUSED);
    const isOpen = (time: number): boolean =>
      gapRatio(ego, cars, hasteOf(ego, end), spareAccel(ego.speed, this.#task), time) >= 1;
    this.isBrisk = end < Number.POSITIVE_INFINITY;
    if (route.fits(next) && isOpen(0) && (!isCreep || isOpen(CREEP.time)))
      this.#timeOpen = timeOpen + elapsed;
    if (this.#timeOpen > (isReturn ? 0 : GLANCE)) {
      this.#move = { from: lane, to: next, speed: Math.max(former, this.speed), isCreep };
      this.speed = this.#speedDuring(this.#move);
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

  /** Whether the lane leaves less than the usual clearance from something that the ego has yet to get past. */
  #isNarrow(lane: number): boolean {
    const { size, settings } = this.#task;
    return this.#traffic(lane).neighbours.some(({ prediction: { s, length }, clearance }) => {
      const ahead = s[0] - this.#route.s;
      const touching = (length + size.length) / 2;
      return (
        clearance < settings.limits.minDistance + NARROW && ahead > -touching && ahead < touching + CREEP.gap
      );
    });
  }

  /** No faster than lets the ego get out from behind its old leader, and at a creep from close behind. */
  #speedDuring({ from, to, speed }: Move): number {
    const { s, offset, corridor } = this.#route;
    const [begin, end] = [from, to].map((lane) => corridor.centres[lane].at(s));
    const time = CLEARING * (1 - (1.5 * (offset - begin)) / (end - begin));
    if (time <= 0) return speed;
    return this.#approach(from, to).leaders.reduce(
      (least, leader) =>
        Math.min(least, Math.max(CREEP.speed, leader.speed + (leader.s - s - leader.touching) / time)),
      speed,
    );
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
