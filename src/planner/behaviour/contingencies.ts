import type { Branch, DrivingTask } from '../../driver/contract.js';
import { ordinaryLimits } from '../../driver/grip.js';
import { norm } from '../../math/scalar.js';
import type { Future, Prediction } from '../../prediction/prediction.js';
import type { ControlLimits } from '../../vehicle/control-limits.js';
import type { Graft } from '../optimiser/ilqr.js';
import { Path } from '../optimiser/path.js';
import type { Kernel } from '../optimiser/wasm/instance.js';
import type { Rollout } from '../optimiser/wasm/rollout.js';
import { brakingOf } from '../route/lane-traffic.js';
import type { LocalRoute } from '../route/local-route.js';
import { AT_THE_LIMIT, CRASH, DIRE, harmOf } from './loss.js';
import type { Scene } from './scene.js';

export const BRISK = 4; // m/s² with which an evasive move across is ended

const MOST_BRANCHES = 4;
/** An escape is a last resort, so it keeps less clearance than a plan. */
const ESCAPE_GAP = 0.5; // m
/** Two futures can be told apart once their means are this far apart. */
const DISTINCT = 0.4; // m
const PEDALS = [-1, 0, -0.5, 1]; // shares of the hardest braking or acceleration
const NEGLIGIBLE_HAZARD = 1;
/**
 * The ego may count on others not to enter its own lane, nor to sweep across two, until that is in real doubt: there a
 * weight below this one counts less than in full.
 */
const CREDIBLE = 0.4;
/** From which weight a future is not left without an escape, by how its actor moves in its lane. */
const ALARMING = { inwards: 0.1, outwards: 0.05, drifting: 0.03 };
const ONCOMING = -0.9; // cosine of the angle to the road
const DRIFTING = { speed: 0.45, offset: 0.2 }; // m/s away from the lane's centre, and m from it
/** The ego answers for being able to stop, however seldom it must: the least stake of hard braking in the optimiser. */
const SAFE_STOP = 0.001;

interface Contingency {
  readonly actor: Prediction;
  readonly future: Future;
  /** What it counts for. */
  readonly stake: number;
  readonly isAlarming: boolean;
  readonly path: Path;
}

/**
 * The branches of the tree. Each future that the trunk would run into gets one, in which that actor alone does
 * something else. It leaves the trunk when the ego could know, and may use all of the car's grip.
 */
export class Contingencies {
  /** The branches whose escape is in doubt. The others ask nothing of the trunk, so the solver leaves them out. */
  grafts: Graft[] = [];

  readonly #task: DrivingTask;
  readonly #route: LocalRoute;
  readonly #scene: Scene;
  readonly #limits: ControlLimits;
  readonly #ordinaryDecel: number;
  readonly #newPath: () => Path;
  readonly #paths: Path[] = [];
  #open: Contingency[] = [];

  constructor(kernel: Kernel, task: DrivingTask, route: LocalRoute, scene: Scene, limits: ControlLimits) {
    this.#task = task;
    this.#route = route;
    this.#scene = scene;
    this.#limits = limits;
    this.#ordinaryDecel = ordinaryLimits(task.settings).decel;
    this.#newPath = () => new Path(kernel, task, route, 'mdr', ESCAPE_GAP);
  }

  /** The expected harm of the futures that are left without an escape: of all, or of the alarming ones. */
  harm(ofAll: boolean): number {
    const { dt } = this.#task.settings.planner;
    return this.#open
      .filter(({ isAlarming }) => ofAll || isAlarming)
      .reduce((sum, { stake, path }) => sum + stake * harmOf(path.rollout, ESCAPE_GAP, dt), 0);
  }

  /** The likeliest alarming cut-in that has no escape. */
  get feared(): Contingency | undefined {
    const { dt } = this.#task.settings.planner;
    return this.#open.find(
      ({ future, path, isAlarming }) =>
        isAlarming && future.intent === 'change' && harmOf(path.rollout, ESCAPE_GAP, dt) > 2 * DIRE,
    );
  }

  get branches(): Branch[] {
    return this.#open.map(({ actor, future: { intent, weight }, path: { rollout } }) => ({
      actor: actor.id,
      intent,
      weight,
      fork: rollout.fork,
      states: rollout.states(),
    }));
  }

  /** Finds an escape from each future of at least `leastWeight` that a measured trunk, aimed at `lane`, would meet. */
  answer(trunk: Rollout, lane: number, leastWeight: number): void {
    const { dt } = this.#task.settings.planner;
    const scene = this.#scene;
    const isAtHome = this.#route.staysHome(trunk);
    // Braking at the ordinary limit leaves nothing in hand, so there a safe stop is worth an emergency.
    const isPressed = isAtHome && -trunk.accel[0] > AT_THE_LIMIT * this.#ordinaryDecel;
    this.#open = [];
    this.grafts = [];
    for (const { actor, future } of scene.alternatives) {
      if (this.#open.length === MOST_BRANCHES) break;
      const brakes = future.intent === 'brake';
      // Braking that the ego's brakes cannot match is left to the time gap: to chase it would be to brake for good.
      if (brakes ? brakingOf(future, dt) > this.#limits.decel : future.weight < leastWeight) continue;
      const obstacle = scene.obstacleOf(future, actor);
      if (!obstacle || scene.harmFrom(trunk, [obstacle], ESCAPE_GAP) === 0) continue;
      const fork = this.#forkOf(actor, future);
      if (fork >= trunk.steps) continue;

      // One that comes the other way and would turn across the ego's lane is expected to wait, until it shows otherwise.
      const trust =
        Math.cos(actor.headingToRoad[0]) < ONCOMING ? Math.min(1, future.weight / CREDIBLE) ** 2 : 1;
      const weight = brakes && isPressed ? Math.max(future.weight, CREDIBLE / 2) : trust * future.weight;
      const stake = weight * (isAtHome || future.intent === 'cross' ? Math.min(1, weight / CREDIBLE) : 1);
      const isAlarming = weight >= ALARMING[this.#driftOf(actor)];
      this.#paths[this.#open.length] ??= this.#newPath();
      const path = this.#paths[this.#open.length];
      this.#open.push({ actor, future, stake, isAlarming, path });

      // In its lane, the ego answers hard braking ahead with a stop.
      const wall = isAtHome && brakes ? scene.wallOf(future, actor) : undefined;
      path.problem.keepClearOf([wall ?? obstacle, ...scene.obstaclesBut(actor)]);
      path.rollout.forkFrom(trunk, fork);
      if (wall) this.#escape(path, [lane], PEDALS.slice(0, 1));
      else this.#escape(path, this.#route.lanesAround(trunk.s[fork], trunk.offset[fork]), PEDALS);
      this.#graft(path, wall ? Math.max(stake, SAFE_STOP) : stake);
    }
  }

  /** A barrier has no bound, but a future is worth no more than its stake in a crash. */
  #graft({ solver, problem, rollout: { hazard } }: Path, stake: number): void {
    if (hazard > NEGLIGIBLE_HAZARD)
      this.grafts.push({ solver, objective: problem, weight: (stake * CRASH) / (CRASH + hazard) });
  }

  #driftOf({ s, offset }: Prediction): keyof typeof ALARMING {
    const { road, settings } = this.#task;
    const aside = offset[0] - road.lanes[road.laneAt(s[0], offset[0])].centre(s[0]);
    const outwards = (Math.sign(aside) * (offset[1] - offset[0])) / settings.planner.dt;
    if (outwards < 0) return 'inwards';
    return Math.abs(aside) > DRIFTING.offset && outwards > DRIFTING.speed ? 'drifting' : 'outwards';
  }

  /** The first step at which the car could act on having seen the two futures part. */
  #forkOf(likeliest: Prediction, future: Future): number {
    const { profile, settings } = this.#task;
    const { dt } = settings.planner;
    const apart = (k: number): number => norm(future.x[k] - likeliest.x[k], future.y[k] - likeliest.y[k]);
    let k = 0;
    while (k < future.x.length && apart(k) < DISTINCT) k++;
    const parting = k > 0 && k < future.x.length ? k - (apart(k) - DISTINCT) / (apart(k) - apart(k - 1)) : k;
    const reaction = (settings.sensor.delay + (profile?.lag ?? 0)) / dt;
    // Rounded up, but for a quarter of a step.
    return Math.max(1, Math.ceil(parting + reaction - 0.25));
  }

  /** Leaves the best plain manoeuvre in `path`, as its guess and its reference. */
  #escape(path: Path, lanes: readonly number[], pedals: readonly number[]): void {
    const limits = this.#limits;
    const { dt } = this.#task.settings.planner;
    const attempt = (target: number, pedal: number): number => {
      path.aim(target, limits);
      path.steerForLane(BRISK, pedal * (pedal < 0 ? limits.decel : limits.accel));
      return harmOf(path.measure(), ESCAPE_GAP, dt);
    };
    let best = { harm: Number.POSITIVE_INFINITY, target: lanes[0], pedal: PEDALS[0] };
    for (const pedal of pedals) {
      for (const target of lanes) {
        const harm = best.harm > 0 ? attempt(target, pedal) : best.harm;
        if (harm < best.harm) best = { harm, target, pedal };
      }
    }
    if (best.harm > 0) attempt(best.target, best.pedal);
    const { reference, rollout } = path;
    reference.speed.set(rollout.speed);
    reference.accel.set(rollout.accel);
    reference.yawRate.set(rollout.yawRate);
  }
}
