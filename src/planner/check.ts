import type { Size } from '../geometry/box.js';
import type { CollisionPolygon } from '../geometry/collision-polygon.js';
import { clamp, lerp, norm } from '../math/scalar.js';
import type { Profile } from './corridor.js';
import type { RiskCost } from './costs/risk-cost.js';
import type { DrivingTask, PlanStatus } from './driver.js';
import { place, polygonFor } from './encounter.js';
import type { Obstacle } from './obstacle.js';
import type { ControlLimits } from './solver/control-limits.js';
import type { Rollout } from './solver/rollout.js';

export interface Assessment {
  readonly status: Exclude<PlanStatus, 'unchecked'>;
  /** How far the least gap, between steps too, falls short of a safe one, m. */
  readonly shortfall: number;
  /** Relative speed at the first predicted contact; undefined without one. */
  readonly impactSpeed: number | undefined;
  /** How far a corner goes past an edge, m. */
  readonly excursion: number;
  readonly peakDecel: number;
}

/** A barrier is soft, so a plan counts as safe at this share of `limits.minDistance`. */
const SAFE_SHARE = 0.9;
const CHECK_SPACING = 0.25; // m of relative motion between checks
const MOST_CHECKS = 64;
const TOLERANCE = 1e-6;

/** How far the corner furthest out at step k lies beyond two borders; negative between them. */
export function overhang(rollout: Rollout, k: number, size: Size, right: Profile, left: Profile): number {
  const cos = rollout.cos[k] * rollout.roadCos[k] + rollout.sin[k] * rollout.roadSin[k];
  const sin = rollout.sin[k] * rollout.roadCos[k] - rollout.cos[k] * rollout.roadSin[k];
  const reach = (size.length * Math.abs(sin) + size.width * Math.abs(cos)) / 2;
  const offset = rollout.offset[k] - (rollout.curvature[k] * size.length * size.length) / 8;
  return reach + Math.max(offset - left.at(rollout.s[k]), right.at(rollout.s[k]) - offset);
}

/** Judges a plan by the hard constraints alone, whatever the solver made of their barriers. */
export class PlanCheck {
  readonly #task: DrivingTask;
  readonly #limits: ControlLimits;
  readonly #obstacles: readonly Obstacle[];
  readonly #risk: RiskCost | undefined;
  readonly #before: CollisionPolygon;
  readonly #after: CollisionPolygon;
  readonly #between: CollisionPolygon;
  #clearance = 0;
  #contactStep = 0;
  #impactSpeed: number | undefined;

  constructor(task: DrivingTask, limits: ControlLimits, obstacles: readonly Obstacle[], risk?: RiskCost) {
    this.#task = task;
    this.#limits = limits;
    this.#obstacles = obstacles;
    this.#risk = risk;
    this.#before = polygonFor(task.size);
    this.#after = polygonFor(task.size);
    this.#between = polygonFor(task.size);
  }

  assess(rollout: Rollout, right: Profile, left: Profile): Assessment {
    const { size, settings } = this.#task;
    const limits = this.#limits;
    const safeGap = SAFE_SHARE * settings.limits.minDistance;
    this.#clearance = safeGap;
    this.#contactStep = Number.POSITIVE_INFINITY;
    this.#impactSpeed = undefined;
    for (const obstacle of this.#obstacles) {
      const last = Math.min(obstacle.last, rollout.steps - 1);
      for (let k = Math.max(0, obstacle.first - 1); k <= last; k++) this.#checkStep(rollout, obstacle, k);
    }

    // A car that is over the edge already is judged by whether it goes further.
    const allowed = Math.max(0, overhang(rollout, 0, size, right, left));
    let excursion = 0;
    let peakDecel = 0;
    let excess = 0;
    for (let k = 0; k < rollout.steps; k++) {
      excursion = Math.max(excursion, overhang(rollout, k + 1, size, right, left) - allowed);
      peakDecel = Math.max(peakDecel, -rollout.accel[k]);
      const overTurn = Math.abs(rollout.yawRate[k]) - limits.yawRateAt(rollout.speed[k]);
      excess = Math.max(excess, rollout.accel[k] - limits.accel, peakDecel - limits.decel, overTurn);
    }

    const impactSpeed = this.#impactSpeed;
    const shortfall = safeGap - this.#clearance;
    const risky = this.#risk !== undefined && this.#risk.greatest(rollout) > settings.limits.risk;
    let status: Assessment['status'] = 'safe';
    if (shortfall > 0 || risky) status = 'tight';
    if (excess > TOLERANCE) status = 'emergency';
    // Written so that a NaN anywhere in the plan fails.
    if (impactSpeed !== undefined || !(excursion <= TOLERANCE && excess >= 0)) status = 'unsafe';
    return { status, shortfall, impactSpeed, excursion, peakDecel };
  }

  /** From step k to step k + 1. */
  #checkStep(rollout: Rollout, obstacle: Obstacle, k: number): void {
    const before = this.#before;
    const after = this.#after;
    const between = this.#between;
    place(before, rollout, obstacle, k);
    place(after, rollout, obstacle, k + 1);
    const enough = Math.max(0, this.#clearance);
    const beside = Math.min(
      Math.abs(before.y) - before.reachAcross(),
      Math.abs(after.y) - after.reachAcross(),
    );
    if (before.y * after.y > 0 && beside > enough) return;
    const apart = Math.min(Math.abs(before.x) - before.reachAlong(), Math.abs(after.x) - after.reachAlong());
    if (before.x * after.x > 0 && apart > enough) return;

    const moved = norm(after.x - before.x, after.y - before.y);
    const checks = clamp(Math.ceil(moved / CHECK_SPACING), 1, MOST_CHECKS);
    between.halfLength = before.halfLength;
    between.halfWidth = before.halfWidth;
    for (let check = 1; check <= checks; check++) {
      const fraction = check / checks;
      between.x = lerp(before.x, after.x, fraction);
      between.y = lerp(before.y, after.y, fraction);
      between.cos = lerp(before.cos, after.cos, fraction);
      between.sin = lerp(before.sin, after.sin, fraction);
      between.measure();
      this.#clearance = Math.min(this.#clearance, between.distance);
      if (between.distance <= 0 && k + fraction < this.#contactStep) {
        const speed = lerp(rollout.speed[k], rollout.speed[k + 1], fraction);
        this.#contactStep = k + fraction;
        this.#impactSpeed = norm(
          speed * rollout.cos[k] - lerp(obstacle.vx[k], obstacle.vx[k + 1], fraction),
          speed * rollout.sin[k] - lerp(obstacle.vy[k], obstacle.vy[k + 1], fraction),
        );
      }
    }
  }
}
