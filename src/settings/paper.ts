import type { SettingsInput } from './schema.js';

/** `--config paper`: Algorithm 1 with Table I as printed. */
export const PAPER_SETTINGS: SettingsInput = {
  limits: { accel: 2, decel: 4, emergencyDecel: 4, yawRate: 0.25, minDistance: 1, risk: 0.1 },
  planner: {
    method: 'printed',
    horizon: 5,
    dt: 0.25,
    iterations: 20,
    weights: {
      accel: 1e3,
      yawRate: 1e5,
      lateralAccel: 0,
      lane: 1e5,
      drift: 0,
      speed: 1e3,
      finalHeading: 1e4,
      finalSpeed: 1e3,
      adjustPosition: 1,
      adjustSpeed: 1e4,
      adjustHeading: 1e4,
    },
    barrier: { q1: 1e2, q2: 10 },
    damping: { initial: 1, scale: 5e2, max: 1e10 },
  },
};
