import { norm } from '../math/scalar.js';
import { interpolate } from '../math/table.js';
import type { VehicleProfile } from './profile.js';

/** How tightly a car turns at a crawl. The box's centre is taken to lie midway between the axles. */
export interface TurningCircle {
  /** Of the centre's path at full lock, 1/m. */
  readonly curvature: number;
  /** The slip angle there, rad. */
  readonly slip: number;
  /** m behind the centre. */
  readonly rearAxle: number;
}

/** A car without a profile moves where it points. */
const WITHOUT_PROFILE: TurningCircle = { curvature: 1 / 6, slip: 0, rearAxle: 0 };
const CRAWL = 2; // m/s
/** A profile's gain is that of small angles, and says little of a wheel angle beyond this. CARLA's cars claim 70°. */
const GREATEST_LOCK = 0.7; // rad

export function turningCircleOf(profile: VehicleProfile | null): TurningCircle {
  if (!profile) return WITHOUT_PROFILE;
  const { steering, wheelbase } = profile;
  const lock = Math.min(GREATEST_LOCK, interpolate(steering.speeds, steering.gains, CRAWL));
  const rearAxle = wheelbase / 2;
  const curvature = 1 / norm(wheelbase / Math.tan(lock), rearAxle);
  return { curvature, slip: Math.asin(curvature * rearAxle), rearAxle };
}
