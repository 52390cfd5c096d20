import { corners, halfExtents } from '../geometry/box.js';
import type { Tick } from '../loop/tick.js';
import type { Road } from '../road/road.js';

const NEAR_EDGE = 0.5; // m; closer than this, each corner is placed on the road exactly
const STRAYED_FOR = 2; // s after crossing a line in which others may not yet have adjusted

/** Follows the ego's place across the road. */
export class RoadMonitor {
  /** When a corner first left the road. */
  leftRoadAt: number | null = null;
  /** From the centre of its own lane, now. */
  laneOffset = 0;
  /** Whether it has lately been over a lane line. */
  strayed = false;

  readonly #road: Road;
  readonly #lane: number;
  #lastOverLine = Number.NEGATIVE_INFINITY;

  constructor(road: Road, lane: number) {
    this.#road = road;
    this.#lane = lane;
  }

  observe({ time, ego, s }: Tick): void {
    const road = this.#road;
    const { offset, heading } = road.line.project(ego, s);
    const { along, across } = halfExtents(ego, ego.heading - heading);
    const lane = road.lanes[road.laneAt(s, offset)];
    if (offset + across > lane.left(s) || offset - across < lane.right(s)) this.#lastOverLine = time;
    this.strayed = time - this.#lastOverLine < STRAYED_FOR;
    this.laneOffset = offset - road.lanes[this.#lane].centre(s);

    if (s + along > road.end) this.leftRoadAt ??= time;
    const room = Math.min(road.leftEdge(s) - offset, offset - road.rightEdge(s)) - across;
    if (this.leftRoadAt !== null || room > NEAR_EDGE) return;
    const isOff = corners(ego).some((corner) => {
      const place = road.line.project(corner, s);
      return place.offset > road.leftEdge(place.s) + 1e-6 || place.offset < road.rightEdge(place.s) - 1e-6;
    });
    if (isOff) this.leftRoadAt = time;
  }
}
