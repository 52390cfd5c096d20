import { rotateInto } from '../geometry/box.js';
import { lerp, norm, wrapAngle } from '../math/scalar.js';
import type { RoadPosition } from '../road/reference-line.js';
import type { Road } from '../road/road.js';
import type { Settings } from '../settings/schema.js';
import type { ActorState } from '../vehicle/state.js';
import type { AxisReport } from './axis-filter.js';
import { Imm } from './imm.js';
import { LaneBelief } from './lane-belief.js';
import type { CrossSection } from './lanes.js';
import { ERRATIC, MODES_ACROSS, MODES_ALONG } from './modes.js';
import { type RoadUser, Surroundings } from './scene.js';

// Even a perfect sensor sees things that the model lacks.
const LEAST_POSITION_NOISE = 0.05; // m
const LEAST_VELOCITY_NOISE = 0.02; // m/s
const JUMP = 3; // m beyond the noise; a larger surprise is a teleport or a reused name
const HARDEST = 8; // m/s², of what an actor may have done between two reports
const SLIP_SPEED = 0.08; // m/s
const SLIP_ANGLE = 0.005; // rad
const TREND_LAG = 1; // s
const LEAST_STRETCH = 0.2;

/** Length of a parallel to the reference line, per unit of s. */
export function stretchAt(curvature: number, offset: number): number {
  return Math.max(LEAST_STRETCH, 1 - curvature * offset);
}

/** What is known of one actor from its observed past, in road coordinates. */
export class Track {
  /** As last observed, at `time`. */
  actor: ActorState;
  time: number;
  headingToRoad = 0;
  /** Its position is distance travelled, which in a bend is not s; the two agree after each update. */
  along!: Imm;
  across!: Imm;
  /** The estimate at `time`. */
  place!: RoadUser;
  /** The recent mean of the acceleration along the road. */
  trend = 0;
  readonly surroundings = new Surroundings();
  /** Only while it follows lanes. */
  belief: LaneBelief | undefined;

  readonly #road: Road;
  readonly #sensor: Settings['sensor'];
  #interpreted = Number.NEGATIVE_INFINITY;

  constructor(road: Road, sensor: Settings['sensor'], actor: ActorState, time: number, nearS: number) {
    this.#road = road;
    this.#sensor = sensor;
    this.actor = actor;
    this.time = time;
    this.#restart(road.line.project(actor, nearS));
  }

  /** Whether it goes with the traffic, so that lanes say something of its future. */
  get followsLanes(): boolean {
    return this.actor.kind === 'vehicle' && Math.abs(this.headingToRoad) < Math.PI / 4;
  }

  /** The probability that its acceleration is mere fidgeting. */
  get erratic(): number {
    return this.along.probabilities[ERRATIC];
  }

  update(actor: ActorState, time: number): void {
    const { along, across } = this;
    const { s, offset, speed } = this.place;
    const dt = time - this.time;
    const place = this.#road.line.project(actor, s + speed * dt);
    const stretch = stretchAt(place.curvature, place.offset);
    const travelled = (place.s - s) * stretch;
    const surprise = norm(travelled - speed * dt, place.offset - offset - across.estimate.v * dt);
    this.actor = actor;
    this.time = time;
    if (surprise > JUMP + 7 * this.#sensor.positionNoise + (HARDEST * dt * dt) / 2) {
      this.#restart(place);
      return;
    }
    this.headingToRoad = wrapAngle(actor.heading - place.heading);
    const velocity = rotateInto(place.heading, actor.vx, actor.vy);
    along.update(dt, this.#report(s + travelled, velocity.x));
    across.update(dt, this.#withHeading(this.#report(place.offset, velocity.y)));
    along.shift((along.estimate.p - s) * (1 / stretch - 1));
    this.trend += ((along.estimate.a - this.trend) * dt) / (TREND_LAG + dt);
    this.#locate();
  }

  /** Weighs what it is up to, once all tracks have had their reports. Leaves `lanes` at its place. */
  interpret(traffic: readonly RoadUser[], lanes: CrossSection): void {
    const { place, time } = this;
    lanes.moveTo(place.s);
    if (time === this.#interpreted) return;
    if (this.followsLanes) this.surroundings.survey(place, traffic, lanes, this.#road);
    if (this.followsLanes && lanes.covers(place.offset)) {
      this.belief ??= new LaneBelief(lanes, place.offset);
      const dt = Math.min(1, time - this.#interpreted);
      this.belief.update(dt, this.across, this.erratic, lanes, this.surroundings);
    } else this.belief = undefined;
    this.#interpreted = time;
  }

  #report(position: number, velocity: number): AxisReport {
    return {
      position,
      velocity,
      positionVariance: this.#sensor.positionNoise ** 2 + LEAST_POSITION_NOISE ** 2,
      velocityVariance: this.#sensor.velocityNoise ** 2 + LEAST_VELOCITY_NOISE ** 2,
    };
  }

  /** A car points where it goes, give or take its slip, so its heading is a second look at its sideways speed. */
  #withHeading(report: AxisReport): AxisReport {
    const { headingNoise, velocityNoise } = this.#sensor;
    if (velocityNoise === 0 || !this.followsLanes) return report;
    const speed = this.along.estimate.v;
    const variance = SLIP_SPEED ** 2 + speed ** 2 * (SLIP_ANGLE ** 2 + headingNoise ** 2);
    const gain = report.velocityVariance / (report.velocityVariance + variance);
    return {
      position: report.position,
      velocity: lerp(report.velocity, speed * Math.tan(this.headingToRoad), gain),
      positionVariance: report.positionVariance,
      velocityVariance: gain * variance,
    };
  }

  #restart(place: RoadPosition): void {
    const { actor } = this;
    const velocity = rotateInto(place.heading, actor.vx, actor.vy);
    this.headingToRoad = wrapAngle(actor.heading - place.heading);
    this.along = new Imm(MODES_ALONG, this.#report(place.s, velocity.x));
    this.across = new Imm(MODES_ACROSS, this.#withHeading(this.#report(place.offset, velocity.y)));
    this.trend = 0;
    this.belief = undefined;
    this.#locate();
  }

  #locate(): void {
    const { p: s, v: speed, a: accel } = this.along.estimate;
    const { length, width } = this.actor;
    this.place = { s, offset: this.across.estimate.p, speed, accel, length, width };
  }
}
