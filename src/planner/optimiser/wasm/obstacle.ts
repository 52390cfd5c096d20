import type { Size } from '../../../geometry/box.js';
import { clamp, norm } from '../../../math/scalar.js';
import type { Forecast } from '../../../prediction/prediction.js';
import { ObstacleColumns } from './bindings.generated.js';
import type { Kernel } from './instance.js';

const SAMPLE_SPACING = 1.5; // m of relative motion between two samples of the barrier
const MOST_SAMPLES = 9;

/** A forecast in the form that the solver's inner loops read. Loaded anew on each tick. */
export class Obstacle extends ObstacleColumns {
  halfLength = 0;
  halfWidth = 0;
  /** The ego can come near only from step `first` to step `last`. */
  first = 0;
  last = 0;
  /** How often per step the barrier is sampled, so that a fast pass cannot slip between two samples. */
  samples = 1;
  /** By how much less than the least distance it may be passed, m. */
  relief = 0;

  readonly #kernel: Kernel;

  constructor(kernel: Kernel, steps: number) {
    super(kernel, kernel.exports.newObstacle(), steps + 1);
    this.#kernel = kernel;
  }

  /** The covariance stops growing at step `settled`. */
  load(prediction: Forecast, size: Size, dt: number, settled: number): void {
    const { x, y, heading } = prediction;
    const steps = this.x.length - 1;
    this.halfLength = size.length / 2;
    this.halfWidth = size.width / 2;
    this.first = 0;
    this.last = steps;
    this.samples = 1;
    this.relief = 0;
    let widestSquared = 0;
    let topSquared = 0;
    for (let k = 0; k <= steps; k++) {
      const before = Math.max(k - 1, 0);
      const after = Math.min(k + 1, steps);
      const turned = k === 0 || heading[k] !== heading[before];
      this.x[k] = x[k];
      this.y[k] = y[k];
      this.cos[k] = turned ? Math.cos(heading[k]) : this.cos[before];
      this.sin[k] = turned ? Math.sin(heading[k]) : this.sin[before];
      this.vx[k] = (x[after] - x[before]) / ((after - before) * dt);
      this.vy[k] = (y[after] - y[before]) / ((after - before) * dt);
      topSquared = Math.max(topSquared, this.vx[k] * this.vx[k] + this.vy[k] * this.vy[k]);
      if (k <= settled) {
        this.#loadSpread(prediction, k);
        widestSquared = Math.max(widestSquared, prediction.varianceX[k] + prediction.varianceY[k]);
      } else {
        this.spreadAlong[k] = this.spreadAlong[before];
        this.spreadMixed[k] = this.spreadMixed[before];
        this.spreadAcross[k] = this.spreadAcross[before];
      }
    }
    this.#kernel.exports.boundObstacle(
      this.address,
      this.halfLength,
      this.halfWidth,
      Math.sqrt(topSquared),
      Math.sqrt(widestSquared),
    );
  }

  /** Chooses `samples` for an ego that moves at (vx, vy). */
  sampleAgainst(vx: number, vy: number, dt: number): void {
    const closingAt = (k: number): number => norm(vx - this.vx[k], vy - this.vy[k]);
    const closing = Math.max(closingAt(this.first), closingAt(Math.round((this.first + this.last) / 2)));
    this.samples = clamp(Math.ceil((closing * dt) / SAMPLE_SPACING - 1e-6), 1, MOST_SAMPLES);
  }

  #loadSpread(prediction: Forecast, k: number): void {
    const cos = this.cos[k];
    const sin = this.sin[k];
    const xx = prediction.varianceX[k];
    const xy = prediction.covarianceXY[k];
    const yy = prediction.varianceY[k];
    const along = xx * cos * cos + 2 * xy * cos * sin + yy * sin * sin;
    const mixed = (yy - xx) * cos * sin + xy * (cos * cos - sin * sin);
    // √Σ = (Σ + √det·I) / √(trace + 2√det)
    const rootDeterminant = Math.sqrt(Math.max(0, xx * yy - xy * xy));
    const scale = xx + yy > 0 ? 1 / Math.sqrt(xx + yy + 2 * rootDeterminant) : 0;
    this.spreadAlong[k] = (along + rootDeterminant) * scale;
    this.spreadMixed[k] = mixed * scale;
    this.spreadAcross[k] = (xx + yy - along + rootDeterminant) * scale;
  }
}
