import { offsetFrom, type Point, type Pose, rotateInto } from '../geometry/box.js';
import { clamp, lerp, norm, wrapAngle } from '../math/scalar.js';
import type { LaneGraph } from '../road/lane-graph.js';
import type { RoadPosition } from '../road/reference-line.js';
import type { Lane, Road } from '../road/road.js';
import type { Settings } from '../settings/schema.js';
import type { ActorState } from '../vehicle/state.js';
import type { AxisReport } from './axis-filter.js';
import { Habits } from './habits.js';
import { Imm } from './imm.js';
import { LaneBelief } from './lane-belief.js';
import { type CrossSection, laneShift, VERGE } from './lanes.js';
import { MODES_ACROSS, MODES_ALONG } from './modes.js';
import { type RoadUser, Surroundings } from './scene.js';
import { Wayfinder, type WeightedWay } from './wayfinder.js';

// Even a perfect sensor sees things that the model lacks.
const LEAST_POSITION_NOISE = 0.02; // m
const LEAST_VELOCITY_NOISE = 0.02; // m/s
const JUMP = 3; // m beyond the noise; a larger surprise is a teleport or a reused name
const HARDEST = 8; // m/s², of what an actor may have done between two reports
const SLIP_SPEED = 0.08; // m/s
const SLIP_ANGLE = 0.005; // rad
const ROADSIDE = 8; // m beyond the edge within which traffic that runs parallel follows the road's bends
const PARALLEL = 0.25; // sine of the angle to the road, up to which it does
const SLOPE_BASE = 10; // m over which a lane's slope is taken
const LEAST_STRETCH = 0.2;
/** A vehicle on other lanes joins the road's traffic within this angle, and one that turns off leaves it there. */
const JOINING = 0.15; // rad
const STAYING = 0.25; // weight of its ways along the road, down to which it has not turned off
const ASKEW = 0.5; // rad

/** Length of a parallel to the reference line, per unit of s. */
export function stretchAt(curvature: number, offset: number): number {
  return Math.max(LEAST_STRETCH, 1 - curvature * offset);
}

/** How far a place lies beyond the road's nearer edge; negative on the road. */
function outsideOf(road: Road, { s, offset }: Pick<RoadPosition, 's' | 'offset'>): number {
  return Math.max(road.rightEdge(s) - offset, offset - road.leftEdge(s));
}

/** A winding road passes a point more than once. Of the feet from `near` and from the ego's `egoS`, this is the closer. */
export function footOf(road: Road, point: Point, near: number, egoS: number): RoadPosition {
  const place = road.line.project(point, near);
  if (outsideOf(road, place) < ROADSIDE) return place;
  const other = road.line.project(point, egoS);
  return Math.abs(other.offset) < Math.abs(place.offset) - 1 ? other : place;
}

/** Whether the road's shape says anything of where an actor will go. */
function goesWithRoad(road: Road, actor: ActorState, place: RoadPosition): boolean {
  const outside = outsideOf(road, place);
  if (outside > ROADSIDE) return false;
  const askew = Math.abs(Math.sin(actor.heading - place.heading));
  return actor.kind !== 'vehicle' || askew < (outside < actor.length / 2 ? Math.SQRT1_2 : PARALLEL);
}

/** What is known of one actor from its observed past. */
export class Track {
  /** As last observed, at `time`. */
  actor: ActorState;
  time: number;
  /** When it was last observed, or had good reason not to be. */
  accountedFor: number;
  /** The axes of an actor that goes its own way, as on a side street. Those of the others are the road's. */
  ownAxes: Pose | undefined;
  /** The lane whose course it follows, if that is not parallel to the reference line. */
  guide: Lane | undefined;
  /** Against its axes, or its guide. */
  heading = 0;
  /** Its position is distance travelled, which in a bend is not s; the two agree after each update. */
  along!: Imm;
  across!: Imm;
  /** The estimate at `time`, in road coordinates. */
  place!: RoadUser;
  habits!: Habits;
  readonly surroundings = new Surroundings();
  /** Only while it follows lanes. */
  belief: LaneBelief | undefined;
  /** Whether it follows lanes that are not the road's. */
  isElsewhere = false;
  /** A vehicle's ways on through the map: those that run with the ego's road, and the others. */
  waysAlong: readonly WeightedWay[] = [];
  waysApart: readonly WeightedWay[] = [];

  readonly #road: Road;
  readonly #sensor: Settings['sensor'];
  #wayfinder: Wayfinder | undefined;
  #interpreted = Number.NEGATIVE_INFINITY;

  constructor(road: Road, sensor: Settings['sensor'], actor: ActorState, time: number, nearS: number) {
    this.#road = road;
    this.#sensor = sensor;
    this.actor = actor;
    this.time = this.accountedFor = time;
    this.#restart(road.line.project(actor, nearS));
  }

  /** Whether it goes with the traffic, so that lanes say something of its future. */
  get followsLanes(): boolean {
    return this.actor.kind === 'vehicle' && !this.ownAxes && Math.abs(this.heading) < Math.PI / 2;
  }

  /** Carried forward from its last report at a steady speed. */
  placeAt(time: number): RoadUser {
    const { place } = this;
    return time === this.time ? place : { ...place, s: place.s + place.speed * (time - this.time) };
  }

  pointAt(time: number): Point {
    const { ownAxes, along } = this;
    if (ownAxes) return offsetFrom(ownAxes, along.estimate.v * (time - this.time), 0);
    const { s, offset } = this.placeAt(time);
    return this.#road.line.poseAt(s, offset);
  }

  update(actor: ActorState, time: number, egoS: number): void {
    const { along, across, ownAxes } = this;
    const dt = time - this.time;
    const place = footOf(this.#road, actor, this.place.s + this.place.speed * dt, egoS);
    const from = along.estimate.p;
    const stretch = ownAxes ? 1 : stretchAt(place.curvature, place.offset);
    const seen = ownAxes
      ? rotateInto(ownAxes.heading, actor.x - ownAxes.x, actor.y - ownAxes.y)
      : { x: from + (place.s - from) * stretch, y: place.offset };
    const surprise = norm(
      seen.x - from - along.estimate.v * dt,
      seen.y - across.estimate.p - across.estimate.v * dt,
    );
    this.actor = actor;
    this.time = this.accountedFor = time;
    if (surprise > JUMP + 7 * this.#sensor.positionNoise + (HARDEST * dt * dt) / 2) {
      this.#restart(place);
      return;
    }
    if (this.guide) {
      const shift = laneShift(this.guide, from, place.s);
      across.rebase(across.estimate.p + shift, across.estimate.v);
      this.belief?.shift(shift);
    }
    const axis = (ownAxes ?? place).heading;
    const velocity = rotateInto(axis, actor.vx, actor.vy);
    const slope = this.#findGuide(place);
    this.heading = wrapAngle(actor.heading - axis - slope);
    along.update(dt, this.#report(seen.x, velocity.x));
    across.update(dt, this.#withHeading(this.#report(seen.y, velocity.y - slope * velocity.x)));
    along.rebase(from + (along.estimate.p - from) / stretch, along.estimate.v);
    this.habits.update(dt, along);
    this.#chooseAxes(place);
  }

  /** For the next `duration` s. Off the road's lanes, a vehicle is filtered in its own axes, which turn with it. */
  findWays(graph: LaneGraph, duration: number): void {
    const { actor, time, place } = this;
    const road = this.#road;
    if (actor.kind !== 'vehicle') return;
    const { v } = this.along.estimate;
    const sense = Math.abs(this.heading) < Math.PI / 2 ? 1 : -1;
    const { x, y } = this.pointAt(time);
    this.#wayfinder ??= new Wayfinder(graph);
    const ways = this.#wayfinder.waysFrom(
      { x, y, heading: actor.heading },
      time,
      sense * v,
      (this.habits.recent + sense * this.habits.trend) / 2,
      duration,
    );

    const outside = outsideOf(road, place);
    const runsAlong = ({ way }: WeightedWay): boolean => {
      const distance = clamp(sense * v * duration, 0, Math.max(0, way.length));
      const pose = way.poseAt(distance);
      const end = road.line.project(pose, place.s + distance);
      const beyond = outsideOf(road, end);
      const keepsItsSide = outside > 0 ? beyond > 0 && beyond < VERGE : beyond < actor.width / 4;
      return keepsItsSide && Math.abs(wrapAngle(pose.heading - end.heading)) < ASKEW;
    };
    const angle = Math.abs(wrapAngle(actor.heading - road.line.poseAt(place.s).heading));
    const along = outside < VERGE && angle < Math.PI / 4 ? ways.filter(runsAlong) : [];
    const mayStay = along.reduce((sum, { weight }) => sum + weight, 0) > STAYING;
    const isWithTraffic = outside < VERGE && (angle < JOINING || (mayStay && !this.isElsewhere));
    const isElsewhere = ways.length > 0 && !isWithTraffic;
    this.waysAlong = isElsewhere ? [] : along;
    this.waysApart = ways.filter((way) => !this.waysAlong.includes(way));
    if (isElsewhere === this.isElsewhere) return;
    this.isElsewhere = isElsewhere;
    this.#chooseAxes(road.line.project({ x, y }, place.s));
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
      this.belief.update(dt, this.across, this.habits.restless, lanes, this.surroundings);
    } else this.belief = undefined;
    this.#interpreted = time;
  }

  /** Returns its slope against the reference line. */
  #findGuide({ s, offset }: RoadPosition): number {
    const lane = this.#road.lanes[this.#road.laneAt(s, offset)];
    const guided = this.actor.kind === 'vehicle' && !this.ownAxes && lane.shape.stations.length > 1;
    this.guide = guided ? lane : undefined;
    return guided ? laneShift(lane, s - SLOPE_BASE / 2, s + SLOPE_BASE / 2) / SLOPE_BASE : 0;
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
      velocity: lerp(report.velocity, speed * Math.tan(this.heading), gain),
      positionVariance: report.positionVariance,
      velocityVariance: gain * variance,
    };
  }

  #restart(place: RoadPosition): void {
    const { actor } = this;
    this.isElsewhere = false;
    const onRoad = goesWithRoad(this.#road, actor, place);
    this.ownAxes = onRoad ? undefined : actor;
    const axis = (this.ownAxes ?? place).heading;
    const velocity = rotateInto(axis, actor.vx, actor.vy);
    const slope = this.#findGuide(place);
    this.heading = wrapAngle(actor.heading - axis - slope);
    this.along = new Imm(MODES_ALONG, this.#report(onRoad ? place.s : 0, velocity.x));
    this.across = new Imm(
      // Only a vehicle is bound to one direction.
      actor.kind === 'vehicle' ? MODES_ACROSS : MODES_ALONG,
      this.#withHeading(this.#report(onRoad ? place.offset : 0, velocity.y - slope * velocity.x)),
    );
    this.habits = new Habits();
    this.belief = undefined;
    this.#chooseAxes(place);
  }

  /** Carries the estimate over to the axes that suit the last report, which was at `reported`. */
  #chooseAxes(reported: RoadPosition): void {
    const { actor, along, across, ownAxes } = this;
    const { length, width } = actor;
    const { p: ahead, v: speed, a: accel } = along.estimate;
    const { p: aside, v: drift } = across.estimate;
    const onRoad = !this.isElsewhere && goesWithRoad(this.#road, actor, reported);
    if (onRoad && !ownAxes) {
      this.place = { s: ahead, offset: aside, speed, accel, length, width };
      return;
    }
    this.guide = undefined;
    const { line } = this.#road;
    const { x, y } = ownAxes ? offsetFrom(ownAxes, ahead, aside) : line.poseAt(ahead, aside);
    const former = (ownAxes ?? reported).heading;
    const { s, offset, heading } = line.project({ x, y }, reported.s);
    const alongRoad = rotateInto(heading - former, speed, drift);
    const velocity = onRoad ? alongRoad : rotateInto(actor.heading - former, speed, drift);
    along.rebase(onRoad ? s : 0, velocity.x);
    across.rebase(onRoad ? offset : 0, velocity.y);
    this.ownAxes = onRoad ? undefined : { x, y, heading: actor.heading };
    this.heading = onRoad ? wrapAngle(actor.heading - heading) : 0;
    this.place = { s, offset, speed: alongRoad.x, accel: accel * Math.cos(heading - former), length, width };
  }
}
