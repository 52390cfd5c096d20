import type { Mode } from './imm.js';

const PLAIN = { kick: 0, drag: 0, fade: 0 };

/** How a driver may move along the road. */
export const MODES_ALONG: readonly Mode[] = [
  // Cruises.
  {
    ...PLAIN,
    jerk: 0.02,
    slack: 0.02,
    fade: 10,
    prior: 0.88,
    initialAccel: 0.01,
    to: [0, 0.015, 0.08, 0.007],
  },
  // Holds an acceleration.
  { ...PLAIN, jerk: 0.04, slack: 0.005, prior: 0.02, initialAccel: 2, to: [0.01, 0, 0.01, 0.05] },
  // Steps from one to another.
  { ...PLAIN, jerk: 200, slack: 0.8, prior: 0.001, initialAccel: 9, to: [40, 40, 0, 1.2] },
  // Is erratic: in dense traffic the acceleration changes several times a second, and says little of the future.
  { ...PLAIN, jerk: 10, slack: 0.05, fade: 3, prior: 0.099, initialAccel: 6, to: [0.006, 0.03, 0.002, 0] },
];
export const ERRATIC = 3;

/** How it may move across the road. */
export const MODES_ACROSS: readonly Mode[] = [
  // Rests.
  {
    ...PLAIN,
    jerk: 0.02,
    slack: 0.0005,
    drag: 12,
    fade: 10,
    prior: 0.8,
    initialAccel: 0.01,
    to: [0, 0.08, 0.04],
  },
  // Steers smoothly.
  { ...PLAIN, jerk: 0.6, slack: 0.015, fade: 0.3, prior: 0.199, initialAccel: 0.3, to: [0.2, 0, 2] },
  // Jerks the wheel.
  { ...PLAIN, jerk: 60, kick: 0.3, slack: 0.02, prior: 0.001, initialAccel: 2, to: [0.6, 8, 0] },
];
export const RESTING = 0;
