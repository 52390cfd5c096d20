import type { DrivingTask } from '../../driver/contract.js';
import type { Size } from '../../geometry/box.js';
import { type Forecast, type Future, type Prediction, speedAlongRoad } from '../../prediction/prediction.js';
import { ObstacleCost } from '../optimiser/costs/cost-terms.js';
import { ObstacleSet } from '../optimiser/obstacle-set.js';
import { barrierFor } from '../optimiser/problem.js';
import type { Kernel } from '../optimiser/wasm/instance.js';
import type { Obstacle } from '../optimiser/wasm/obstacle.js';
import { Rollout } from '../optimiser/wasm/rollout.js';
import { GiveWay } from '../route/give-way.js';
import { isFollower, type LaneTraffic, trafficOf } from '../route/lane-traffic.js';
import type { LocalRoute } from '../route/local-route.js';
import { Obstructions } from '../route/obstructions.js';
import { harmOf } from './loss.js';

const BARRIER_TAIL = 0.45; // m beyond its limit over which a barrier still slows the car
const AT_A_CREEP = 1.05; // m from what stands; less its tail, a barrier then holds 0.6 m
/** What the barriers ask at the least, so that the ego edges away from one that its line passes closer. */
const PAST_A_BYSTANDER = 0.75; // m
const WALL = 25; // m by which a wall reaches beyond its vehicle
/** A follower has time to react to what lies further ahead. */
const FOLLOWER_HORIZON = 4; // s
/** One that would reach it in this time has left its braking too late to be relied on. */
const CHASING = 3; // s
/** One that gains by less has not yet shown that it will not brake. */
const GAINING = 0.7; // m/s

/** The traffic on one tick, sorted by what the planner does about it. Nothing is worked out before it is asked for. */
export class Scene {
  /** All but the followers. */
  actors: readonly Prediction[] = [];
  /** The followers that gain on the ego, and could reach it. */
  chasers: readonly Prediction[] = [];
  /** The same as obstacles. While it stays in lane they are no barriers, which would chase it into what it brakes for. */
  followers: readonly Obstacle[] = [];
  /** To the nearest of all followers, between the bumpers. */
  gapBehind = Number.POSITIVE_INFINITY;
  /** The speed of a follower that is about to run into the ego; 0 without one. */
  chaserSpeed = 0;
  /** Those of `actors`, the likelier first. */
  alternatives: readonly { readonly actor: Prediction; readonly future: Future }[] = [];
  readonly obstructions: Obstructions;
  readonly giveWay: GiveWay;

  readonly #task: DrivingTask;
  readonly #route: LocalRoute;
  readonly #set: ObstacleSet;
  readonly #obstacles = new Map<Forecast, Obstacle | undefined>();
  readonly #walls = new Map<Forecast, Obstacle | undefined>();
  readonly #probe: { rollout: Rollout; obstacles: Obstacle[]; cost: ObstacleCost };
  #predictions: readonly Prediction[] = [];
  #lanes: LaneTraffic[] = [];

  constructor(kernel: Kernel, task: DrivingTask, route: LocalRoute) {
    const { planner, limits } = task.settings;
    const obstacles: Obstacle[] = [];
    const cost = new ObstacleCost(kernel, obstacles, {
      ego: task.size,
      dt: planner.dt,
      minDistance: limits.minDistance,
      barrier: barrierFor(task),
      expected: false,
      exactHessian: false,
    });
    this.obstructions = new Obstructions(task);
    this.giveWay = new GiveWay(task, route);
    this.#task = task;
    this.#route = route;
    this.#set = new ObstacleSet(kernel, task);
    this.#probe = { rollout: new Rollout(kernel, Math.round(planner.horizon / planner.dt)), obstacles, cost };
  }

  /** After the route has moved on. */
  observe(predictions: readonly Prediction[]): void {
    const route = this.#route;
    const { dt } = this.#task.settings.planner;
    const followers = predictions.filter((actor) => isFollower(actor, route, this.#task));
    this.#set.reset(route.start, route.s);
    this.#obstacles.clear();
    this.#walls.clear();
    this.#predictions = predictions;
    this.#lanes = [];
    for (const actor of predictions) {
      const by = 2 * this.#squeezeOf(actor);
      if (by > 0)
        this.obstacleOf(actor, {
          length: Math.max(0, actor.length - by),
          width: Math.max(0, actor.width - by),
        });
    }
    this.actors = predictions.filter((actor) => !followers.includes(actor));
    this.gapBehind = Math.min(
      ...followers.map(({ s, length }) => route.s - s[0] - (length + this.#task.size.length) / 2),
    );
    this.chasers = followers.filter(
      (actor) => speedAlongRoad(actor, 0, dt) > route.start[2] + GAINING && this.obstacleOf(actor, actor),
    );
    this.followers = this.chasers.map((actor) => this.obstacleOf(actor, actor) as Obstacle);
    this.chaserSpeed = Math.max(0, ...followers.map((actor) => this.#chasingSpeedOf(actor)));
    const lastStep = Math.round(FOLLOWER_HORIZON / dt);
    for (const follower of this.followers) follower.last = Math.min(follower.last, lastStep);
    this.alternatives = this.actors
      .flatMap((actor) => actor.alternatives?.map((future) => ({ actor, future })) ?? [])
      .sort((a, b) => b.future.weight - a.future.weight);
  }

  /** Takes one of an actor's other futures for its likeliest. */
  assume(actor: Prediction, future: Future): void {
    const assumed = {
      ...actor,
      ...future,
      alternatives: actor.alternatives?.filter((other) => other !== future),
    };
    this.observe(this.#predictions.map((each) => (each === actor ? assumed : each)));
  }

  /** Undefined for a forecast that is out of the ego's reach. */
  obstacleOf(forecast: Forecast, body: Size): Obstacle | undefined {
    if (!this.#obstacles.has(forecast)) this.#obstacles.set(forecast, this.#set.add(forecast, body));
    return this.#obstacles.get(forecast);
  }

  #chasingSpeedOf(follower: Prediction): number {
    const { size, settings } = this.#task;
    const { dt } = settings.planner;
    const { s, offset, start } = this.#route;
    const k = Math.min(Math.round(CHASING / dt), follower.s.length - 1);
    const gap = s + start[2] * k * dt - follower.s[k] - (follower.length + size.length) / 2;
    const isInLine = Math.abs(follower.offset[0] - offset) < (follower.width + size.width) / 2;
    return isInLine && gap < settings.limits.minDistance
      ? speedAlongRoad(follower, Math.round(1 / dt), dt)
      : 0;
  }

  /** By how much a bystander's outline is drawn in. Were `limits.minDistance` asked for, the two would wait for each other. */
  #squeezeOf({ id }: Prediction): number {
    const gap = this.giveWay.bystanders.get(id) ?? Number.POSITIVE_INFINITY;
    return Math.max(0, this.#task.settings.limits.minDistance - gap);
  }

  /** As a wall across the road, which a barrier can only push straight back from, however deep a guess lies in it. */
  wallOf(future: Future, { length, width }: Size): Obstacle | undefined {
    if (this.#walls.has(future)) return this.#walls.get(future);
    const heading = future.heading.map((value, k) => value - future.headingToRoad[k]);
    const x = future.x.map((value, k) => value + WALL * Math.cos(heading[k]));
    const y = future.y.map((value, k) => value + WALL * Math.sin(heading[k]));
    const wall = this.#set.add(
      { ...future, x, y, heading },
      { length: length + 2 * WALL, width: width + 4 * WALL },
    );
    this.#walls.set(future, wall);
    return wall;
  }

  /** The likeliest future of each of `actors`, but for one. */
  obstaclesBut(left?: Prediction): (Obstacle | undefined)[] {
    return this.actors.map((actor) => (actor === left ? undefined : this.obstacleOf(actor, actor)));
  }

  traffic(lane: number): LaneTraffic {
    // Another lane may be wanted by a follower too, or by one that the ego gives way to in its own.
    const isHome = lane === this.#route.home;
    this.#lanes[lane] ??= trafficOf(
      lane,
      isHome ? this.actors.filter((actor) => !this.giveWay.answers(actor)) : this.#predictions,
      this.obstructions,
      this.#route,
      this.#task,
    );
    return this.#lanes[lane];
  }

  /**
   * Asks of the barriers no more clearance than `lane` affords, or the ego would hang back from a narrow pass.
   * That is not for an actor that is changing lane, whose place is in more doubt.
   * They reach `sigmas` standard deviations beyond a mean.
   */
  fitBarriersTo(lane: number, sigmas: number, isCreeping: boolean): void {
    const { minDistance } = this.#task.settings.limits;
    for (const obstacle of this.#obstacles.values()) if (obstacle) obstacle.relief = 0;
    const bystanders = this.actors.flatMap((prediction) => {
      const gap = this.giveWay.bystanders.get(prediction.id);
      return gap === undefined
        ? []
        : { prediction, clearance: Math.max(gap, PAST_A_BYSTANDER) + this.#squeezeOf(prediction) };
    });
    for (const { prediction, clearance } of [...this.traffic(lane).neighbours, ...bystanders]) {
      const obstacle = this.obstacleOf(prediction, prediction);
      if (!obstacle || prediction.intent === 'change') continue;
      // The doubt about one that stands across the road, as at the mouth of a side street, lies along its own length.
      const { last, spreadAlong, spreadAcross } = obstacle;
      const angle = prediction.headingToRoad[last];
      const spread = Math.max(
        spreadAcross[last] * Math.abs(Math.cos(angle)),
        spreadAlong[last] * Math.abs(Math.sin(angle)),
      );
      const asked = minDistance + sigmas * spread + BARRIER_TAIL;
      const isEdgedPast = isCreeping && this.obstructions.stays(prediction);
      obstacle.relief = Math.max(0, asked - (isEdgedPast ? AT_A_CREEP : clearance));
    }
  }

  /** What these obstacles alone would do to a plan that takes no notice of them. */
  harmFrom(plan: Rollout, obstacles: readonly Obstacle[], safeGap: number): number {
    if (obstacles.length === 0) return 0;
    const probe = this.#probe;
    probe.obstacles.splice(0, probe.obstacles.length, ...obstacles);
    probe.rollout.copy(plan);
    probe.rollout.clearCost();
    probe.cost.addTo(probe.rollout);
    return harmOf(probe.rollout, safeGap, this.#task.settings.planner.dt);
  }
}
