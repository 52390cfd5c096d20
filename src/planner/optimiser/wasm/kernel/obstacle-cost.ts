import { CollisionPolygon } from '../../../../geometry/collision-polygon.js';
import { Barrier } from '../../../../math/barrier.js';
import { norm } from '../../../../math/scalar.js';
import { Obstacle, Rollout } from './layout.js';

// The unscented transform in two dimensions with κ = 1: the mean, and ±√3 along each column of √Σ.
const SPREAD: f64 = Math.sqrt(3);
const SIGMA_FIRST: StaticArray<f64> = [0, SPREAD, -SPREAD, 0, 0];
const SIGMA_SECOND: StaticArray<f64> = [0, 0, 0, SPREAD, -SPREAD];
const SIGMA_WEIGHT: StaticArray<f64> = [1 / 3, 1 / 6, 1 / 6, 1 / 6, 1 / 6];

/** In an overlap deeper than this, the whole relative speed counts, and not only that along the gap. */
const GRAZE: f64 = 0.15; // m

/**
 * The barrier on the distance to each obstacle. The derivatives are those of the sum over sigma points,
 * not eq. 32's: they need no Σ⁻¹, so MRR turns into MDR as Σ goes to zero.
 */
export class ObstacleCost {
  private readonly polygon: CollisionPolygon = new CollisionPolygon();
  private readonly egoRadius: f64;
  /** The distance beyond which the barrier is zero. */
  private readonly reach: f64;
  // Of the present obstacle. As locals, V8 would compute these anew inside the loops that use them.
  private wanted: f64 = 0;
  /** The share of a step that each sample stands for. */
  private share: f64 = 0;
  /** The time from the middle of a step to its outermost samples. */
  private sweep: f64 = 0;
  /** Centres further apart than this cost nothing, if the ego stands still. */
  private radius: f64 = 0;
  /** Of the ego's course at the present step, in the obstacle's axes. */
  private courseCos: f64 = 0;
  private courseSin: f64 = 0;

  constructor(
    egoHalfLength: f64,
    egoHalfWidth: f64,
    private readonly dt: f64,
    private readonly minDistance: f64,
    private readonly barrier: Barrier,
    private readonly expected: bool,
    private readonly exactHessian: bool,
  ) {
    this.egoRadius = norm(egoHalfLength, egoHalfWidth);
    this.reach = minDistance + barrier.reach;
    this.polygon.egoHalfLength = egoHalfLength;
    this.polygon.egoHalfWidth = egoHalfWidth;
  }

  /** Over steps `first` to `last`, with `samples` in each, and the least distance less `relief`. */
  expand(rollout: Rollout, obstacle: Obstacle, first: i32, last: i32, samples: i32, relief: f64): f64 {
    const polygon = this.polygon;
    polygon.halfLength = obstacle.halfLength;
    polygon.halfWidth = obstacle.halfWidth;
    const reach = this.reach;
    const spread = this.expected ? SPREAD : 0;
    const bodies = this.egoRadius + norm(obstacle.halfLength, obstacle.halfWidth);
    this.wanted = this.minDistance - relief;
    this.share = 1 / f64(samples);
    this.sweep = (this.dt / 2) * (1 - this.share);
    this.radius = bodies + reach + spread * obstacle.widestSpread + this.sweep * obstacle.topSpeed;
    let cost: f64 = 0;
    for (let k = max(rollout.firstCosted, first); k <= last; k++) {
      // Circles cull most steps; boxes then cull the neighbouring lanes.
      const dx = rollout.x[k] - obstacle.x[k];
      const dy = rollout.y[k] - obstacle.y[k];
      const speed = rollout.speed[k];
      const apart = this.radius + this.sweep * Math.abs(speed);
      if (dx * dx + dy * dy > apart * apart) continue;
      const cos = obstacle.cos[k];
      const sin = obstacle.sin[k];
      polygon.place(dx, dy, rollout.bodyCos(k), rollout.bodySin(k), cos, sin);
      this.courseCos = rollout.cos[k] * cos + rollout.sin[k] * sin;
      this.courseSin = rollout.sin[k] * cos - rollout.cos[k] * sin;
      const vx = speed * this.courseCos - (obstacle.vx[k] * cos + obstacle.vy[k] * sin);
      const vy = speed * this.courseSin - (obstacle.vy[k] * cos - obstacle.vx[k] * sin);
      const mixed = Math.abs(obstacle.spreadMixed[k]);
      const slackAcross = spread * Math.max(obstacle.spreadAcross[k], mixed) + this.sweep * Math.abs(vy);
      if (Math.abs(polygon.y) - polygon.reachAcross() - slackAcross > reach) continue;
      const slackAlong = spread * Math.max(obstacle.spreadAlong[k], mixed) + this.sweep * Math.abs(vx);
      if (Math.abs(polygon.x) - polygon.reachAlong() - slackAlong > reach) continue;
      cost += this.expandStep(rollout, obstacle, k, samples, vx, vy);
    }
    return cost;
  }

  /** Samples the half step before and after state k, as the ego passes at (vx, vy) in the obstacle's axes. */
  private expandStep(rollout: Rollout, obstacle: Obstacle, k: i32, samples: i32, vx: f64, vy: f64): f64 {
    const dt = this.dt;
    const wanted = this.wanted;
    const barrier = this.barrier;
    const expected = this.expected;
    const exactHessian = this.exactHessian;
    const polygon = this.polygon;
    const x = polygon.x;
    const y = polygon.y;
    const cos = obstacle.cos[k];
    const sin = obstacle.sin[k];
    const speed = rollout.speed[k];
    const points = expected ? SIGMA_WEIGHT.length : 1;
    const along = obstacle.spreadAlong[k];
    const mixed = obstacle.spreadMixed[k];
    const across = obstacle.spreadAcross[k];

    const reach = this.reach;
    const farX = polygon.reachAlong() + reach;
    const farY = polygon.reachAcross() + reach;

    // Sums in the obstacle's axes: p is along it and q across. They are turned and stored once, at the end.
    let cost: f64 = 0;
    let p: f64 = 0;
    let q: f64 = 0;
    let v: f64 = 0;
    let h: f64 = 0;
    let pp: f64 = 0;
    let pq: f64 = 0;
    let pv: f64 = 0;
    let ph: f64 = 0;
    let qq: f64 = 0;
    let qv: f64 = 0;
    let qh: f64 = 0;
    let vv: f64 = 0;
    let vh: f64 = 0;
    let hh: f64 = 0;
    for (let sample = 0; sample < samples; sample++) {
      const time = sample * this.share * dt - this.sweep;
      for (let point = 0; point < points; point++) {
        const px = x + vx * time + SIGMA_FIRST[point] * along + SIGMA_SECOND[point] * mixed;
        const py = y + vy * time + SIGMA_FIRST[point] * mixed + SIGMA_SECOND[point] * across;
        if (Math.abs(px) > farX || Math.abs(py) > farY) continue;
        polygon.x = px;
        polygon.y = py;
        polygon.measure();
        const distance = polygon.distance;
        const normalX = polygon.normalX;
        const normalY = polygon.normalY;
        if (point === 0 && distance < rollout.gap[k]) {
          rollout.gap[k] = distance;
          rollout.closing[k] = distance < -GRAZE ? norm(vx, vy) : Math.abs(vx * normalX + vy * normalY);
        }
        if (distance > wanted + barrier.reach) continue;
        barrier.evaluate(wanted - distance);
        const weight = (expected ? SIGMA_WEIGHT[point] : 1) * this.share;
        const slope = -weight * barrier.slope;
        const curvature = weight * barrier.curvature;
        const bend = exactHessian && polygon.atVertex ? slope / distance : 0;
        const bySpeed = time * (normalX * this.courseCos + normalY * this.courseSin);
        const byHeading = polygon.turn + time * speed * (normalY * this.courseCos - normalX * this.courseSin);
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
    if (cost === 0) return 0;
    const l = rollout.expansionAt(k);
    l.x += p * cos - q * sin;
    l.y += p * sin + q * cos;
    l.v += v;
    l.h += h;
    l.xx += pp * cos * cos - 2 * pq * cos * sin + qq * sin * sin;
    l.xy += (pp - qq) * cos * sin + pq * (cos * cos - sin * sin);
    l.yy += pp * sin * sin + 2 * pq * cos * sin + qq * cos * cos;
    l.xv += pv * cos - qv * sin;
    l.yv += pv * sin + qv * cos;
    l.xh += ph * cos - qh * sin;
    l.yh += ph * sin + qh * cos;
    l.vv += vv;
    l.vh += vh;
    l.hh += hh;
    return cost;
  }
}
