import { clamp } from '../math/scalar.js';

export interface ObserverTuning {
  /** The response at which an error is blamed equally on the gain and on the offset. */
  readonly scale: number;
  /** Time constant in which a steady error is taken up, s. */
  readonly settling: number;
  readonly maxOffset: number;
}

const MIN_GAIN = 0.6;
const MAX_GAIN = 1.6;
/** Standard deviation of the gain before anything is measured, and of the offset in units of `scale`. */
const PRIOR = 0.2;
/** Standard deviation of one measurement, as a share of the response. */
const SCATTER = 0.05;
/** Standard deviation of the profile's lags, s. While a response changes, it may just be early or late. */
const TIMING = 0.03;

/**
 * Learns what the profile gets wrong, as `measured = gain·expected + offset`, by a Kalman filter. It is
 * given what was really commanded, so a saturated pedal does not wind it up; its bounds do the same for
 * saturated tyres.
 */
export class ResponseObserver {
  #gain = 1;
  /** In units of `scale`. */
  #offset = 0;
  #gainVariance = PRIOR ** 2;
  #offsetVariance = PRIOR ** 2;
  #covariance = 0;
  #previous: number | undefined;
  readonly #tuning: ObserverTuning;
  readonly #dt: number;

  constructor(tuning: ObserverTuning, dt: number) {
    this.#tuning = tuning;
    this.#dt = dt;
  }

  /** What to ask of the profile, for the car to give `response`. */
  compensate(response: number): number {
    return (response - this.#offset * this.#tuning.scale) / this.#gain;
  }

  /** Takes the means over one tick. */
  update(expected: number, measured: number): void {
    const { scale, settling, maxOffset } = this.#tuning;
    const input = expected / scale;
    const rate = (input - (this.#previous ?? input)) / this.#dt;
    this.#previous = input;

    // Gain and offset drift; the variances relax to the prior, so they stay bounded when nothing excites them.
    const drift = ((SCATTER * this.#dt) / (settling * PRIOR)) ** 2;
    this.#gainVariance += drift * (PRIOR ** 2 - this.#gainVariance);
    this.#offsetVariance += drift * (PRIOR ** 2 - this.#offsetVariance);
    this.#covariance -= drift * this.#covariance;

    const gainLink = this.#gainVariance * input + this.#covariance;
    const offsetLink = this.#covariance * input + this.#offsetVariance;
    const noise = SCATTER ** 2 * (1 + input ** 2) + (TIMING * rate) ** 2;
    const variance = gainLink * input + offsetLink + noise;
    const surprise = (measured / scale - this.#gain * input - this.#offset) / variance;
    this.#gain = clamp(this.#gain + gainLink * surprise, MIN_GAIN, MAX_GAIN);
    this.#offset = clamp(this.#offset + offsetLink * surprise, -maxOffset / scale, maxOffset / scale);
    this.#gainVariance -= gainLink ** 2 / variance;
    this.#offsetVariance -= offsetLink ** 2 / variance;
    this.#covariance -= (gainLink * offsetLink) / variance;
  }
}
