import type { Branch, DrivingTask } from '../../driver/contract.js';
import type { ControlLimits } from '../../vehicle/control-limits.js';
import type { Rollout } from '../optimiser/wasm/rollout.js';
import { BRISK } from './contingencies.js';
import { AT_THE_LIMIT, DIRE, TOLERABLE } from './loss.js';
import { type Candidate, FIRST_LOOK, type Manoeuvre, type TreeOptimiser } from './tree-optimiser.js';

/** A first guess: steer for the lane, or `aside` m left of its centre, and hold `accel` or follow the speed profile. */
interface Seed extends Manoeuvre {
  readonly accel?: number;
  readonly aside?: number;
}

const UNHURRIED = 1; // m/s² with which an ordinary move across is ended
/** Sideways moves of less weight are left out of a calm tree. */
const PLAUSIBLE = 0.008;
const PER_LANE_FROM_HOME = 4;
const ENTERING_AN_EMERGENCY = 15;
/** Hysteresis: a rival must beat this share of the best loss, and one for another lane by `CHANGE_OF_MIND` more. */
const MARGIN = 0.85;
const CHANGE_OF_MIND = 4;
/** Where every plan is all but a crash, to waver between two is worse than either. */
const DIRE_MARGIN = 0.7;

/** Refines the last tick's tree. Only when that is not calm does it try others, and it takes the one of least loss. */
export class Choice {
  readonly #task: DrivingTask;
  readonly #optimiser: TreeOptimiser;
  #former: Candidate | undefined;
  #best!: Candidate;
  /** The best trunk so far, which at the start of a tick is the last tick's. */
  readonly #trunk: Rollout;
  #branches: readonly Branch[] = [];
  #turn = 0;

  constructor(task: DrivingTask, optimiser: TreeOptimiser) {
    this.#task = task;
    this.#optimiser = optimiser;
    this.#trunk = optimiser.newRollout();
  }

  /** For what the optimiser has observed, `elapsed` seconds after the last choice. */
  make(elapsed: number): { trunk: Rollout; branches: readonly Branch[]; harm: number } {
    const optimiser = this.#optimiser;
    const { ordinary } = optimiser;
    const former = this.#former;
    const lane = former?.lane ?? this.#task.lane;
    const proposed = optimiser.laneChanges.propose(lane, elapsed);

    const wasAlert = former?.isCalm === false;
    optimiser.aim({ lane, limits: wasAlert ? former.limits : ordinary, smooth: true });
    if (former) optimiser.trunk.follow(this.#trunk, elapsed);
    else optimiser.trunk.steerForLane(UNHURRIED);
    this.#choose(optimiser.solve(wasAlert ? 0 : PLAUSIBLE));

    if (!this.#best.isCalm) {
      // Rivals answer for every future, and for a feared one in full, so the incumbent must too.
      if (optimiser.assumeTheWorst() || !wasAlert) this.#choose(this.#refine(this.#best));
      this.#evade(wasAlert);
    }
    if (
      proposed !== lane &&
      this.#best.lane === lane &&
      this.#best.alarm < TOLERABLE &&
      !optimiser.isOverdue
    ) {
      optimiser.aim({ lane: proposed, limits: ordinary, smooth: true });
      optimiser.trunk.steerForLane(UNHURRIED);
      const merging = optimiser.solve(PLAUSIBLE);
      if (merging.isCalm) this.#choose(merging);
    }
    this.#former = this.#best;
    return { trunk: this.#trunk, branches: this.#branches, harm: this.#best.harm };
  }

  get #inEmergency(): boolean {
    return (this.#former?.strain ?? 0) > 1;
  }

  /** The scene changes little from tick to tick, so after the first the lanes take turns, unless a crash is in sight. */
  #evade(inTurns: boolean): void {
    const optimiser = this.#optimiser;
    const { route, evasive } = optimiser;
    const { lane: aimedAt, limits, strain, alarm } = this.#best;
    const smooth = alarm < TOLERABLE;
    if (!smooth)
      this.#offer(this.#refine({ lane: aimedAt, limits: strain > AT_THE_LIMIT ? evasive : limits, smooth }));

    const isDire = this.#best.harm > DIRE;
    const lanes = route.lanesAround(route.s, route.offset, isDire ? 2 : 1);
    for (const lane of inTurns && !isDire ? [lanes[this.#turn++ % lanes.length]] : lanes) {
      if (Math.abs(lane - lanes[0]) > 1 && this.#best.harm <= DIRE) break;
      if (optimiser.isOverdue || (smooth && lane === aimedAt) || !this.#wins(0, lane)) continue;
      // A goal that has a time leaves none for a detour.
      if (smooth && this.#task.goal?.time && route.laneEnd(lane) < route.laneEnd(aimedAt)) continue;
      // For comfort alone, nobody is cut up. To get away from a follower is more than that.
      const isForComfort = smooth && optimiser.scene.followers.length === 0;
      if (isForComfort && lane !== lanes[0] && !optimiser.laneChanges.admits(lane)) continue;
      this.#attempt(this.#mostPromising(this.#seeds(lane, smooth, lane === lanes[0])));
    }
    // Among guesses that all collide, the hardest braking may look the worst and yet be the one that can be mended.
    if (this.#best.harm > DIRE)
      this.#attempt({ lane: lanes[0], limits: evasive, smooth, accel: -evasive.decel });
  }

  /** An emergency, once begun, is not eased to the ordinary limits at the cost of its margin. */
  #seeds(lane: number, smooth: boolean, mayDodge: boolean): Seed[] {
    const { ordinary, evasive, route } = this.#optimiser;
    const toLine = this.#task.road.lanes[lane].width(route.s) / 2;
    const seeds: Seed[] = [];
    const add = (limits: ControlLimits, accels: readonly (number | undefined)[], aside = 0): void => {
      for (const accel of accels) seeds.push({ lane, limits, smooth, accel, aside });
    };
    if (smooth || !this.#inEmergency) add(ordinary, [undefined, -ordinary.decel, 0, ordinary.accel]);
    if (smooth) return seeds;
    add(evasive, [undefined, -evasive.decel, -evasive.decel / 2, 0, evasive.accel]);
    for (const aside of mayDodge ? [toLine, -toLine] : [])
      add(evasive, [-evasive.decel, evasive.accel], aside);
    return seeds;
  }

  #mostPromising(seeds: readonly Seed[]): Seed {
    const optimiser = this.#optimiser;
    let [best, least] = [seeds[0], Number.POSITIVE_INFINITY];
    for (const [index, seed] of seeds.entries()) {
      if (seed.limits !== seeds[index - 1]?.limits) optimiser.aim(seed);
      optimiser.trunk.steerForLane(BRISK, seed.accel, seed.aside);
      const loss = optimiser.appraise();
      if (loss < least - TOLERABLE) [best, least] = [seed, loss];
    }
    return best;
  }

  /** Deep inside an obstacle the barriers mislead the solver, so there the guess itself stays on offer. */
  #attempt(seed: Seed): void {
    const optimiser = this.#optimiser;
    optimiser.aim(seed);
    for (const iterations of [FIRST_LOOK, 0]) {
      optimiser.trunk.steerForLane(BRISK, seed.accel, seed.aside);
      if (iterations > 0) optimiser.solveTrunk(iterations);
      // Branches can only add to the loss.
      const loss = optimiser.appraise();
      if (this.#wins(loss, seed.lane)) this.#offer(optimiser.solve(0, iterations / 2));
      if (loss < 2 * DIRE) return;
    }
  }

  /** Solves again from the best trunk so far. */
  #refine(manoeuvre: Manoeuvre): Candidate {
    this.#optimiser.aim(manoeuvre);
    this.#optimiser.trunk.follow(this.#trunk, 0);
    return this.#optimiser.solve(0, FIRST_LOOK);
  }

  #offer(candidate: Candidate): void {
    if (this.#wins(candidate.loss, candidate.lane, candidate.strain)) this.#choose(candidate);
  }

  #wins(loss: number, lane: number, strain = 0): boolean {
    const best = this.#best;
    const former = this.#former ?? best;
    // An emergency that has only just been thought of has no claim to be kept.
    const isNewEmergency = best.limits !== this.#optimiser.ordinary && best.limits !== former.limits;
    const isDire = best.harm > DIRE && this.#former && former.harm > DIRE;
    const margin = isDire ? DIRE_MARGIN : isNewEmergency ? 1 : MARGIN;
    return (
      loss + this.#reluctance(lane, strain) < margin * (best.loss + this.#reluctance(best.lane, best.strain))
    );
  }

  #reluctance(lane: number, strain: number): number {
    return (
      PER_LANE_FROM_HOME * Math.abs(lane - this.#optimiser.route.home) +
      (lane === (this.#former?.lane ?? this.#task.lane) ? 0 : CHANGE_OF_MIND) +
      (strain > 1 && !this.#inEmergency ? ENTERING_AN_EMERGENCY : 0)
    );
  }

  /** `candidate` is the optimiser's latest. */
  #choose(candidate: Candidate): void {
    this.#best = candidate;
    this.#branches = this.#optimiser.branches;
    this.#trunk.copy(this.#optimiser.trunk.rollout);
  }
}
