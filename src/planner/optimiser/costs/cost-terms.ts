// The terms that every iteration of every planner pays for. Their equations are in wasm/kernel/, under the same names.

import type { Size } from '../../../geometry/box.js';
import type { Barrier } from '../../../math/barrier.js';
import type { Settings } from '../../../settings/schema.js';
import type { Address, KernelExports } from '../wasm/bindings.generated.js';
import type { Kernel } from '../wasm/instance.js';
import type { Obstacle } from '../wasm/obstacle.js';
import type { Rollout } from '../wasm/rollout.js';
import type { Profile, Reference, SampledLine } from '../wasm/tables.js';

export interface CostTerm {
  /** Adds to the rollout's cost and expansion. Its road coordinates are already filled in. */
  addTo(rollout: Rollout): void;
}

function barrierIn({ exports }: Kernel, { q1, q2, steepest }: Barrier): Address<'Barrier'> {
  return exports.newBarrier(q1, q2, steepest);
}

export class TrackingCost implements CostTerm {
  readonly #exports: KernelExports;
  readonly #address: Address<'TrackingCost'>;
  readonly #reference: Reference;

  constructor({ exports }: Kernel, { weights, method }: Settings['planner'], reference: Reference) {
    this.#exports = exports;
    this.#reference = reference;
    this.#address = exports.newTrackingCost(
      weights.accel,
      weights.yawRate,
      weights.lateralAccel,
      weights.lane,
      weights.drift,
      weights.speed,
      weights.finalHeading,
      weights.finalSpeed,
      method === 'printed',
    );
  }

  addTo(rollout: Rollout): void {
    const { address, line } = this.#reference;
    rollout.cost += this.#exports.expandTrackingCost(
      this.#address,
      rollout.address,
      address,
      line.centre.address,
      line.course.address,
    );
  }
}

const EDGE_MARGIN = 0.2; // m, for the controller's error
const EDGE_LOOK_AHEAD = 0.3; // s

/** An edge of the road, or a lane's line, which may be touched. */
export class EdgeCost implements CostTerm {
  line!: SampledLine;
  edge!: Profile;
  /** The first step on which it holds. */
  from = 0;
  readonly #exports: KernelExports;
  readonly #address: Address<'EdgeCost'>;

  constructor(
    kernel: Kernel,
    side: 'left' | 'right',
    { length, width }: Size,
    barrier: Barrier,
    isRoad = true,
  ) {
    const sign = side === 'left' ? 1 : -1;
    this.#exports = kernel.exports;
    this.#address = kernel.exports.newEdgeCost(
      sign,
      length / 2,
      width / 2,
      barrierIn(kernel, barrier),
      isRoad ? EDGE_MARGIN : -EDGE_MARGIN,
      isRoad ? EDGE_LOOK_AHEAD : 0,
      isRoad,
    );
  }

  addTo(rollout: Rollout): void {
    if (this.from <= rollout.steps)
      rollout.cost += this.#exports.expandEdgeCost(
        this.#address,
        rollout.address,
        this.line.address,
        this.edge.address,
        this.from,
      );
  }
}

interface ObstacleCostOptions {
  readonly ego: Size;
  readonly dt: number;
  readonly minDistance: number;
  readonly barrier: Barrier;
  /** MRR, the barrier's expectation (eq. 31), in place of MDR, the barrier at the mean (eq. 26). */
  readonly expected: boolean;
  /** Keeps the g_xx term of eq. 13, which round a vertex makes the Hessian indefinite. */
  readonly exactHessian: boolean;
}

export class ObstacleCost implements CostTerm {
  readonly #exports: KernelExports;
  readonly #address: Address<'ObstacleCost'>;
  readonly #obstacles: readonly Obstacle[];

  constructor(kernel: Kernel, obstacles: readonly Obstacle[], options: ObstacleCostOptions) {
    const { ego, dt, minDistance, barrier, expected, exactHessian } = options;
    this.#exports = kernel.exports;
    this.#obstacles = obstacles;
    this.#address = kernel.exports.newObstacleCost(
      ego.length / 2,
      ego.width / 2,
      dt,
      minDistance,
      barrierIn(kernel, barrier),
      expected,
      exactHessian,
    );
  }

  addTo(rollout: Rollout): void {
    for (const { address, first, last, samples, relief } of this.#obstacles) {
      rollout.cost += this.#exports.expandObstacleCost(
        this.#address,
        rollout.address,
        address,
        first,
        last,
        samples,
        relief,
      );
    }
  }
}
