// Also compiled into the planner's kernel, so it keeps to what AssemblyScript knows of TypeScript.

export const GRAVITY = 9.81; // m/s²

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : Math.min(value, high);
}

export function lerp(from: number, to: number, fraction: number): number {
  return from + (to - from) * fraction;
}

/** The same angle in [−π, π]. */
export function wrapAngle(angle: number): number {
  return Math.abs(angle) <= Math.PI ? angle : angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** Length of a vector. Math.hypot guards against overflow and is many times slower. */
export function norm(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}
