import type { KeyPath } from '../input/located.js';
import type { Settings } from './schema.js';

const MIN_STEPS = 2;
const MAX_STEPS = 400;

/** Settings that are each within their range but do not go together. */
export interface Conflict {
  readonly paths: readonly KeyPath[];
  readonly problem: string;
}

export function findConflict({ planner }: Settings): Conflict | undefined {
  const { horizon, dt, damping } = planner;
  const steps = Math.round(horizon / dt);
  if (Math.abs(horizon / dt - steps) > 1e-6 || steps < MIN_STEPS || steps > MAX_STEPS) {
    return {
      paths: [
        ['planner', 'dt'],
        ['planner', 'horizon'],
      ],
      problem:
        `planner.horizon (${horizon} s) must be ${MIN_STEPS} to ${MAX_STEPS} whole steps ` +
        `of planner.dt (${dt} s); change one of the two`,
    };
  }
  if (damping.initial > damping.max) {
    return {
      paths: [
        ['planner', 'damping', 'initial'],
        ['planner', 'damping', 'max'],
      ],
      problem:
        `planner.damping.initial (${damping.initial}) is above planner.damping.max (${damping.max}), ` +
        'so the solver would never take a step; change one of the two',
    };
  }
  if (planner.keepLane && planner.overtake) {
    return {
      paths: [
        ['planner', 'overtake'],
        ['planner', 'keepLane'],
      ],
      problem:
        'planner.overtake needs the lane changes that planner.keepLane forbids; turn one of the two off',
    };
  }
  return undefined;
}
