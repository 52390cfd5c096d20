import { GRAVITY } from '../math/scalar.js';
import type { Settings } from '../settings/schema.js';

/** Magnitudes of the bounds on the controls (eq. 18). */
export interface ControlLimits {
  readonly accel: number;
  readonly decel: number;
  readonly yawRate: number;
  /** Bounds v·r. */
  readonly lateralAccel: number;
  /** Bounds r/v, 1/m: a car cannot turn on the spot. */
  readonly curvature: number;
}

const USABLE_GRIP = 0.9; // of μg; the rest is left to the controller's corrections
const ORDINARY_SHARE = 0.7; // of the grip may go to the pedals, which leaves as much to steer with
const EMERGENCY_SHARE = 0.95;
const TIGHTEST_CURVATURE = 1 / 6;

/** The friction circle of eq. 19: what the pedals may use is not there for steering. */
function withinGrip({ limits }: Settings, grip: number, longitudinal: number, decel: number): ControlLimits {
  const accel = Math.min(limits.accel, longitudinal);
  const brake = Math.min(decel, limits.emergencyDecel, longitudinal);
  return {
    accel,
    decel: brake,
    yawRate: limits.yawRate,
    lateralAccel: Math.min(limits.lateralAccel, Math.sqrt(grip ** 2 - Math.max(accel, brake) ** 2)),
    curvature: TIGHTEST_CURVATURE,
  };
}

export function ordinaryLimits(settings: Settings): ControlLimits {
  const grip = USABLE_GRIP * settings.road.friction * GRAVITY;
  return withinGrip(settings, grip, ORDINARY_SHARE * grip, settings.limits.decel);
}

/** Brakes as hard as allowed, but keeps the lateral acceleration `bend` that the road itself needs. */
export function emergencyLimits(settings: Settings, bend: number): ControlLimits {
  const grip = USABLE_GRIP * settings.road.friction * GRAVITY;
  const besideBend = Math.sqrt(Math.max(0, grip ** 2 - (1.2 * bend) ** 2));
  const longitudinal = Math.max(ORDINARY_SHARE * grip, Math.min(EMERGENCY_SHARE * grip, besideBend));
  return withinGrip(settings, grip, longitudinal, settings.limits.emergencyDecel);
}

/** The lowest acceleration for a step of `dt`, which must not end in reverse. */
export function brakingLimit(limits: ControlLimits, speed: number, dt: number): number {
  return speed < limits.decel * dt ? -speed / dt : -limits.decel;
}

export function yawRateLimit(limits: ControlLimits, speed: number): number {
  // The solver asks twice a step, so this divides only when it must.
  const pace = Math.abs(speed);
  const limit = Math.min(limits.curvature * pace, limits.yawRate);
  return limit * pace > limits.lateralAccel ? limits.lateralAccel / pace : limit;
}

/** Derivative of `yawRateLimit` with respect to the speed. */
export function yawRateLimitSlope(limits: ControlLimits, speed: number): number {
  const limit = yawRateLimit(limits, speed);
  if (limit === limits.yawRate) return 0;
  return limit === limits.curvature * speed ? limits.curvature : -limit / speed;
}
