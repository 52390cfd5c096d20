// Also compiled into the planner's kernel, so it keeps to what AssemblyScript knows of TypeScript.

export const TIGHTEST_CURVATURE: number = 1 / 6; // 1/m; bounds r/v, since a car cannot turn on the spot

/** Magnitudes of the bounds on the controls (eq. 18). */
export class ControlLimits {
  constructor(
    public accel: number,
    public decel: number,
    public yawRate: number,
    /** Bounds v·r. */
    public lateralAccel: number,
    /** The radius of the friction circle (eq. 19), which bounds a and v·r together. */
    public grip: number,
  ) {}

  /** For a step of `dt`, which must not end in reverse. */
  lowestAccel(speed: number, dt: number): number {
    return speed < this.decel * dt ? -speed / dt : -this.decel;
  }

  yawRateAt(speed: number): number {
    // The solver asks twice a step, so this divides only when it must.
    const absSpeed = Math.abs(speed);
    const limit = Math.min(TIGHTEST_CURVATURE * absSpeed, this.yawRate);
    return limit * absSpeed > this.lateralAccel ? this.lateralAccel / absSpeed : limit;
  }

  /** Derivative of `yawRateAt` with respect to the speed. */
  yawRateSlopeAt(speed: number): number {
    const limit = this.yawRateAt(speed);
    if (limit === this.yawRate) return 0;
    return limit === TIGHTEST_CURVATURE * speed ? TIGHTEST_CURVATURE : -limit / speed;
  }
}
