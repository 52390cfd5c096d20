import type { Size } from '../../geometry/box.js';
import type { CollisionPolygon } from '../../geometry/collision-polygon.js';
import { norm } from '../../math/scalar.js';
import { place, polygonFor } from '../encounter.js';
import type { Obstacle } from '../obstacle.js';
import { SLOTS } from '../solver/expansion.js';
import type { Rollout } from '../solver/rollout.js';
import type { Barrier } from './barrier.js';
import type { CostTerm } from './cost-term.js';

const { X, Y, V, H, XX, XY, XV, XH, YY, YV, YH, VV, VH, HH, ROW } = SLOTS;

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
  readonly #egoRadius: number;

  constructor(obstacles: readonly Obstacle[], options: ObstacleCostOptions) {
    this.#obstacles = obstacles;
    this.#options = options;
    this.#egoRadius = norm(options.ego.length, options.ego.width) / 2;
    this.#polygon = polygonFor(options.ego);
  }

  addTo(rollout: Rollout): void {
    const obstacles = this.#obstacles;
    const { dt, minDistance, barrier, expected } = this.#options;
    const polygon = this.#polygon;
    const reach = minDistance + barrier.reach;
    const spread = expected ? SPREAD : 0;
    const { x: egoX, y: egoY, speed: egoSpeed } = rollout;
    for (let j = 0; j < obstacles.length; j++) {
      const obstacle = obstacles[j];
      const sweep = (dt / 2) * (1 - 1 / obstacle.samples);
      const { x, y, last } = obstacle;
      const radius = this.#egoRadius + obstacle.radius + reach + spread * obstacle.widestSpread;
      const sweptRadius = radius + sweep * obstacle.topSpeed;
      for (let k = Math.max(1, obstacle.first); k <= last; k++) {
        // Circles cull most steps; boxes then cull the neighbouring lanes.
        const dx = egoX[k] - x[k];
        const dy = egoY[k] - y[k];
        const apart = sweptRadius + sweep * Math.abs(egoSpeed[k]);
        if (dx * dx + dy * dy > apart * apart) continue;
        place(polygon, rollout, obstacle, k);
        const vx = rollout.speed[k] * rollout.cos[k] - obstacle.vx[k];
        const vy = rollout.speed[k] * rollout.sin[k] - obstacle.vy[k];
        const mixed = Math.abs(obstacle.spreadMixed[k]);
        const slackAcross =
          spread * Math.max(obstacle.spreadAcross[k], mixed) +
          sweep * Math.abs(vy * obstacle.cos[k] - vx * obstacle.sin[k]);
        if (Math.abs(polygon.y) - polygon.reachAcross() - slackAcross > reach) continue;
        const slackAlong =
          spread * Math.max(obstacle.spreadAlong[k], mixed) +
          sweep * Math.abs(vx * obstacle.cos[k] + vy * obstacle.sin[k]);
        if (Math.abs(polygon.x) - polygon.reachAlong() - slackAlong > reach) continue;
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

    const reach = minDistance + barrier.reach;
    const farX = polygon.reachAlong() + reach;
    const farY = polygon.reachAcross() + reach;

    // Sums in the obstacle's axes: p is along it and q across. They are turned and stored once, at the end.
    let cost = 0;
    let p = 0;
    let q = 0;
    let v = 0;
    let h = 0;
    let pp = 0;
    let pq = 0;
    let pv = 0;
    let ph = 0;
    let qq = 0;
    let qv = 0;
    let qh = 0;
    let vv = 0;
    let vh = 0;
    let hh = 0;
    for (let sample = 0; sample < samples; sample++) {
      const time = ((sample + 0.5) / samples - 0.5) * dt;
      for (let point = 0; point < points; point++) {
        const px = x + vx * time + SIGMA_FIRST[point] * along + SIGMA_SECOND[point] * mixed;
        const py = y + vy * time + SIGMA_FIRST[point] * mixed + SIGMA_SECOND[point] * across;
        if (Math.abs(px) > farX || Math.abs(py) > farY) continue;
        polygon.x = px;
        polygon.y = py;
        polygon.measure();
        const { distance, normalX, normalY } = polygon;
        if (distance > reach) continue;
        barrier.evaluate(minDistance - distance);
        const weight = (expected ? SIGMA_WEIGHT[point] : 1) / samples;
        const slope = -weight * barrier.slope;
        const curvature = weight * barrier.curvature;
        const bend = exactHessian && polygon.atVertex ? slope / distance : 0;
        const bySpeed = time * (normalX * polygon.cos + normalY * polygon.sin);
        const byHeading = polygon.turn + time * speed * (normalY * polygon.cos - normalX * polygon.sin);
        cost += weight * barrier.value;
        p += slope * normalX;
        q += slope * normalY;
        v += slope * bySpeed;
        h += slope * byHeading;
        pp += curvature * normalX * normalX + bend * normalY * normalY;
        pq += (curvature - bend) * normalX * normalY;
        qq += curvature * normalY * normalY + bend * normalX * normalX;
        pv += curvature * normalX * bySpeed;
        qv += curvature * normalY * bySpeed;
        ph += curvature * normalX * byHeading;
        qh += curvature * normalY * byHeading;
        vv += curvature * bySpeed * bySpeed;
        vh += curvature * bySpeed * byHeading;
        hh += curvature * byHeading * byHeading;
      }
    }
    if (cost === 0) return;
    rollout.cost += cost;
    const row = k * ROW;
    expansion[row + X] += p * cos - q * sin;
    expansion[row + Y] += p * sin + q * cos;
    expansion[row + V] += v;
    expansion[row + H] += h;
    expansion[row + XX] += pp * cos * cos - 2 * pq * cos * sin + qq * sin * sin;
    expansion[row + XY] += (pp - qq) * cos * sin + pq * (cos * cos - sin * sin);
    expansion[row + YY] += pp * sin * sin + 2 * pq * cos * sin + qq * cos * cos;
    expansion[row + XV] += pv * cos - qv * sin;
    expansion[row + YV] += pv * sin + qv * cos;
    expansion[row + XH] += ph * cos - qh * sin;
    expansion[row + YH] += ph * sin + qh * cos;
    expansion[row + VV] += vv;
    expansion[row + VH] += vh;
    expansion[row + HH] += hh;
  }
}
