// Also compiled into the planner's kernel, so it keeps to what AssemblyScript knows of TypeScript.

/** Up to this lateral acceleration a car may turn faster than `yawRate`, which by default is below 14 m/s. */
const TURN_ACCEL: number = 3.55; // m/s²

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
    /** In place of `yawRate` in a slow turn. */
    public turnYawRate: number,
    /** Bounds r/v: the steering lock. */
    public curvature: number,
  ) {}

  /** For a step of `dt`, which must not end in reverse. */
  lowestAccel(speed: number, dt: number): number {
    return speed < this.decel * dt ? -speed / dt : -this.decel;
  }

  yawRateAt(speed: number): number {
    // The solver asks twice a step, so this divides only when it must.
    const absSpeed = Math.abs(speed);
    let limit = this.yawRate;
    if (limit * absSpeed < TURN_ACCEL && this.turnYawRate > limit)
      limit = this.turnYawRate * absSpeed > TURN_ACCEL ? TURN_ACCEL / absSpeed : this.turnYawRate;
    limit = Math.min(this.curvature * absSpeed, limit);
    return limit * absSpeed > this.lateralAccel ? this.lateralAccel / absSpeed : limit;
  }

  /** Derivative of a `limit` on the yaw rate with respect to the speed. Any but the fixed ones and the lock bounds v·r. */
  yawRateSlopeAt(speed: number, limit: number): number {
    if (limit === this.yawRate || limit === this.turnYawRate) return 0;
    return limit === this.curvature * speed ? this.curvature : -limit / speed;
  }
}
