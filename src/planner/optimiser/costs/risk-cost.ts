import type { Size } from '../../../geometry/box.js';
import { CollisionPolygon } from '../../../geometry/collision-polygon.js';
import { ConeProbability } from '../../../geometry/cone-probability.js';
import type { Barrier } from '../../../math/barrier.js';
import { SLOTS } from '../wasm/bindings.generated.js';
import type { Obstacle } from '../wasm/obstacle.js';
import type { Rollout } from '../wasm/rollout.js';
import type { CostTerm } from './cost-terms.js';

const { XX, XY, YY, ROW } = SLOTS;

/** Eq. 29: a barrier that holds the collision probability under a limit. */
export class RiskCost implements CostTerm {
  readonly #obstacles: readonly Obstacle[];
  readonly #limit: number;
  readonly #barrier: Barrier;
  /** The barrier at probability zero. Taken off, so that a far obstacle costs nothing. */
  readonly #floor: number;
  readonly #polygon = new CollisionPolygon();
  readonly #cone = new ConeProbability();

  constructor(obstacles: readonly Obstacle[], ego: Size, limit: number, barrier: Barrier) {
    this.#obstacles = obstacles;
    this.#limit = limit;
    this.#barrier = barrier;
    this.#polygon.egoHalfLength = ego.length / 2;
    this.#polygon.egoHalfWidth = ego.width / 2;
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

  /** False where the probability is negligible and was not computed. */
  #measure(rollout: Rollout, obstacle: Obstacle, k: number): boolean {
    const polygon = this.#polygon;
    const dx = rollout.x[k] - obstacle.x[k];
    const dy = rollout.y[k] - obstacle.y[k];
    polygon.halfLength = obstacle.halfLength;
    polygon.halfWidth = obstacle.halfWidth;
    const body = rollout.heading[k] - rollout.slip[k];
    polygon.place(dx, dy, Math.cos(body), Math.sin(body), obstacle.cos[k], obstacle.sin[k]);
    polygon.measure();
    const along = obstacle.spreadAlong[k];
    const mixed = obstacle.spreadMixed[k];
    const across = obstacle.spreadAcross[k];
    const shared = mixed * mixed;
    return this.#cone.evaluate(
      polygon,
      along * along + shared,
      mixed * (along + across),
      across * across + shared,
    );
  }
}
