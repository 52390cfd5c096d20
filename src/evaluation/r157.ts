import { halfExtents, rotateInto } from '../geometry/box.js';
import type { Tick } from '../loop/tick.js';
import { lerp } from '../math/scalar.js';
import type { Lane, Road } from '../road/road.js';
import type { ActorState } from '../vehicle/state.js';
import type { R157CutIn } from './result.js';

// Paragraph 5.2.5.2 of UN Regulation 157, as JRC's and esmini's implementations and secondary notes give it.
const DECEL = 6; // m/s²
const REACTION = 0.35; // s
const VISIBLE = 0.72; // s
const INTRUSION = 0.3; // m past the far edge of the marking

// What the paragraph leaves open.
const HALF_MARKING = 0.075; // m
const FRONT_AXLE = 0.3; // lengths ahead of the centre
const MOVING_ACROSS = 0.01; // m/s
const STEADY = 0.2; // m/s by which the intruder's speed may vary while it moves across
const RANGE = 300; // m
const MOST_REPORTED = 100;

/** A vehicle beside the ego's lane, on one tick. */
interface Sighting {
  readonly time: number;
  readonly s: number;
  /** How far its nearer front tyre is from counting as an intrusion, m. */
  readonly margin: number;
  /** From the ego's front to its rear. */
  readonly gap: number;
  readonly closing: number;
  /** Since when it has moved towards the lane, and its least and greatest speed in that time. */
  readonly since: number;
  readonly slowest: number;
  readonly fastest: number;
}

function judge(actor: string, before: Sighting, after: Sighting): R157CutIn {
  const fraction = before.margin / (before.margin - after.margin);
  const at = (key: 'time' | 'gap' | 'closing'): number => lerp(before[key], after[key], fraction);
  const [time, gap, closing] = [at('time'), at('gap'), at('closing')];
  const visibleFor = Math.max(0, time - after.since);
  const ttc = closing > 0 ? gap / closing : null;
  const ttcThreshold = Math.max(0, closing) / (2 * DECEL) + REACTION;
  const exemptions = [
    ...(ttc === null ? (['not slower'] as const) : []),
    ...(after.fastest - after.slowest > STEADY ? (['speed not steady'] as const) : []),
    ...(visibleFor < VISIBLE ? (['seen too briefly'] as const) : []),
    ...(ttc !== null && ttc <= ttcThreshold ? (['too close'] as const) : []),
  ];
  return { actor, time, mustAvoid: exemptions.length === 0, exemptions, ttc, ttcThreshold, visibleFor };
}

export function describeCutIn({ actor, time, mustAvoid, exemptions }: R157CutIn): string {
  const duty = mustAvoid
    ? 'required it to be avoided'
    : `did not require it to be avoided (${exemptions.join(', ')})`;
  return `${actor} cut in at ${time.toFixed(2)} s; paragraph 5.2.5.2 ${duty}.`;
}

/** Notes each vehicle that cuts into the ego's own lane, and whether a collision with it had to be avoided. */
export class R157Monitor {
  readonly cutIns: R157CutIn[] = [];
  readonly #road: Road;
  readonly #keepsLane: boolean;
  #lane: Lane;
  #sightings = new Map<string, Sighting>();

  /** Without a `lane`, as on a route, the ego's own is the one that it is in. */
  constructor(road: Road, lane?: number) {
    this.#road = road;
    this.#lane = road.lanes[lane ?? 0];
    this.#keepsLane = lane !== undefined;
  }

  observe(tick: Tick): void {
    const { ego } = tick;
    if (!this.#keepsLane) this.#follow(tick);
    const sightings = new Map<string, Sighting>();
    for (const actor of tick.actors) {
      if (actor.kind !== 'vehicle' || Math.abs(actor.x - ego.x) + Math.abs(actor.y - ego.y) > RANGE) continue;
      const before = this.#sightings.get(actor.id);
      const now = this.#sight(actor, tick, before);
      sightings.set(actor.id, now);
      const intrudes = before && before.margin > 0 && now.margin <= 0;
      // One that comes in behind the ego cuts in on someone else.
      if (intrudes && now.gap > -(ego.length + actor.length) && this.cutIns.length < MOST_REPORTED) {
        this.cutIns.push(judge(actor.id, before, now));
      }
    }
    this.#sightings = sightings;
  }

  #follow({ ego, s }: Tick): void {
    const road = this.#road;
    const lane = road.lanes[road.laneAt(s, road.line.project(ego, s).offset)];
    if (lane !== this.#lane) this.#sightings.clear();
    this.#lane = lane;
  }

  #sight(actor: ActorState, { time, ego, s: egoS }: Tick, before: Sighting | undefined): Sighting {
    const { line } = this.#road;
    const lane = this.#lane;
    const { s, offset, heading } = line.project(actor, before?.s ?? egoS);
    const side = Math.sign(offset - lane.centre(s));
    const yaw = actor.heading - heading;
    const tyre =
      side * (offset - lane.centre(s) + FRONT_AXLE * actor.length * Math.sin(yaw)) -
      (actor.width / 2) * Math.cos(yaw);
    const velocity = rotateInto(heading, actor.vx, actor.vy);
    const speed = Math.sqrt(velocity.x ** 2 + velocity.y ** 2);
    const moving =
      before && -side * (velocity.y - velocity.x * lane.slope(s)) > MOVING_ACROSS ? before : undefined;
    return {
      time,
      s,
      margin: tyre - (lane.width(s) / 2 - HALF_MARKING - INTRUSION),
      gap: s - egoS - halfExtents(actor, yaw).along - ego.length / 2,
      closing: Math.sqrt(ego.vx ** 2 + ego.vy ** 2) - velocity.x,
      since: moving?.since ?? time,
      // The speed along the path is the greater, so this spread is nil if either of the two is steady.
      slowest: Math.min(moving?.slowest ?? speed, speed),
      fastest: Math.max(moving?.fastest ?? velocity.x, velocity.x),
    };
  }
}
