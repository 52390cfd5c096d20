// Also compiled into the planner's kernel, so it keeps to what AssemblyScript knows of TypeScript.
//
// A slow car's rear axle rolls where it points, so its body trails the course of its centre by the slip angle β, as
// a trailer would: dβ/ds = κ − sin β / trail. In a steady turn, sin β = κ·trail.

/** From this speed on, the rear tyres' own slip all but cancels the trail, and the body is taken to lie along its course. */
export const TRAILING_SPEED: number = 12; // m/s

/** How far behind the box's centre the point lies that moves straight ahead, for a rear axle `rearAxle` m behind. */
export function trailAt(rearAxle: number, speed: number): number {
  const share = (speed * speed) / (TRAILING_SPEED * TRAILING_SPEED);
  return share < 1 ? rearAxle * (1 - share * share) : 0;
}

/** The share of a slip angle that is left after `trails` trail lengths: e^−x, by the series of its reciprocal. */
export function slipKept(trails: number): number {
  return 1 / (1 + trails * (1 + trails * (1 / 2 + trails / 6)));
}

/** The share of a steady turn of the course over that way which the body has yet to make: (1 − e^−x) / x. */
export function slipGained(trails: number): number {
  return (1 + trails * (1 / 2 + trails / 6)) * slipKept(trails);
}

/** The slip angle after the centre has gone `distance` m, and its course has turned by `turn`. */
export function slipAfter(slip: number, turn: number, distance: number, trail: number): number {
  if (trail === 0) return 0;
  // sin β / β, so that the equation is linear over the step.
  const trails = (Math.abs(distance) / trail) * (1 - (slip * slip) / 6);
  return slip * slipKept(trails) + turn * slipGained(trails);
}
