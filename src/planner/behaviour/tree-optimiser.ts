import type { Branch, DrivingTask, Situation } from '../../driver/contract.js';
import { evasiveLimits, ordinaryLimits } from '../../driver/grip.js';
import type { ControlLimits } from '../../vehicle/control-limits.js';
import type { Graft } from '../optimiser/ilqr.js';
import { Path } from '../optimiser/path.js';
import type { Formulation } from '../optimiser/problem.js';
import { Kernel } from '../optimiser/wasm/instance.js';
import { Rollout } from '../optimiser/wasm/rollout.js';
import { LaneChanges } from '../route/lane-changes.js';
import { LocalRoute } from '../route/local-route.js';
import { Contingencies } from './contingencies.js';
import { CRASH, DIRE, discomfortOf, goodwillOf, harmOf, strainOf, TOLERABLE } from './loss.js';
import { Scene } from './scene.js';
import { SpeedProfile } from './speed-profile.js';

/** A lane to make for, and what the car may do to get there. */
export interface Manoeuvre {
  readonly lane: number;
  readonly limits: ControlLimits;
  /** Whether the jerk is bounded. */
  readonly smooth: boolean;
}

/** What is known of a solved tree. */
export interface Candidate extends Manoeuvre {
  /** Of the trunk, in the likeliest future. */
  readonly harm: number;
  /** That, and the expected harm of the other futures that are likely enough to call for haste. */
  readonly alarm: number;
  /** All that speaks against it. */
  readonly loss: number;
  /** The greatest share of the ordinary limits that it uses. Above 1 it is an emergency. */
  readonly strain: number;
  /** Whether nothing about it calls for a look at other manoeuvres. */
  readonly isCalm: boolean;
}

/** Iterations for a new manoeuvre. The one that is chosen gets more on the next tick. */
export const FIRST_LOOK = 6;
/** A solve of more iterations has moved the trunk enough to meet other futures. */
const SETTLED = 3;
const ARRIVAL = 0.8; // share of the horizon by which a plan is inside its lane
const SMOOTH_JERK = 2.5; // m/s³
/** Out of firmer braking the bound grows, or the car would shed far more speed than it meant to. */
const RELEASE = { above: 1.4, rate: 5 }; // m/s², 1/s
const JOLT = 10; // the loss for lifting that bound
const LEAST_SAFE_GAP = 0.5; // m
/** A follower should keep clear by itself, and usually does. */
const FOLLOWER_SHARE = 0.12;

/** Makes one tree at a time: `aim` at a manoeuvre, give the trunk a guess, and `solve`. */
export class TreeOptimiser {
  readonly route: LocalRoute;
  readonly scene: Scene;
  readonly laneChanges: LaneChanges;
  readonly trunk: Path;
  readonly ordinary: ControlLimits;
  readonly evasive: ControlLimits;
  /** Since the last `observe`. */
  iterations = 0;

  readonly #kernel = Kernel.withRoom();
  readonly #task: DrivingTask;
  readonly #speedProfile: SpeedProfile;
  readonly #contingencies: Contingencies;
  readonly #sigmas: number;
  #manoeuvre!: Manoeuvre;
  #last = { accel: 0, elapsed: 0 };

  constructor(task: DrivingTask, formulation: Formulation) {
    const kernel = this.#kernel;
    const { minDistance } = task.settings.limits;
    this.#task = task;
    this.#sigmas = formulation === 'mrr' ? Math.sqrt(3) : 0;
    this.ordinary = ordinaryLimits(task.settings, task.profile);
    this.evasive = evasiveLimits(task.settings, task.profile);
    this.route = new LocalRoute(kernel, task);
    this.scene = new Scene(kernel, task, this.route);
    this.laneChanges = new LaneChanges(task, this.route, (lane) => this.scene.traffic(lane));
    this.#speedProfile = new SpeedProfile(task, this.route, this.scene, this.laneChanges);
    this.trunk = new Path(kernel, task, this.route, formulation, minDistance);
    this.#contingencies = new Contingencies(kernel, task, this.route, this.scene, this.evasive);
  }

  newRollout(): Rollout {
    return new Rollout(this.#kernel, this.trunk.rollout.steps);
  }

  /** Of the tree that was last solved. */
  get branches(): Branch[] {
    return this.#contingencies.branches;
  }

  /** Whether `planner.deadline` has passed since the last `observe`. Solves then stop at once. */
  get isOverdue(): boolean {
    return this.trunk.solver.isOverdue;
  }

  /** The car was last asked for `accel`, `elapsed` seconds ago. */
  observe(situation: Situation, accel: number, elapsed: number): void {
    const { deadline } = this.#task.settings.planner;
    this.trunk.solver.deadline = deadline === undefined ? undefined : performance.now() + 1000 * deadline;
    this.route.moveTo(situation);
    this.#speedProfile.observe(situation.horizon.startTime);
    this.laneChanges.watchForStall(this.#speedProfile.wantsToGo, elapsed);
    this.scene.obstructions.observe(situation.predictions, this.route.s, elapsed);
    this.scene.giveWay.observe(situation.predictions);
    this.scene.observe(situation.predictions);
    this.trunk.problem.keepClearOf(this.scene.obstaclesBut());
    this.#last = { accel, elapsed };
    this.iterations = 0;
  }

  /**
   * Drives for the last tree's feared future, if it has one, for the rest of the tick. Deep inside an obstacle a
   * branch has no gradient with which to pull the trunk, and only other manoeuvres can help.
   */
  assumeTheWorst(): boolean {
    const { feared } = this.#contingencies;
    if (!feared) return false;
    this.scene.assume(feared.actor, feared.future);
    this.trunk.problem.keepClearOf(this.scene.obstaclesBut());
    return true;
  }

  aim(manoeuvre: Manoeuvre): void {
    const { lane, limits, smooth } = manoeuvre;
    const { trunk, route } = this;
    const { accel, elapsed } = this.#last;
    this.#manoeuvre = manoeuvre;
    this.scene.fitBarriersTo(lane, this.#sigmas, this.#isCreeping);
    trunk.aim(lane, limits, this.#arrivalOf(manoeuvre));
    const jerk = Math.max(SMOOTH_JERK, RELEASE.rate * (-accel - RELEASE.above));
    // A creep only steers. Left to choose its speed, it would put off the narrow place, and then rush through.
    if (smooth && this.#isCreeping) trunk.model.limitJerk(0, this.laneChanges.creepAccel, elapsed);
    else trunk.model.limitJerk(smooth ? jerk : Number.POSITIVE_INFINITY, accel, elapsed);
    trunk.rollout.startAt(route.start, route.s, route.slip);
    this.#speedProfile.fill(trunk.reference, lane, trunk.model);
  }

  /** The loss of the trunk's guess, were the likeliest future certain. */
  appraise(): number {
    const { trunk } = this;
    return this.#harmOf(trunk.measure()) + discomfortOf(trunk.rollout, trunk.reference, this.#task);
  }

  /** Optimises the guess together with a branch for each future of at least `leastWeight` that needs one. */
  solve(leastWeight: number, mostIterations = Number.POSITIVE_INFINITY): Candidate {
    const { trunk } = this;
    // A guess that runs into something is seldom worth many iterations, or any branch before it has had them.
    const collides = trunk.measure().gap.some((gap) => gap < 0);
    const most = collides ? Math.min(mostIterations, FIRST_LOOK) : mostIterations;
    if (collides) this.solveTrunk(most);
    const solveTree = (iterations: number): number => {
      this.#contingencies.answer(trunk.rollout, this.#manoeuvre.lane, leastWeight);
      return this.#iterate(iterations, this.#contingencies.grafts);
    };
    if (solveTree(most) > SETTLED && most > FIRST_LOOK) solveTree(FIRST_LOOK);
    return this.#judge();
  }

  /** For the likeliest future alone. */
  solveTrunk(mostIterations: number): void {
    this.#iterate(mostIterations, []);
  }

  #iterate(most: number, grafts: readonly Graft[]): number {
    const { solver, problem } = this.trunk;
    // On its way out of a follower's lane, the ego can be hurried by it. The followers' harm is counted apart.
    const hurrying = this.#manoeuvre.lane === this.route.home ? [] : this.scene.followers;
    const others = [...problem.obstacles];
    if (hurrying.length > 0) problem.keepClearOf([...others, ...hurrying]);
    const taken = solver.solve(problem, Math.min(most, this.#task.settings.planner.iterations), grafts);
    this.iterations += taken;
    if (hurrying.length > 0) {
      problem.keepClearOf(others);
      problem.evaluate(solver.rollout);
    }
    return taken;
  }

  get #isCreeping(): boolean {
    return this.laneChanges.creepsInto(this.#manoeuvre.lane);
  }

  get #safeGap(): number {
    return Math.max(LEAST_SAFE_GAP, this.#isCreeping ? 0 : this.#task.settings.limits.minDistance);
  }

  /** An ordinary plan does not leave the lane that it is in and aims at. In one too narrow, its lines do not hold. */
  #arrivalOf({ lane, limits }: Manoeuvre): number | undefined {
    const { route } = this;
    if (route.roomIn(lane, route.s, route.corridor.centres[lane].at(route.s)) < 0) return undefined;
    const isInside = limits === this.ordinary && route.roomIn(lane, route.s, route.offset) > 0;
    if (isInside) return 0;
    return this.#isCreeping ? undefined : Math.ceil(ARRIVAL * this.trunk.rollout.steps);
  }

  #judge(): Candidate {
    const { rollout, reference } = this.trunk;
    const { lane, limits, smooth } = this.#manoeuvre;
    const { scene } = this;
    const task = this.#task;
    const contingencies = this.#contingencies;
    const strain = strainOf(rollout, this.ordinary);
    const harm = this.#harmOf(rollout);
    const alarm = harm + contingencies.harm(false);
    const trouble =
      FOLLOWER_SHARE * scene.harmFrom(rollout, scene.followers, this.#safeGap) +
      (this.route.staysHome(rollout) ? 0 : goodwillOf(rollout, scene, task)) +
      (this.route.detours(rollout, lane) ? DIRE : 0) +
      (smooth ? 0 : JOLT);
    const sum = harm + contingencies.harm(true) + trouble + discomfortOf(rollout, reference, task);
    // A NaN must lose every comparison.
    const loss = Number.isNaN(sum) ? Number.POSITIVE_INFINITY : sum;
    // For a car that cuts in, the ego thinks of making room sooner than it would of overtaking.
    const isCutIn = scene.traffic(lane).occupants.some(({ entry }) => entry > 0);
    const comfortDecel = task.settings.planner.comfortDecel / (isCutIn ? 2 : 1);
    const isComfortable = rollout.accel.every((accel, k) => k === rollout.steps || accel >= -comfortDecel);
    const isCalm = !contingencies.feared && alarm + trouble < TOLERABLE && strain <= 1 && isComfortable;
    return { lane, limits, smooth, harm, alarm, loss, strain, isCalm };
  }

  /** Within the horizon, and beyond it if the plan ends too fast to stop. */
  #harmOf(rollout: Rollout): number {
    const { lane, limits } = this.#manoeuvre;
    const overrun = this.#speedProfile.decelNeededAfter(rollout, lane) / limits.decel - 1;
    const beyond = overrun > 0 ? (CRASH / 4) * Math.min(1, overrun) : 0;
    return harmOf(rollout, this.#safeGap, this.#task.settings.planner.dt) + beyond;
  }
}
