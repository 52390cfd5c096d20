import type { DrivingTask } from '../../driver/contract.js';
import { type Box, halfExtents, type Size } from '../../geometry/box.js';
import { signedDistance } from '../../geometry/box-distance.js';
import { wrapAngle } from '../../math/scalar.js';
import type { Forecast, Prediction } from '../../prediction/prediction.js';
import type { Road } from '../../road/road.js';
import { turningCircleOf } from '../../vehicle/turning-circle.js';
import type { DrivingLine } from '../optimiser/wasm/tables.js';

/** From a standstill, clearing a junction takes longer than a plan lasts. */
export const LOOK_AHEAD = 8; // s
const ASKEW = 0.35; // rad to the road, beyond which a vehicle does not run with it
const TOUCHING = 0.3; // m between two bodies, within which their paths conflict
const SWING = 0.9; // m by which a turning body may reach further across the road
/** One that merges in behind the ego must be kept ahead of for this long. After that it is a follower. */
const MERGING_TIME = 2.5; // s
const TURNING = 0.05; // rad/s
const BESIDE = 10; // m from the line

/** At `time`, the ego's centre may not be between these two values of s. */
export interface Block {
  readonly time: number;
  readonly from: number;
  readonly to: number;
}

/** Where and when one future of a vehicle lies in the ego's path. */
export interface Conflict {
  /** In the order of time. */
  readonly blocks: readonly Block[];
  /** The least s of any of them. */
  readonly entry: number;
  /** Whether the vehicle goes on along the ego's path. */
  readonly merges: boolean;
}

/** Whether an actor is a vehicle on other lanes than the road's: crossing, oncoming, or on a side road. */
export function comesFromElsewhere({ kind, s, offset, headingToRoad }: Prediction, road: Road): boolean {
  const isOff = offset[0] < road.rightEdge(s[0]) || offset[0] > road.leftEdge(s[0]);
  return kind === 'vehicle' && (isOff || !runsAlong(headingToRoad[0]));
}

export function runsAlong(headingToRoad: number): boolean {
  return Math.abs(wrapAngle(headingToRoad)) < ASKEW;
}

/** The ground that the ego's body will cover along a line, between two values of s. */
export class SweptPath {
  readonly #task: DrivingTask;
  readonly #line: DrivingLine;
  readonly #from: number;
  readonly #to: number;
  /** One for each metre, made when it is first asked for. */
  readonly #bodies: Box[] = [];

  constructor(task: DrivingTask, line: DrivingLine, from: number, to: number) {
    this.#task = task;
    this.#line = line;
    this.#from = Math.floor(from);
    this.#to = to;
  }

  /** Undefined for a future that keeps out of the path, or never does: that is a leader, or a blockage. */
  conflictWith(future: Forecast, size: Size): Conflict | undefined {
    const { road, settings } = this.#task;
    const { dt } = settings.planner;
    const { x, y, heading, s, offset, headingToRoad } = future;
    const { length, width } = size;
    const last = x.length - 1;
    const blocks: Block[] = [];
    const add = (k: number, body: Box, along: number, across: number, angle: number): void => {
      const stretch = this.#blockedBy(body, along, across, angle);
      if (stretch) blocks.push({ time: k * dt, ...stretch });
    };
    for (let k = 0; k <= last; k++)
      add(k, { x: x[k], y: y[k], heading: heading[k], length, width }, s[k], offset[k], headingToRoad[k]);
    if (blocks.length > last) return undefined;

    // Beyond the horizon it goes straight on, unless it is turning, or runs beside the road, whose bends it will follow.
    const isTurning = Math.abs(heading[last] - heading[last - 1]) > TURNING * dt;
    const isBeside = Math.abs(offset[last]) < BESIDE && Math.abs(Math.sin(headingToRoad[last])) < ASKEW;
    const merges = blocks.at(-1)?.time === last * dt && runsAlong(headingToRoad[last]);
    let near = s[last];
    for (let k = last + 1; !isBeside && !isTurning && k * dt <= LOOK_AHEAD; k++) {
      const on = (values: readonly number[]): number =>
        values[last] + (k - last) * (values[last] - values[last - 1]);
      const body = { x: on(x), y: on(y), heading: heading[last], length, width };
      const place = road.line.project(body, near);
      near = place.s;
      add(k, body, place.s, place.offset, body.heading - place.heading);
    }
    if (blocks.length === 0) return undefined;
    const counted = merges ? blocks.filter(({ time }) => time < blocks[0].time + MERGING_TIME) : blocks;
    return { blocks: counted, entry: Math.min(...counted.map(({ from }) => from)), merges };
  }

  /** The least gap to an actor that stands, if the path bends tightly beside it. */
  gapInTurn({ x, y, heading, s, length, width }: Prediction): number | undefined {
    const { course } = this.#line;
    const reach = (length + this.#task.size.length) / 2 + BESIDE / 2;
    const [from, to] = [Math.max(this.#from, Math.floor(s[0] - reach)), Math.min(this.#to, s[0] + reach)];
    if (to < from || Math.abs(course.at(to) - course.at(s[0] - reach)) < ASKEW) return undefined;
    const body = { x: x[0], y: y[0], heading: heading[0], length, width };
    let gap = Number.POSITIVE_INFINITY;
    for (let at = from; at <= to; at++) gap = Math.min(gap, signedDistance(this.#bodyAt(at), body));
    return gap;
  }

  /** For a body at a place on the road, at `angle` to it. */
  #blockedBy(body: Box, s: number, offset: number, angle: number): Omit<Block, 'time'> | undefined {
    const { size } = this.#task;
    const { along, across } = halfExtents(body, angle);
    if (Math.abs(offset - this.#line.centre.at(s)) > across + size.width / 2 + TOUCHING + SWING)
      return undefined;
    const reach = along + size.length;
    const touches = (at: number): boolean => signedDistance(this.#bodyAt(at), body) < TOUCHING;
    let from = Math.max(this.#from, Math.floor(s - reach));
    let to = Math.ceil(Math.min(this.#to, s + reach));
    while (from <= to && !touches(from)) from++;
    while (to > from && !touches(to)) to--;
    return from <= to ? { from: from - 1, to: to + 1 } : undefined;
  }

  #bodyAt(s: number): Box {
    const { road, size, profile } = this.#task;
    const { centre, course } = this.#line;
    // The body points where its centre was heading when it was at the rear axle.
    this.#bodies[s - this.#from] ??= {
      ...road.line.poseAt(s, centre.at(s)),
      ...size,
      heading: course.at(s - turningCircleOf(profile).rearAxle),
    };
    return this.#bodies[s - this.#from];
  }
}
