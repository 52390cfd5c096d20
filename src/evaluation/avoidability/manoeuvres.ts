import { GRAVITY } from '../../math/scalar.js';
import { interpolate } from '../../math/table.js';
import type { Lane } from '../../road/road.js';
import type { Settings } from '../../settings/schema.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import { accelerationAt } from '../../vehicle/profile.js';

/** What the ego can do at one speed: the least of its settings, its own strength and the road's friction. */
export interface Envelope {
  readonly accel: number;
  readonly decel: number;
  readonly lateralAccel: number;
  readonly yawRate: number;
  readonly curvature: number;
  /** The radius of the friction circle, m/s². */
  readonly grip: number;
  /** Of both controls, s. */
  readonly lag: number;
  /** By which the car's path trails its nose, while the rear tyres build up their slip, s. */
  readonly slipLag: number;
}

export interface Car {
  readonly profile: VehicleProfile | null;
  /** Of a car without a profile, s. */
  readonly lag?: number;
}

/** A pedal held for a time and then the speed, while steering for a line along a lane. */
export interface Manoeuvre {
  readonly accel: number;
  readonly seconds: number;
  readonly lane: Lane;
  /** From that lane's centre, m. */
  readonly offset: number;
  /** From where the ego is at the start, m to the left. */
  readonly shift: number;
}

const USABLE_GRIP = 0.9; // of μg
const PEDAL_SHARE = 0.95; // of the grip, so that some is left to steer with
const FULL_LOCK = 1 / 6; // 1/m, of a car without a profile
const SPEED_GAINED = 4; // m/s over which the engine must keep up its pull

const BRAKING = [1, 0.75, 0.5, 0.25]; // shares of the hardest
const RELEASES = [Number.POSITIVE_INFINITY, 1, 2]; // s
const ACROSS_A_LANE = [0, 0.2, -0.2, 0.4, -0.4]; // shares of its width
const FURTHEST_SHIFT = 8; // m

export function envelopeOf({ limits, road }: Settings, { profile, lag = 0 }: Car, speed: number): Envelope {
  const grip = USABLE_GRIP * road.friction * GRAVITY;
  const pedals = PEDAL_SHARE * grip;
  const engine = profile ? accelerationAt(profile.throttle, 1, speed + SPEED_GAINED) : pedals;
  const brakes = profile ? -accelerationAt(profile.brake, 1, speed) : pedals;
  const lock = profile && interpolate(profile.steering.speeds, profile.steering.gains, speed);
  return {
    accel: Math.max(0, Math.min(limits.accel, pedals, engine)),
    decel: Math.min(limits.emergencyDecel, pedals, brakes),
    lateralAccel: limits.lateralAccel,
    yawRate: limits.yawRate,
    curvature: profile && lock ? Math.sin(lock) / profile.wheelbase : FULL_LOCK,
    grip,
    lag: profile?.lag ?? lag,
    slipLag: (profile?.rearCompliance ?? 0) * speed,
  };
}

/** The plainest first: those that keep the ego's line, and of those the hardest braking. */
export function manoeuvresFrom(
  lanes: readonly Lane[],
  own: Lane,
  place: { readonly s: number; readonly offset: number },
  { accel, decel }: Envelope,
): Manoeuvre[] {
  const { s } = place;
  const across = lanes
    .filter((lane) => lane.width(s) > 0)
    .flatMap((lane) => ACROSS_A_LANE.map((share) => ({ lane, offset: share * lane.width(s) })));
  const lines = [{ lane: own, offset: place.offset - own.centre(s) }, ...across]
    .map((line) => ({ ...line, shift: line.lane.centre(s) + line.offset - place.offset }))
    .filter(({ shift }) => Math.abs(shift) < FURTHEST_SHIFT)
    .sort((a, b) => Math.abs(a.shift) - Math.abs(b.shift));
  const pedals = RELEASES.flatMap((seconds) =>
    [...BRAKING.map((share) => -share * decel), accel].map((value) => ({ accel: value, seconds })),
  ).toSpliced(BRAKING.length, 0, { accel: 0, seconds: Number.POSITIVE_INFINITY });
  return lines.flatMap(({ lane, offset, shift }) =>
    pedals.map(({ accel, seconds }) => ({ accel, seconds, lane, offset, shift })),
  );
}

export function describeManoeuvre({ accel, seconds, shift }: Manoeuvre): string {
  const lasting = Number.isFinite(seconds) ? ` for ${seconds} s` : '';
  const pedal =
    accel === 0
      ? 'holding its speed'
      : `${accel < 0 ? 'braking' : 'accelerating'} at ${Math.abs(accel).toFixed(1)} m/s²${lasting}`;
  const metres = Math.abs(shift).toFixed(1);
  return metres === '0.0' ? pedal : `${pedal} and moving ${metres} m to the ${shift > 0 ? 'left' : 'right'}`;
}
