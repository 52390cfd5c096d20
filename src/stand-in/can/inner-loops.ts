import { deriveProfile } from '../../vehicle/derive-profile.js';
import { pedalFor, type VehicleProfile } from '../../vehicle/profile.js';
import { SEDAN } from '../../vehicle/sedan.js';
import type { Description, Quantity } from './description.js';

export const PROFILE: VehicleProfile = deriveProfile(SEDAN);

const SPEED_LAG = 1; // s
const CRAWL = 0.3; // m/s
const HOLDING_DECELERATION = 1.5; // m/s²

/** Pedals from 0 to 1, and the steering wheel's angle in rad, positive to the left. */
export interface Controls {
  readonly throttle: number;
  readonly brake: number;
  readonly steeringWheelAngle: number;
}

/** Pedals, an acceleration or a speed; and a steering wheel's angle or a curvature. */
export type Demand = Readonly<Partial<Record<Quantity, number>>>;

/** What a unit that is tuned to the car does about a demand, at a speed in either direction. */
export function controlsFor(
  demand: Demand,
  speed: number,
  { steeringRatio, speedLag = SPEED_LAG }: Pick<Description, 'steeringRatio' | 'speedLag'>,
): Controls {
  const { throttle = 0, brake = 0, curvature = 0 } = demand;
  const acceleration = demand.speed === undefined ? demand.acceleration : (demand.speed - speed) / speedLag;
  const wheelAngle = Math.atan(PROFILE.wheelbase * curvature) + PROFILE.understeer * speed ** 2 * curvature;
  return {
    ...(acceleration === undefined ? { throttle, brake } : pedalsFor(acceleration, speed)),
    steeringWheelAngle: demand.steeringWheelAngle ?? steeringRatio * wheelAngle,
  };
}

/** A crawling car that is not asked to gain speed is stopped and held, which a lag alone would never do. */
export function pedalsFor(wanted: number, speed: number): Pick<Controls, 'throttle' | 'brake'> {
  const acceleration = speed < CRAWL && wanted <= 0 ? Math.min(wanted, -HOLDING_DECELERATION) : wanted;
  return {
    throttle: pedalFor(PROFILE.throttle, acceleration, speed),
    brake: pedalFor(PROFILE.brake, acceleration, speed),
  };
}
