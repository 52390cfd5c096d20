import type { Mode } from './imm.js';

/**
 * Along the road a driver cruises, holds an acceleration, steps from one to another, or is erratic: in dense
 * traffic the acceleration changes several times a second, and says little of the future.
 */
export const CRUISING = 0;
export const HOLDING = 1;
export const STEPPING = 2;
export const ERRATIC = 3;
export const MODES_ALONG: readonly Mode[] = [
  { jerk: 0.02, drag: 0, fade: 10, prior: 0.6, initialAccel: 0.01, to: [0, 0.03, 0.05, 0.01] },
  { jerk: 0.3, drag: 0, fade: 0, prior: 0.1, initialAccel: 4, to: [0.15, 0, 0.2, 0.02] },
  { jerk: 200, drag: 0, fade: 0, prior: 0.001, initialAccel: 9, to: [2, 15, 0, 1] },
  { jerk: 10, drag: 0, fade: 3, prior: 0.299, initialAccel: 1.5, to: [0.01, 0.01, 0.02, 0] },
];

/** Across the road it rests, steers smoothly, or jerks the wheel. */
export const RESTING = 0;
export const MODES_ACROSS: readonly Mode[] = [
  { jerk: 0.02, drag: 4, fade: 10, prior: 0.8, initialAccel: 0.01, to: [0, 0.08, 0.04] },
  { jerk: 0.6, drag: 0, fade: 0.3, prior: 0.199, initialAccel: 0.3, to: [0.3, 0, 0.2] },
  { jerk: 40, drag: 0, fade: 0, prior: 0.001, initialAccel: 2, to: [1, 8, 0] },
];
