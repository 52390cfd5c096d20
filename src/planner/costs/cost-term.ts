import type { Rollout } from '../solver/rollout.js';

export interface CostTerm {
  /** Adds to the rollout's cost and expansion. Its road coordinates are already filled in. */
  addTo(rollout: Rollout): void;
}
