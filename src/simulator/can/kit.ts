// What the gateway's answer to `open` means for the bridge.

import { InputError } from '../../input/errors.js';
import { norm } from '../../math/scalar.js';
import { deriveProfile } from '../../vehicle/derive-profile.js';
import type { PedalMap, VehicleProfile } from '../../vehicle/profile.js';
import { SEDAN } from '../../vehicle/sedan.js';
import type { Result } from './protocol.js';
import { lateralLimit, type StopLimits } from './stop-path.js';

export type Kit = Result<'open'>;

/** The kit's own controller gives `pedal·full` m/s² at any speed. */
function linearMap(full: number, { lag }: PedalMap): PedalMap {
  const accelerations = [0, full].map((acceleration) => [acceleration, acceleration]);
  return { pedals: [0, 1], speeds: [0, 1], accelerations, lag };
}

/** For a car that the user gave no profile of: the built-in one, but for what the mapping tells. */
export function assumedProfile({ pedals, steering }: Kit): VehicleProfile {
  const sedan = deriveProfile(SEDAN);
  const lockRatio = steering.fullSteer / SEDAN.steering.angle(1, 0);
  return {
    ...sedan,
    ...(pedals && {
      throttle: linearMap(pedals.fullThrottle, sedan.throttle),
      brake: linearMap(-pedals.fullBrake, sedan.brake),
    }),
    steering: { ...sedan.steering, gains: sedan.steering.gains.map((gain) => gain * lockRatio) },
    wheelbase: steering.wheelbase ?? sedan.wheelbase,
  };
}

export function stopLimits({ stop, steering }: Kit, profile: VehicleProfile, friction: number): StopLimits {
  const wheelbase = steering.wheelbase ?? profile.wheelbase;
  return {
    deceleration: stop.deceleration,
    lateral: lateralLimit(friction),
    curvature: 1 / (wheelbase * norm(1 / Math.tan(steering.fullSteer), 1 / 2)),
  };
}

export function checkSpeedCap({ limits, mapping }: Kit, speed: number): void {
  if (speed < limits.speed) return;
  throw new InputError(
    `The scenario starts at ${speed.toFixed(1)} m/s, but the mapping ${mapping} stops the car at ` +
      `${limits.speed.toFixed(1)} m/s. Start slower, or raise limits.speed in the mapping.`,
  );
}
