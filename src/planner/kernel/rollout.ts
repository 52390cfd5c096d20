import { Column } from './column.js';
import { Expansion } from './expansion.js';

/** The arrays of the solver's `Rollout`, in its order. */
@unmanaged
export class Rollout {
  x: Column;
  y: Column;
  speed: Column;
  heading: Column;
  accel: Column;
  yawRate: Column;
  cos: Column;
  sin: Column;
  courseCos: Column;
  courseSin: Column;
  s: Column;
  offset: Column;
  roadHeading: Column;
  roadCos: Column;
  roadSin: Column;
  curvature: Column;
  /** The address of `steps + 1` expansions. */
  expansion: usize;
  steps: i32;

  @inline
  expansionAt(k: i32): Expansion {
    return changetype<Expansion>(this.expansion + k * offsetof<Expansion>());
  }

  clearExpansion(): void {
    memory.fill(this.expansion, 0, (this.steps + 1) * offsetof<Expansion>());
  }
}
