import { GRAVITY } from '../math/scalar.js';
import type { Settings } from '../settings/schema.js';
import { ControlLimits } from '../vehicle/control-limits.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import { turningCircleOf } from '../vehicle/turning-circle.js';

const USABLE_GRIP = 0.9; // of μg; the rest is left to the controller's corrections
const ORDINARY_SHARE = 0.7; // of the grip may go to the pedals, which leaves as much to steer with
const EMERGENCY_SHARE = 0.95;
/** Nearer to their limit the tyres need so much slip that the car trails its plan. */
const STEERING_SHARE = 0.88;
const SUSTAINED_SHARE = 0.78; // of that
const FASTEST_BEND = 4; // m/s²

type Car = VehicleProfile | null;

/** The friction circle of eq. 19: what the pedals may use is not there for steering. */
function withinGrip(
  { limits }: Settings,
  car: Car,
  grip: number,
  longitudinal: number,
  decel: number,
): ControlLimits {
  const accel = Math.min(limits.accel, longitudinal);
  const brake = Math.min(decel, limits.emergencyDecel, longitudinal);
  const lateral = Math.min(limits.lateralAccel, Math.sqrt(grip ** 2 - Math.max(accel, brake) ** 2));
  const { curvature } = turningCircleOf(car);
  const { yawRate, turnYawRate = yawRate } = limits;
  return new ControlLimits(accel, brake, yawRate, lateral, grip, turnYawRate, curvature);
}

export function ordinaryLimits(settings: Settings, car: Car = null): ControlLimits {
  const grip = USABLE_GRIP * settings.road.friction * GRAVITY;
  return withinGrip(settings, car, grip, ORDINARY_SHARE * grip, settings.limits.decel);
}

/** Brakes as hard as allowed, but keeps the lateral acceleration `bend` that the road itself needs. */
export function emergencyLimits(settings: Settings, bend: number, car: Car = null): ControlLimits {
  const grip = USABLE_GRIP * settings.road.friction * GRAVITY;
  const besideBend = Math.sqrt(Math.max(0, grip ** 2 - (1.2 * bend) ** 2));
  const longitudinal = Math.max(ORDINARY_SHARE * grip, Math.min(EMERGENCY_SHARE * grip, besideBend));
  return withinGrip(settings, car, grip, longitudinal, settings.limits.emergencyDecel);
}

/** The whole friction circle, for a planner that shares it out between braking and steering by itself. */
export function evasiveLimits(settings: Settings, car: Car = null): ControlLimits {
  const limits = emergencyLimits(settings, 0, car);
  limits.lateralAccel = Math.min(settings.limits.lateralAccel, STEERING_SHARE * limits.grip);
  return limits;
}

/** What a plan may count on beyond its first second. It is never less than bends are taken at. */
export function sustainedLateralAccel(settings: Settings): number {
  const inBends = Math.min(ordinaryLimits(settings).lateralAccel, FASTEST_BEND);
  return Math.max(inBends, SUSTAINED_SHARE * evasiveLimits(settings).lateralAccel);
}
