import type { Size } from '../../geometry/box.js';
import type { CollisionPolygon } from '../../geometry/collision-polygon.js';
import { place, polygonFor, reachAcross, reachAlong } from '../encounter.js';
import type { Obstacle } from '../obstacle.js';
import type { Rollout } from '../solver/rollout.js';
import type { Barrier } from './barrier.js';
import type { CostTerm } from './cost-term.js';

// The unscented transform in two dimensions with κ = 1: the mean, and ±√3 along each column of √Σ.
const SPREAD = Math.sqrt(3);
const SIGMA_FIRST = Float64Array.of(0, SPREAD, -SPREAD, 0, 0);
const SIGMA_SECOND = Float64Array.of(0, 0, 0, SPREAD, -SPREAD);
const SIGMA_WEIGHT = Float64Array.of(1 / 3, 1 / 6, 1 / 6, 1 / 6, 1 / 6);

export interface ObstacleCostOptions {
  readonly ego: Size;
  readonly dt: number;
  readonly minDistance: number;
  readonly barrier: Barrier;
  /** MRR, the barrier's expectation (eq. 31), in place of MDR, the barrier at the mean (eq. 26). */
  readonly expected: boolean;
  /** Keeps the g_xx term of eq. 13, which round a vertex makes the Hessian indefinite. */
  readonly exactHessian: boolean;
}

/**
 * The barrier on the distance to each obstacle. The derivatives are those of the sum over sigma points,
 * not eq. 32's: they need no Σ⁻¹, so MRR turns into MDR as Σ goes to zero.
 */
export class ObstacleCost implements CostTerm {
  readonly #obstacles: readonly Obstacle[];
  readonly #options: ObstacleCostOptions;
  readonly #polygon: CollisionPolygon;

  constructor(obstacles: readonly Obstacle[], options: ObstacleCostOptions) {
    this.#obstacles = obstacles;
    this.#options = options;
    this.#polygon = polygonFor(options.ego);
  }

  addTo(rollout: Rollout): void {
    const obstacles = this.#obstacles;
    const { dt, minDistance, barrier, expected } = this.#options;
    const polygon = this.#polygon;
    const reach = minDistance + barrier.reach;
    const spread = expected ? SPREAD : 0;
    for (let j = 0; j < obstacles.length; j++) {
      const obstacle = obstacles[j];
      const sweep = (dt / 2) * (1 - 1 / obstacle.samples);
      for (let k = Math.max(1, obstacle.first); k <= obstacle.last; k++) {
        place(polygon, rollout, obstacle, k);
        const vx = rollout.speed[k] * rollout.cos[k] - obstacle.vx[k];
        const vy = rollout.speed[k] * rollout.sin[k] - obstacle.vy[k];
        const mixed = Math.abs(obstacle.spreadMixed[k]);
        const slackAcross =
          spread * Math.max(obstacle.spreadAcross[k], mixed) +
          sweep * Math.abs(vy * obstacle.cos[k] - vx * obstacle.sin[k]);
        if (Math.abs(polygon.y) - reachAcross(polygon) - slackAcross > reach) continue;
        const slackAlong =
          spread * Math.max(obstacle.spreadAlong[k], mixed) +
          sweep * Math.abs(vx * obstacle.cos[k] + vy * obstacle.sin[k]);
        if (Math.abs(polygon.x) - reachAlong(polygon) - slackAlong > reach) continue;
        this.#addStep(rollout, obstacle, k);
      }
    }
  }

  /** Samples the half step before and after state k, with both bodies moving straight on. */
  #addStep(rollout: Rollout, obstacle: Obstacle, k: number): void {
    const { dt, minDistance, barrier, expected, exactHessian } = this.#options;
    const { expansion } = rollout;
    const { samples } = obstacle;
    const polygon = this.#polygon;
    const { x, y } = polygon;
    const cos = obstacle.cos[k];
    const sin = obstacle.sin[k];
    const speed = rollout.speed[k];
    const vx = speed * polygon.cos - (obstacle.vx[k] * cos + obstacle.vy[k] * sin);
    const vy = speed * polygon.sin - (obstacle.vy[k] * cos - obstacle.vx[k] * sin);
    const points = expected ? SIGMA_WEIGHT.length : 1;
    const along = obstacle.spreadAlong[k];
    const mixed = obstacle.spreadMixed[k];
    const across = obstacle.spreadAcross[k];

    for (let sample = 0; sample < samples; sample++) {
      const time = ((sample + 0.5) / samples - 0.5) * dt;
      for (let point = 0; point < points; point++) {
        polygon.x = x + vx * time + SIGMA_FIRST[point] * along + SIGMA_SECOND[point] * mixed;
        polygon.y = y + vy * time + SIGMA_FIRST[point] * mixed + SIGMA_SECOND[point] * across;
        polygon.measure();
        const { distance, normalX, normalY } = polygon;
        if (minDistance - distance < -barrier.reach) continue;
        barrier.evaluate(minDistance - distance);
        const weight = (expected ? SIGMA_WEIGHT[point] : 1) / samples;
        const slope = -weight * barrier.slope;
        const curvature = weight * barrier.curvature;

        const byX = normalX * cos - normalY * sin;
        const byY = normalX * sin + normalY * cos;
        const bySpeed = time * (normalX * polygon.cos + normalY * polygon.sin);
        const byHeading = polygon.turn + time * speed * (normalY * polygon.cos - normalX * polygon.sin);
        rollout.cost += weight * barrier.value;
        expansion.addPoseTerm(k, slope, curvature, byX, byY, byHeading);
        expansion.v[k] += slope * bySpeed;
        expansion.xv[k] += curvature * bySpeed * byX;
        expansion.yv[k] += curvature * bySpeed * byY;
        expansion.vv[k] += curvature * bySpeed * bySpeed;
        expansion.vh[k] += curvature * bySpeed * byHeading;
        if (exactHessian && polygon.atVertex) expansion.addPoseTerm(k, 0, slope / distance, -byY, byX, 0);
      }
    }
  }
}
