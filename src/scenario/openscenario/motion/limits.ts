import type { XmlElement } from '../../../input/xml.js';
import { clamp } from '../../../math/scalar.js';
import { bound } from '../elements.js';

/** Magnitudes; infinite where none is given. */
export interface Limits {
  readonly maxSpeed: number;
  readonly maxAcceleration: number;
  readonly maxDeceleration: number;
}

/** Of a `<Performance>` or `<DynamicConstraints>`. */
export function readLimits(element: XmlElement | undefined): Limits {
  return {
    maxSpeed: bound(element, 'maxSpeed'),
    maxAcceleration: bound(element, 'maxAcceleration'),
    maxDeceleration: bound(element, 'maxDeceleration'),
  };
}

export function tighter(a: Limits, b: Limits): Limits {
  return {
    maxSpeed: Math.min(a.maxSpeed, b.maxSpeed),
    maxAcceleration: Math.min(a.maxAcceleration, b.maxAcceleration),
    maxDeceleration: Math.min(a.maxDeceleration, b.maxDeceleration),
  };
}

export function capped(speed: number, { maxSpeed }: Limits): number {
  return clamp(speed, -maxSpeed, maxSpeed);
}

/** The limit on a change of speed, m/s². One through zero both brakes and gathers speed. */
export function limitOn(from: number, to: number, { maxAcceleration, maxDeceleration }: Limits): number {
  if (from * to < 0) return Math.min(maxAcceleration, maxDeceleration);
  return Math.abs(to) > Math.abs(from) ? maxAcceleration : maxDeceleration;
}

/** The speed nearest to `wanted` that one step can reach. Either way, it is braking that goes towards zero. */
export function reachable(speed: number, wanted: number, limits: Limits, dt: number): number {
  const [gain, loss] = [limits.maxAcceleration * dt, limits.maxDeceleration * dt];
  return clamp(capped(wanted, limits), speed - (speed > 0 ? loss : gain), speed + (speed < 0 ? loss : gain));
}
