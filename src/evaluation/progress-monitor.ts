import { halfExtents, rotateInto } from '../geometry/box.js';
import type { Tick } from '../loop/tick.js';
import type { Road } from '../road/road.js';
import type { EgoStart } from '../scenario/scenario.js';
import { speedOf } from '../vehicle/state.js';

// A driver this timid is still excused: it keeps 15 m and 3 s, and brakes and corners at 0.5 m/s².
const STANDING_GAP = 15; // m
const HEADWAY = 3; // s
const TIMID_ACCEL = 0.5; // m/s²
const SIDE_ROOM = 1.2; // m; more for whatever moves sideways or walks
const WALKER_ROOM = 4; // m
/** Idling is going slower than this share of even that driver's speed, and not picking up. */
const IDLE_SHARE = 1 / 3;
const PICKING_UP = 0.2; // m/s²
const SLOWEST_EXPECTED = 1.5; // m/s

/** How far the ego gets, and whether it dawdles with nothing in its way. */
export class ProgressMonitor {
  /** Along the road, m. */
  distance = 0;
  /** The longest spell of idling, s, and when that began. */
  longestIdle = 0;
  idleFrom = 0;

  readonly #road: Road;
  readonly #start: EgoStart;
  #lastBusy = 0;

  constructor(road: Road, start: EgoStart) {
    this.#road = road;
    this.#start = start;
  }

  observe(tick: Tick): void {
    const { time, ego, s } = tick;
    const speed = speedOf(ego);
    this.distance = s - this.#start.s;
    const slow = speed < IDLE_SHARE * this.#start.desiredSpeed && ego.acceleration < PICKING_UP;
    const expected = slow ? this.#timidSpeed(tick) : 0;
    if (expected < SLOWEST_EXPECTED || speed >= IDLE_SHARE * expected) this.#lastBusy = time;
    else if (time - this.#lastBusy > this.longestIdle) {
      this.longestIdle = time - this.#lastBusy;
      this.idleFrom = this.#lastBusy;
    }
  }

  #timidSpeed({ ego, actors, s }: Tick): number {
    const road = this.#road;
    const behind = (gap: number, speed: number): number =>
      Math.max(0, Math.min(speed, (gap - STANDING_GAP) / HEADWAY)) +
      Math.sqrt(2 * TIMID_ACCEL * Math.max(0, gap - STANDING_GAP - HEADWAY * speed));
    const { offset, curvature } = road.line.project(ego, s);
    const laneEnd = road.lanes[road.laneAt(s, offset)].narrowsAt(s, s + 500, ego.width + 0.5);
    let speed = Math.min(
      this.#start.desiredSpeed,
      Math.sqrt(TIMID_ACCEL / Math.abs(curvature)),
      behind(Math.min(road.end, laneEnd) - s, 0),
    );
    for (const actor of actors) {
      const place = road.line.project(actor, s);
      const { along, across } = halfExtents(actor, actor.heading - place.heading);
      const velocity = rotateInto(place.heading, actor.vx, actor.vy);
      const room = (actor.kind === 'pedestrian' ? WALKER_ROOM : SIDE_ROOM) + HEADWAY * Math.abs(velocity.y);
      if (place.s + along < s || Math.abs(place.offset - offset) - across - ego.width / 2 > room) continue;
      speed = Math.min(speed, behind(place.s - s - along - ego.length / 2, Math.max(0, velocity.x)));
    }
    return speed;
  }
}
