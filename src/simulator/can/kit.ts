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
function linearMap(full: number): Omit<PedalMap, 'lag'> {
  const accelerations = [0, full].map((acceleration) => [acceleration, acceleration]);
  return { pedals: [0, 1], speeds: [0, 1], accelerations };
}

/** A kit that does not say how often it talks is taken to keep the gateway's pace. */
export function periodsOf({ period, commandPeriod, reportPeriod }: Kit) {
  return { period, commandPeriod: commandPeriod ?? period, reportPeriod: reportPeriod ?? period };
}

/**
 * For a car that the user gave no profile of: the built-in one, but for what the mapping tells. Slow messages add to
 * the lags, as a calibration would find, or the controller would take a late answer for a weak one, and swing.
 */
export function assumedProfile(kit: Kit): VehicleProfile {
  const { pedals, steering } = kit;
  const { period, commandPeriod, reportPeriod } = periodsOf(kit);
  const wait = Math.max(0, (commandPeriod + reportPeriod) / 2 - period);
  const sedan = deriveProfile(SEDAN);
  const lockRatio = steering.fullSteer / SEDAN.steering.angle(1, 0);
  const gains = sedan.steering.gains.map((gain) => gain * lockRatio);
  return {
    ...sedan,
    throttle: {
      ...(pedals ? linearMap(pedals.fullThrottle) : sedan.throttle),
      lag: sedan.throttle.lag + wait,
    },
    brake: { ...(pedals ? linearMap(-pedals.fullBrake) : sedan.brake), lag: sedan.brake.lag + wait },
    steering: { ...sedan.steering, gains, lag: sedan.steering.lag + wait },
    wheelbase: steering.wheelbase ?? sedan.wheelbase,
    lag: sedan.lag + wait,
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

const NO_DISTANCE_CAP =
  'The mapping has no limits.distance, so nothing bounds how far the car may go. Set it to what the track allows.';

/** What the user should know of the mapping, a sentence each. */
export function cautionsOf({ caution, limits }: Kit, drivesRealCar: boolean): string[] {
  return [
    ...(caution ? [caution] : []),
    ...(drivesRealCar && limits.distance === null ? [NO_DISTANCE_CAP] : []),
  ];
}

export function checkSpeedCap({ limits, mapping }: Kit, speed: number): void {
  if (speed < limits.speed) return;
  throw new InputError(
    `The scenario starts at ${speed.toFixed(1)} m/s, but the mapping ${mapping} stops the car at ` +
      `${limits.speed.toFixed(1)} m/s. Start slower, or raise limits.speed in the mapping.`,
  );
}
