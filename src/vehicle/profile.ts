import { lerp } from '../math/scalar.js';
import { interpolate, intervalOf } from '../math/table.js';
export const PROFILE_VERSION = 1;

/** What one pedal does on a level, straight road, with the other one released. */
export interface PedalMap {
  /** Ascending from 0 to 1. */
  readonly pedals: readonly number[];
  /** At least two, ascending, m/s. Beyond the last, the map is continued in a straight line. */
  readonly speeds: readonly number[];
  /** `accelerations[pedal][speed]`, m/s². The first row is coasting. */
  readonly accelerations: readonly (readonly number[])[];
  /** Time constant from the command to the acceleration, s. */
  readonly lag: number;
}

export interface SteeringMap {
  /** Ascending, m/s. */
  readonly speeds: readonly number[];
  /** Mean angle of the front wheels per unit of steer at each speed, rad. */
  readonly gains: readonly number[];
  /** Time constant from the command to the wheel angle, s. */
  readonly lag: number;
  /** Greatest change of steer per second. */
  readonly rate: number;
}

export type PedalMaps = Pick<VehicleProfile, 'throttle' | 'brake'>;

export interface GearboxMaps {
  /** From the first. */
  readonly gears: readonly PedalMaps[];
  /** What the brake does in neutral. */
  readonly neutral: PedalMap;
}

/** How a car answers its pedals and steering. Plain data, all of which can be measured by driving it. */
export interface VehicleProfile {
  readonly version: typeof PROFILE_VERSION;
  readonly name: string;
  readonly throttle: PedalMap;
  readonly brake: PedalMap;
  /** Of a car with several gears. The two maps above are then those of its cruising gear at each speed. */
  readonly gearbox?: GearboxMaps;
  readonly steering: SteeringMap;
  /** m. */
  readonly wheelbase: number;
  /** Wheel angle needed beyond the geometric one, rad per m/s² of lateral acceleration. */
  readonly understeer: number;
  /** Slip angle of the rear axle, rad per m/s² of lateral acceleration. */
  readonly rearCompliance: number;
  /** Share by which the front's compliance falls and the rear's grows per m/s² of braking. */
  readonly loadTransfer: number;
  /**
   * Mean delay from a demand to the acceleration and the yaw rate, s. The controller slows each actuator
   * down to it, so it should be at least the longest of their lags.
   */
  readonly lag: number;
}

/** Added to the slowest actuator's lag, s. It is the least time over which the controller spreads a step. */
const SMOOTHING = 0.07;

/** The profile's `lag` for a car whose actuators have these lags. */
export function responseLag(...actuatorLags: readonly number[]): number {
  return Math.max(...actuatorLags) + SMOOTHING;
}

/** The same car while it is in `gear`. A gear that the profile has no maps of changes nothing. */
export function inGear(profile: VehicleProfile, gear: number): VehicleProfile {
  return { ...profile, ...profile.gearbox?.gears[gear - 1] };
}

/** The acceleration of each of the map's pedal positions at one speed. */
function columnAt({ speeds, accelerations }: PedalMap, speed: number): number[] {
  const i = Math.min(intervalOf(speeds, speed), speeds.length - 2);
  const fraction = Math.max(0, (speed - speeds[i]) / (speeds[i + 1] - speeds[i]));
  return accelerations.map((row) => lerp(row[i], row[i + 1], fraction));
}

export function accelerationAt(map: PedalMap, pedal: number, speed: number): number {
  return interpolate(map.pedals, columnAt(map, speed), pedal);
}

/** The least pedal that reaches `acceleration`: none if coasting already does, all if nothing does. */
export function pedalFor(map: PedalMap, acceleration: number, speed: number): number {
  const { pedals } = map;
  const column = columnAt(map, speed);
  const direction = Math.sign(column[column.length - 1] - column[0]);
  // A measured map need not be monotonic, so take the first crossing and do not bisect.
  const i = column.findIndex((reached) => direction * (reached - acceleration) >= 0);
  if (i === 0) return pedals[0];
  if (i < 0) return pedals[pedals.length - 1];
  return lerp(pedals[i - 1], pedals[i], (acceleration - column[i - 1]) / (column[i] - column[i - 1]));
}
