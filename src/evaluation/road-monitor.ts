import { corners } from '../geometry/box.js';
import type { Tick } from '../loop/tick.js';
import { clamp } from '../math/scalar.js';
import type { Road } from '../road/road.js';
import type { Gate } from '../road/route.js';
import { Extreme, Spell } from './extreme.js';

const TOLERANCE = 1e-6; // m

/** Follows the ego's place across the road, by the four corners of its body. */
export class RoadMonitor {
  /** When a corner first left the road. */
  leftRoadAt: number | null = null;
  /** From a corner to the nearer edge, or to the road's end; negative beyond it. */
  readonly edgeClearance = new Extreme('least');
  /** From the centre of the lane that it wants, now. */
  laneOffset = 0;
  /** Whether its centre is in that lane now, or that lane is not there to be in. */
  inWantedLane = true;
  /** Whether it is over a lane line or the road's edge now. */
  acrossLanes = false;
  /** With corners in two lanes. */
  readonly lineRiding = new Spell();

  readonly #road: Road;
  readonly #lane: number | undefined;
  readonly #gates: readonly Gate[];

  /** Without a `lane`, the ego may choose its own. */
  constructor(road: Road, lane: number | undefined, gates: readonly Gate[] = []) {
    this.#gates = gates;
    this.#road = road;
    this.#lane = lane;
  }

  observe({ time, ego, s }: Pick<Tick, 'time' | 'ego' | 's'>): void {
    const road = this.#road;
    const { offset } = road.line.project(ego, s);
    const wanted = road.lanes[this.#wantedLane(s, offset)];
    this.laneOffset = offset - wanted.centre(s);
    this.inWantedLane = Math.abs(this.laneOffset) <= wanted.width(s) / 2 || wanted.width(s) < ego.width;

    const places = corners(ego).map((corner) => road.line.project(corner, s));
    const clearance = Math.min(...places.map((place) => road.marginAt(place)));
    this.edgeClearance.offer(clearance, time);
    const isOff = clearance < -TOLERANCE;
    if (isOff) this.leftRoadAt ??= time;

    const lanes = places.map(({ s, offset }) => road.laneAt(s, offset));
    const ridesALine = lanes.some((lane) => lane !== lanes[0]);
    if (ridesALine) this.lineRiding.extend(time);
    else this.lineRiding.end(time);
    this.acrossLanes = isOff || ridesALine;
  }

  /** On a route any lane will do until the last gate, which is the goal's; whether that was met is judged apart. */
  #wantedLane(s: number, offset: number): number {
    const gate = this.#gates.at(-1);
    if (!gate && this.#lane !== undefined) return this.#lane;
    const present = this.#road.laneAt(s, offset);
    return !gate || s < gate.s ? present : clamp(present, gate.first, gate.last);
  }
}
