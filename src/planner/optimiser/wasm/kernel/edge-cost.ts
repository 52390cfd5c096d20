import { Barrier } from '../../../../math/barrier.js';
import { Rollout } from './layout.js';
import { Profile } from './profile.js';

/** Keeps the two corners on one side of the car inside one edge: of the road, or of the lane in which a plan must end. */
export class EdgeCost {
  constructor(
    /** 1 for the left edge, −1 for the right. */
    private readonly side: f64,
    private readonly halfLength: f64,
    private readonly halfWidth: f64,
    private readonly barrier: Barrier,
    private readonly margin: f64,
    /** The front corner is taken this many seconds further on, since a real car's path trails its steering. */
    private readonly lookAhead: f64,
    /** Only the gap to the road's edge is recorded. */
    private readonly isRoad: bool,
  ) {}

  /** From step `from` on. */
  expand(rollout: Rollout, edge: Profile, from: i32): f64 {
    const side = this.side;
    const barrier = this.barrier;
    const halfLength = this.halfLength;
    const halfWidth = this.halfWidth;
    const margin = this.margin;
    const nose = halfLength + this.lookAhead * rollout.speed[0];
    const s = rollout.s;
    const offset = rollout.offset;
    const roadCos = rollout.roadCos;
    const roadSin = rollout.roadSin;
    const curvature = rollout.curvature;
    // However the car is turned, and in any bend that it can take, its corners lie within this of its centre.
    const outOfReach = -(nose + halfWidth + margin + barrier.reach);
    let cost: f64 = 0;
    for (let k = max(from, rollout.firstCosted); k <= rollout.steps; k++) {
      const centreBeyond = side * (offset[k] - edge.at(s[k]));
      if (centreBeyond < outOfReach) continue;
      const cos = rollout.cos[k] * roadCos[k] + rollout.sin[k] * roadSin[k];
      const sin = rollout.sin[k] * roadCos[k] - rollout.cos[k] * roadSin[k];
      // In a bend the road curves away under the car's ends by κl²/2.
      const sag = (curvature[k] * halfLength * halfLength) / 2;
      const flank = centreBeyond - side * sag + halfWidth * cos + margin;
      if (edge.isLevel && flank + nose * Math.abs(sin) < -barrier.reach) continue;
      for (let end: f64 = -1; end <= 1; end += 2) {
        const lever = end === side ? nose : halfLength;
        // The edge is read at the corner: carried on from the centre, the step at a lane's end would be a wall.
        const cornerS = s[k] + end * side * halfLength;
        const beyond = flank + end * lever * sin - side * (edge.at(cornerS) - edge.at(s[k]));
        if (beyond < -barrier.reach) continue;
        if (this.isRoad) rollout.edgeGap[k] = Math.min(rollout.edgeGap[k], margin - beyond);
        barrier.evaluate(beyond);
        const byHeading = end * lever * cos - halfWidth * sin;
        const byS =
          -(side * edge.slopeAt(cornerS) + byHeading * curvature[k]) / (1 - curvature[k] * offset[k]);
        const byX = byS * roadCos[k] - side * roadSin[k];
        const byY = byS * roadSin[k] + side * roadCos[k];
        rollout.expansionAt(k).addPoseTerm(barrier.slope, barrier.curvature, byX, byY, byHeading);
        cost += barrier.value;
      }
    }
    return cost;
  }
}
