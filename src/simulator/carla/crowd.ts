import type { Pose } from '../../geometry/box.js';
import { Random } from '../../math/random.js';
import { norm } from '../../math/scalar.js';
import type { Road } from '../../road/road.js';
import type { TrafficManagerSpec } from '../../scenario/format.js';
import type { Scenario } from '../../scenario/scenario.js';
import { type ActorState, speedOf } from '../../vehicle/state.js';

const LEAST_RANGE = 250; // m, the sensor's by default
const ROOM = 30; // m of lane for each vehicle, on each side of the ego
const SPEED_SPREAD = 0.15;
/** A vehicle comes back this far out, as shares of the range. */
const EDGE = [0.8, 0.95] as const;
const TRIES = 20; // for each vehicle
const LEAST_WIDTH = 2.8; // m, here and for the next few seconds
const CLEAR_TIME = 4; // s
const SIDEWAYS = 2.5; // m/s² in a bend
/** The gap between centres in one lane: m, a headway in s, and room to brake at this many m/s². */
const GAP = { standing: 10, headway: 0.8, braking: 2 };
const LANE_REACH = 2.5; // m

interface Place {
  readonly s: number;
  readonly offset: number;
  readonly speed: number;
}

/** A free place, the speed to enter it at, and the speed that its driver will want. */
export interface Vacancy extends Pose {
  readonly speed: number;
  readonly desired: number;
}

/** How far from the ego its vehicles are kept, m. */
export function crowdRange({ range, vehicles }: TrafficManagerSpec, road: Road, s: number): number {
  const lanes = road.lanes.filter((lane) => lane.width(s) >= LEAST_WIDTH).length;
  return range ?? Math.max(LEAST_RANGE, (ROOM * vehicles) / Math.max(1, lanes));
}

/** Finds free places for the Traffic Manager's vehicles on the ego's road. The shim fills those that it needs. */
export class Crowd {
  readonly count: number;
  readonly range: number;
  readonly #road: Road;
  readonly #speed: number;
  readonly #random: Random;
  #s: number;

  constructor(spec: TrafficManagerSpec, road: Road, ego: Scenario['ego'], seed: number) {
    this.count = spec.vehicles;
    this.range = crowdRange(spec, road, ego.s);
    this.#road = road;
    this.#speed = spec.speed ?? ego.desiredSpeed;
    this.#random = new Random(seed);
    this.#s = ego.s;
  }

  /** Anywhere in the range. There are more than enough, since the map may have no lane at some. */
  atStart(ego: Pose & { speed: number }, actors: readonly ActorState[]): Vacancy[] {
    const ahead = (): number => this.#random.uniform(-EDGE[1], EDGE[1]);
    return this.#vacancies(2 * this.count, ego, actors, ahead);
  }

  /** Out of sight: ahead for one that the ego will catch up with, and else behind. */
  atEdges(wanted: number, ego: ActorState, actors: readonly ActorState[]): Vacancy[] {
    const speed = speedOf(ego);
    const ahead = (desired: number): number => (desired < speed ? 1 : -1) * this.#random.uniform(...EDGE);
    return this.#vacancies(wanted, { ...ego, speed }, actors, ahead);
  }

  follow(ego: Pose): void {
    this.#s = this.#road.line.project(ego, this.#s).s;
  }

  #vacancies(
    most: number,
    ego: Pose & { speed: number },
    actors: readonly ActorState[],
    shareAhead: (desired: number) => number,
  ): Vacancy[] {
    const { line, lanes, junctions, end } = this.#road;
    const taken = [ego, ...actors.map((actor) => ({ ...actor, speed: speedOf(actor) }))];
    const found: Vacancy[] = [];
    for (let tries = TRIES * most; tries > 0 && found.length < most; tries--) {
      const desired = this.#speed * (1 + this.#random.uniform(-SPEED_SPREAD, SPEED_SPREAD));
      const s = this.#s + this.range * shareAhead(desired);
      const lane = lanes[Math.floor(this.#random.uniform(0, lanes.length))];
      const reach = s + CLEAR_TIME * desired;
      if (reach > end || lane.narrowsAt(s, reach, LEAST_WIDTH) < reach) continue;
      if (junctions.some(({ from, to }) => s > from && s < to)) continue;
      const { x, y, heading, curvature } = line.poseAt(s, lane.centre(s));
      const place = { x, y, heading, speed: Math.min(desired, Math.sqrt(SIDEWAYS / Math.abs(curvature))) };
      if (taken.some((other) => isTooNear({ ...place, s, offset: lane.centre(s) }, other, this.#road)))
        continue;
      taken.push(place);
      found.push({ ...place, desired });
    }
    return found;
  }
}

function isTooNear(place: Place & Pose, other: Pose & { speed: number }, { line }: Road): boolean {
  const gapAt = (closing: number, follower: number): number =>
    GAP.standing + GAP.headway * follower + Math.max(0, closing) ** 2 / (2 * GAP.braking);
  const fastest = Math.max(place.speed, other.speed);
  if (norm(other.x - place.x, other.y - place.y) > gapAt(fastest, fastest)) return false;
  const { s, offset } = line.project(other, place.s);
  const [follower, leader] = s < place.s ? [other.speed, place.speed] : [place.speed, other.speed];
  return (
    Math.abs(offset - place.offset) < LANE_REACH && Math.abs(s - place.s) < gapAt(follower - leader, follower)
  );
}
