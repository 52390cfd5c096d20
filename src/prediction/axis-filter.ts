export interface AxisNoise {
  /** Spectral density of the jerk, m²/s⁵. */
  readonly jerk: number;
  /** Variances of the two measurements. */
  readonly position: number;
  readonly velocity: number;
  /** Variance of the acceleration before anything is known. */
  readonly initialAccel: number;
}

/** A Kalman filter for position p, velocity v and acceleration a along one axis, driven by white jerk. */
export class AxisFilter {
  p = Number.NaN;
  v = Number.NaN;
  a = 0;
  /** The covariance's upper triangle. */
  pp = 0;
  pv = 0;
  pa = 0;
  vv = 0;
  va = 0;
  aa = 0;
  readonly #noise: AxisNoise;

  constructor(position: number, velocity: number, noise: AxisNoise) {
    this.#noise = noise;
    this.p = position;
    this.v = velocity;
    this.pp = noise.position;
    this.vv = noise.velocity;
    this.aa = noise.initialAccel;
  }

  /** Variance of the extrapolation p + v·t + a·t²/2 that stems from the estimate alone. */
  varianceAfter(t: number): number {
    const half = (t * t) / 2;
    return (
      this.pp +
      2 * (t * this.pv + half * this.pa + t * half * this.va) +
      t * t * this.vv +
      half * half * this.aa
    );
  }

  /** Roughly how many seconds the estimate of the acceleration trails the truth. */
  get accelLag(): number {
    return this.aa / this.#noise.jerk;
  }

  predict(dt: number): void {
    const { pv, pa, vv, va, aa } = this;
    const half = (dt * dt) / 2;
    const q = this.#noise.jerk * dt;
    const nextPa = pa + dt * va + half * aa;
    this.p += this.v * dt + this.a * half;
    this.v += this.a * dt;
    this.pp = this.varianceAfter(dt) + (q * half * half) / 5;
    this.pv = pv + dt * vv + half * va + dt * nextPa + (q * half * dt) / 4;
    this.pa = nextPa + (q * half) / 3;
    this.vv = vv + 2 * dt * va + dt * dt * aa + (q * dt * dt) / 3;
    this.va = va + dt * aa + (q * dt) / 2;
    this.aa = aa + q;
  }

  /** The two measurements have independent errors, so they are taken one after the other. */
  correct(position: number, velocity: number): void {
    this.#absorb(position - this.p, this.pp + this.#noise.position, this.pp, this.pv, this.pa);
    this.correctVelocity(velocity, this.#noise.velocity);
  }

  correctVelocity(velocity: number, variance: number): void {
    this.#absorb(velocity - this.v, this.vv + variance, this.pv, this.vv, this.va);
  }

  /** (p, v, a) is the covariance's column for the measured quantity. */
  #absorb(innovation: number, variance: number, p: number, v: number, a: number): void {
    this.p += (p * innovation) / variance;
    this.v += (v * innovation) / variance;
    this.a += (a * innovation) / variance;
    this.pp -= (p * p) / variance;
    this.pv -= (p * v) / variance;
    this.pa -= (p * a) / variance;
    this.vv -= (v * v) / variance;
    this.va -= (v * a) / variance;
    this.aa -= (a * a) / variance;
  }
}

/** An estimate, shrunk towards zero where it does not stand out from its own noise. */
export function significant(value: number, variance: number): number {
  return (value * value * value) / (value * value + variance);
}
