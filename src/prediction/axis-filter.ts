/** A report of position and velocity along one axis, with the variances of their independent errors. */
export interface AxisReport {
  readonly position: number;
  readonly velocity: number;
  readonly positionVariance: number;
  readonly velocityVariance: number;
}

/** A Kalman filter for position p, velocity v and acceleration a along one axis, driven by white jerk. */
export class AxisFilter {
  p = Number.NaN;
  v = Number.NaN;
  a = Number.NaN;
  /** The covariance's upper triangle. */
  pp = Number.NaN;
  pv = Number.NaN;
  pa = Number.NaN;
  vv = Number.NaN;
  va = Number.NaN;
  aa = Number.NaN;

  start(report: AxisReport, accelVariance: number): this {
    this.p = report.position;
    this.v = report.velocity;
    this.a = this.pv = this.pa = this.va = 0;
    this.pp = report.positionVariance;
    this.vv = report.velocityVariance;
    this.aa = accelVariance;
    return this;
  }

  /** Becomes the Gaussian with the mean and covariance of a mixture. The weights sum to 1. */
  merge(parts: readonly AxisFilter[], weights: readonly number[]): void {
    let p = 0;
    let v = 0;
    let a = 0;
    for (let i = 0; i < parts.length; i++) {
      p += weights[i] * parts[i].p;
      v += weights[i] * parts[i].v;
      a += weights[i] * parts[i].a;
    }
    this.p = p;
    this.v = v;
    this.a = a;
    this.pp = this.pv = this.pa = this.vv = this.va = this.aa = 0;
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      const weight = weights[i];
      const dp = part.p - p;
      const dv = part.v - v;
      const da = part.a - a;
      this.pp += weight * (part.pp + dp * dp);
      this.pv += weight * (part.pv + dp * dv);
      this.pa += weight * (part.pa + dp * da);
      this.vv += weight * (part.vv + dv * dv);
      this.va += weight * (part.va + dv * da);
      this.aa += weight * (part.aa + da * da);
    }
  }

  /** Scales the velocity and the acceleration. */
  damp(ofVelocity: number, ofAccel: number): void {
    this.v *= ofVelocity;
    this.a *= ofAccel;
    this.pv *= ofVelocity;
    this.pa *= ofAccel;
    this.vv *= ofVelocity * ofVelocity;
    this.va *= ofVelocity * ofAccel;
    this.aa *= ofAccel * ofAccel;
  }

  /** `jerk` is its spectral density, m²/s⁵. */
  predict(dt: number, jerk: number): void {
    const { pv, pa, vv, va, aa } = this;
    const half = (dt * dt) / 2;
    const q = jerk * dt;
    const nextPa = pa + dt * va + half * aa;
    this.p += this.v * dt + this.a * half;
    this.v += this.a * dt;
    this.pp += 2 * (dt * pv + half * pa + dt * half * va) + dt * dt * vv + half * half * (aa + q / 5);
    this.pv = pv + dt * vv + half * va + dt * nextPa + (q * half * dt) / 4;
    this.pa = nextPa + (q * half) / 3;
    this.vv = vv + 2 * dt * va + dt * dt * aa + (q * dt * dt) / 3;
    this.va = va + dt * aa + (q * dt) / 2;
    this.aa = aa + q;
  }

  /** Takes the two measurements one after the other. Returns their log-likelihood, less a constant. */
  correct(report: AxisReport): number {
    const first = this.pp + report.positionVariance;
    let surprise = this.#absorb(report.position - this.p, first, this.pp, this.pv, this.pa);
    const second = this.vv + report.velocityVariance;
    surprise += this.#absorb(report.velocity - this.v, second, this.pv, this.vv, this.va);
    return -(surprise + Math.log(first * second)) / 2;
  }

  /** (p, v, a) is the covariance's column for the measured quantity. Returns the squared normalised innovation. */
  #absorb(innovation: number, variance: number, p: number, v: number, a: number): number {
    const inverse = 1 / variance;
    const scaled = innovation * inverse;
    this.p += p * scaled;
    this.v += v * scaled;
    this.a += a * scaled;
    this.pp -= p * p * inverse;
    this.pv -= p * v * inverse;
    this.pa -= p * a * inverse;
    this.vv -= v * v * inverse;
    this.va -= v * a * inverse;
    this.aa -= a * a * inverse;
    return innovation * scaled;
  }
}

/** An estimate, shrunk towards zero where it does not stand out from its own noise. */
export function significant(value: number, variance: number): number {
  return (value * value * value) / (value * value + variance);
}
