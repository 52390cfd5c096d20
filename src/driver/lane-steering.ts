// Also compiled into the planner's kernel, so it keeps to what AssemblyScript knows of TypeScript.

import { clamp } from '../math/scalar.js';

export const HEADING_TIME: number = 0.3; // s
export const OFFSET_TIME: number = 1; // s
const STEEPEST_SLANT: number = 0.7; // rad to the road

/** The yaw rate, beyond the road's own, that takes a car `error` m to the left without overshoot. */
export function yawRateTowards(
  error: number,
  headingToLane: number,
  speed: number,
  briskness: number,
): number {
  const distance = Math.abs(error);
  const across = Math.sign(error) * Math.min(distance / OFFSET_TIME, Math.sqrt(briskness * distance));
  const slant = clamp(across / Math.max(speed, 1), -STEEPEST_SLANT, STEEPEST_SLANT);
  return (slant - headingToLane) / HEADING_TIME;
}
