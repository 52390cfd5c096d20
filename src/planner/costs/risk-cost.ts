import type { Size } from '../../geometry/box.js';
import type { CollisionPolygon } from '../../geometry/collision-polygon.js';
import { place, polygonFor } from '../encounter.js';
import type { Obstacle } from '../obstacle.js';
import { SLOTS } from '../solver/expansion.js';
import type { Rollout } from '../solver/rollout.js';
import type { Barrier } from './barrier.js';
import { ConeProbability } from './cone-probability.js';
import type { CostTerm } from './cost-term.js';

const { XX, XY, YY, ROW } = SLOTS;

const NEGLIGIBLE_SIGMAS = 6;

/** Eq. 29: a barrier that holds the collision probability under a limit. */
export class RiskCost implements CostTerm {
  readonly #obstacles: readonly Obstacle[];
  readonly #limit: number;
  readonly #barrier: Barrier;
  /** The barrier at probability zero. Taken off, so that a far obstacle costs nothing. */
  readonly #floor: number;
  readonly #polygon: CollisionPolygon;
  readonly #cone = new ConeProbability();

  constructor(obstacles: readonly Obstacle[], ego: Size, limit: number, barrier: Barrier) {
    this.#obstacles = obstacles;
    this.#limit = limit;
    this.#barrier = barrier;
    this.#polygon = polygonFor(ego);
    barrier.evaluate(-limit);
    this.#floor = barrier.value;
  }

  addTo(rollout: Rollout): void {
    const { expansion } = rollout;
    const barrier = this.#barrier;
    const cone = this.#cone;
    for (const obstacle of this.#obstacles) {
      for (let k = Math.max(1, obstacle.first); k <= obstacle.last; k++) {
        if (!this.#measure(rollout, obstacle, k)) continue;
        barrier.evaluate(cone.value - this.#limit);
        const { slope } = barrier;
        const cos = obstacle.cos[k];
        const sin = obstacle.sin[k];
        rollout.cost += barrier.value - this.#floor;
        const byX = cone.x * cos - cone.y * sin;
        const byY = cone.x * sin + cone.y * cos;
        rollout.addPoseTerm(k, slope, barrier.curvature, byX, byY, cone.heading);
        const row = k * ROW;
        expansion[row + XX] += slope * (cone.xx * cos * cos - 2 * cone.xy * cos * sin + cone.yy * sin * sin);
        expansion[row + XY] += slope * ((cone.xx - cone.yy) * cos * sin + cone.xy * (cos * cos - sin * sin));
        expansion[row + YY] += slope * (cone.xx * sin * sin + 2 * cone.xy * cos * sin + cone.yy * cos * cos);
      }
    }
  }

  /** The greatest probability at any step after the start. */
  greatest(rollout: Rollout): number {
    let greatest = 0;
    for (const obstacle of this.#obstacles) {
      for (let k = Math.max(1, obstacle.first); k <= obstacle.last; k++) {
        if (this.#measure(rollout, obstacle, k)) greatest = Math.max(greatest, this.#cone.value);
      }
    }
    return greatest;
  }

  /** False where the probability is negligible and was not computed. */
  #measure(rollout: Rollout, obstacle: Obstacle, k: number): boolean {
    const polygon = this.#polygon;
    place(polygon, rollout, obstacle, k);
    polygon.measure();
    // The polygon lies behind the line through its nearest point, so the spread across that line decides.
    const first = polygon.normalX * obstacle.spreadAlong[k] + polygon.normalY * obstacle.spreadMixed[k];
    const second = polygon.normalX * obstacle.spreadMixed[k] + polygon.normalY * obstacle.spreadAcross[k];
    if (polygon.distance > NEGLIGIBLE_SIGMAS * Math.sqrt(first * first + second * second)) return false;
    this.#cone.evaluate(polygon, obstacle, k);
    return true;
  }
}
