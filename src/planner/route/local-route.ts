import type { DrivingTask, Situation } from '../../driver/contract.js';
import { clamp, wrapAngle } from '../../math/scalar.js';
import type { Gate } from '../../road/route.js';
import { type MotionState, slipAtStart } from '../../vehicle/trajectory.js';
import type { Kernel } from '../optimiser/wasm/instance.js';
import type { Rollout } from '../optimiser/wasm/rollout.js';
import { leanForGoal } from './arrival.js';
import { BEND_DECEL, Bends, type Passage } from './bends.js';
import { Corridor } from './corridor.js';

const LOOK_BEHIND = 10; // m
const FURTHEST_LOOK = 10_000; // m; bounds the corridor when a simulator flings the car away
/** A lane is left before even this braking would be needed for its end, and this far before that. */
const FORESIGHT = { decel: 1, length: 80 }; // m/s², m
/** What is allowed for each change that a gate needs: to begin in time, and at the least. */
const CHANGE = { time: 10, length: 20 }; // s, m
/** The ego waits this far short of a lane's end. */
export const RUN_UP = 12; // m
const MISSING_A_GATE = 2.8; // m/s²; the ego does not brake harder for a lane that goes on
const ON_THE_LINE = 0.3; // m
const OPENED = 0.8; // share of the width of the ego's lane
const TAPERED = 0.7; // share of the widest lane's width

/** Where the ego is on this tick, the corridor round it, and the lane to be in. */
export class LocalRoute {
  corridor!: Corridor;
  /** The heading is unwrapped to lie within π of the road's. */
  start: MotionState = [0, 0, 0, 0];
  /** By which the body then trails that heading. */
  slip = 0;
  s = 0;
  offset = 0;
  /** The lane that the ego holds by right. A swerve leaves it behind, and a change on purpose takes it along. */
  home: number;
  /** How far ahead the end of a lane begins to matter, m. */
  foresight = 0;
  /** Those that the ego may use, as indices from right to left. */
  readonly usableLanes: { readonly first: number; readonly last: number };

  readonly #kernel: Kernel;
  readonly #task: DrivingTask;
  #ends: number[] = [];
  readonly #bends: Bends;

  constructor(kernel: Kernel, task: DrivingTask) {
    this.#kernel = kernel;
    this.#task = task;
    this.#bends = new Bends(kernel, task, this);
    const { lane, road, settings } = task;
    this.home = lane;
    this.usableLanes = settings.planner.keepLane
      ? { first: lane, last: lane }
      : { first: 0, last: road.lanes.length - 1 };
  }

  moveTo(situation: Situation): void {
    const { start, s } = situation;
    const { road, settings } = this.#task;
    const [x, y, speed, heading] = start;
    const place = road.line.project({ x, y }, s);
    this.s = place.s;
    this.offset = place.offset;
    this.slip = slipAtStart(situation);
    this.start = [x, y, speed, place.heading + wrapAngle(heading - place.heading)];

    const { horizon } = settings.planner;
    const fastest = speed + settings.limits.accel * horizon;
    const needed = Math.max(fastest * horizon, speed ** 2 / (2 * BEND_DECEL)) + LOOK_BEHIND;
    const ahead = Math.min(needed, FURTHEST_LOOK);
    const { corridor } = this;
    if (!corridor || this.s < corridor.from || this.s + ahead > corridor.to) {
      this.corridor = new Corridor(
        this.#kernel,
        road,
        this.s - LOOK_BEHIND,
        this.s + 2 * ahead,
        leanForGoal(this.#task),
      );
      corridor?.free();
    }
    this.foresight = FORESIGHT.length + Math.max(speed, this.#task.speed) ** 2 / (2 * FORESIGHT.decel);
    this.#ends = [];
  }

  /** The line and the speed at which to take a lane's bends. */
  passageOf(lane: number): Passage {
    return this.#bends.passageOf(lane);
  }

  /** The lane at a place, and then those of its neighbours that the ego may use and fits into. */
  lanesAround(s: number, offset: number, reach = 1): number[] {
    const { first, last } = this.usableLanes;
    const present = clamp(this.#task.road.laneAt(s, offset), first, last);
    return [
      present,
      ...[1, -1, 2, -2]
        .slice(0, 2 * reach)
        .map((by) => present + by)
        .filter((lane) => this.fits(lane, s)),
    ];
  }

  fits(lane: number, s = this.s): boolean {
    const { road, size } = this.#task;
    const { first, last } = this.usableLanes;
    return lane >= first && lane <= last && road.lanes[lane].width(s) > size.width;
  }

  /** Whether the ego is in a lane, or all but. */
  isInside(lane: number): boolean {
    return this.roomIn(lane, this.s, this.offset) > -ON_THE_LINE;
  }

  /** How far the ego's side lies inside a lane's nearer line, at a place. */
  roomIn(lane: number, s: number, offset: number): number {
    const { borders } = this.corridor;
    return (
      Math.min(offset - borders[lane].at(s), borders[lane + 1].at(s) - offset) - this.#task.size.width / 2
    );
  }

  /** Whether a located plan keeps to the home lane, or all but. */
  staysHome({ s, offset }: Rollout): boolean {
    return offset.every((across, k) => this.roomIn(this.home, s[k], across) > -ON_THE_LINE);
  }

  /** Whether a located plan for `lane` takes the ego's centre beyond that, or the other way out of the lane it is in. */
  detours({ s, offset }: Rollout, lane: number): boolean {
    const present = this.#task.road.laneAt(this.s, this.offset);
    const { borders } = this.passageOf(lane);
    const right = borders[Math.min(present, lane)];
    const left = borders[Math.max(present, lane) + 1];
    return offset.some(
      (across, k) => across < right.at(s[k]) - ON_THE_LINE || across > left.at(s[k]) + ON_THE_LINE,
    );
  }

  /** Where a lane tapers to less than the ego needs, or leaves the route; Infinity if that is too far ahead to matter. */
  laneEnd(lane: number): number {
    this.#ends[lane] ??= Math.min(this.#taperOf(lane), this.#gateOf(lane));
    return this.#ends[lane];
  }

  /**
   * Where the ego must stop if it finds no gap. Waiting at a gate is no way to a goal that has a time, nor into a lane
   * that only opens further on.
   */
  stopIn(lane: number): number {
    const { road, goal, size } = this.#task;
    const gate = goal?.time ? undefined : this.#nextGate(lane);
    const isOpenAt = (next: number, s: number): boolean =>
      this.fits(next, s) && road.lanes[next].width(s) > OPENED * road.lanes[lane].width(s);
    const isBeside = gate && isOpenAt(lane + Math.sign(gate.first - lane), gate.s - RUN_UP - size.length);
    return Math.min(road.end, isBeside ? this.laneEnd(lane) : this.#taperOf(lane));
  }

  /** The first that the lane does not pass. */
  #nextGate(lane: number): Gate | undefined {
    return this.#task.route.gates.find(({ s, first, last }) => s > this.s && (lane < first || lane > last));
  }

  #taperOf(lane: number): number {
    const { road, size } = this.#task;
    const { s } = this;
    if (road.lanes[lane].shape.stations.length === 1) return Number.POSITIVE_INFINITY;
    const widest = road.lanes.reduce((most, other) => Math.max(most, other.width(s)), 0);
    const horizon = s + this.foresight;
    const end = road.lanes[lane].narrowsAt(s, horizon, Math.min(size.width + 0.5, TAPERED * widest));
    return end < horizon ? end : Number.POSITIVE_INFINITY;
  }

  #gateOf(lane: number): number {
    const { speed, settings } = this.#task;
    const { s } = this;
    const gate = this.#nextGate(lane);
    if (!gate || settings.planner.keepLane) return Number.POSITIVE_INFINITY;
    const changes = Math.max(gate.first - lane, lane - gate.last);
    if (gate.s > s + this.foresight + changes * CHANGE.time * speed) return Number.POSITIVE_INFINITY;
    const stop = s + this.start[2] ** 2 / (2 * MISSING_A_GATE);
    return Math.max(gate.s - (changes - 1) * CHANGE.length, stop);
  }
}
