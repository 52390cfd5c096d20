import type { Size } from '../../geometry/box.js';
import type { Profile } from '../corridor.js';
import { addPoseTerm } from '../solver/expansion.js';
import type { Rollout } from '../solver/rollout.js';
import type { Barrier } from './barrier.js';
import type { CostTerm } from './cost-term.js';

const EDGE_MARGIN = 0.2; // m, for the controller's error

/** Keeps the two corners on one side of the car inside one edge of the road. */
export class EdgeCost implements CostTerm {
  edge!: Profile;
  /** 1 for the left edge, −1 for the right. */
  readonly #side: number;
  readonly #size: Size;
  readonly #barrier: Barrier;

  constructor(side: 'left' | 'right', size: Size, barrier: Barrier) {
    this.#side = side === 'left' ? 1 : -1;
    this.#size = size;
    this.#barrier = barrier;
  }

  addTo(rollout: Rollout): void {
    const { edge } = this;
    const side = this.#side;
    const barrier = this.#barrier;
    const halfLength = this.#size.length / 2;
    const halfWidth = this.#size.width / 2;
    const { steps, s, offset, roadCos, roadSin, curvature } = rollout;
    // However the car is turned, and in any bend that it can take, its corners lie within this of its centre.
    const outOfReach = -(halfLength + halfWidth + EDGE_MARGIN + barrier.reach);
    let cost = 0;
    for (let k = 1; k <= steps; k++) {
      const centreBeyond = side * (offset[k] - edge.at(s[k]));
      if (centreBeyond < outOfReach) continue;
      const cos = rollout.cos[k] * roadCos[k] + rollout.sin[k] * roadSin[k];
      const sin = rollout.sin[k] * roadCos[k] - rollout.cos[k] * roadSin[k];
      const slope = edge.slopeAt(s[k]);
      // In a bend the road curves away under the car's ends by κl²/2.
      const sag = (curvature[k] * halfLength * halfLength) / 2;
      const flank = centreBeyond - side * sag + halfWidth * cos + EDGE_MARGIN;
      if (flank + halfLength * Math.abs(sin - slope) < -barrier.reach) continue;
      for (let end = -1; end <= 1; end += 2) {
        const beyond = flank + end * halfLength * (sin - slope);
        if (beyond < -barrier.reach) continue;
        barrier.evaluate(beyond);
        const byHeading = end * halfLength * cos - halfWidth * sin;
        const byS = -(side * slope + byHeading * curvature[k]) / (1 - curvature[k] * offset[k]);
        const byX = byS * roadCos[k] - side * roadSin[k];
        const byY = byS * roadSin[k] + side * roadCos[k];
        addPoseTerm(rollout.expansion, k, barrier.slope, barrier.curvature, byX, byY, byHeading);
        cost += barrier.value;
      }
    }
    rollout.cost += cost;
  }
}
