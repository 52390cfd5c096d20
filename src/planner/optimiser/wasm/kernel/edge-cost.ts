import { Barrier } from '../../../../math/barrier.js';
import { trailAt } from '../../../../vehicle/slip.js';
import { Rollout } from './layout.js';
import { Profile } from './profile.js';
import { LEAST_STRETCH, SampledLine } from './sampled-line.js';

/** In half lengths from the centre. The inside of a bend comes nearest to the body beside the rear axle. */
const OUTLINE: StaticArray<f64> = [-1, 1, -0.6, -0.2, -0.8, -0.4, 0, 0.2];
/** How many of them count on the outside of a bend, and on its inside. Round a kerb's corner, all do. */
const OUTSIDE = 2;
const INSIDE = 4;
const CORNERING: f64 = 0.2; // 1/m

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
      const bodyCos = rollout.bodyCos(k);
      const bodySin = rollout.bodySin(k);
      const cos = bodyCos * roadCos[k] + bodySin * roadSin[k];
      const sin = bodySin * roadCos[k] - bodyCos * roadSin[k];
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

  /** The same among tight bends, where each point of the side is located on the road by itself. */
  expandExactly(rollout: Rollout, line: SampledLine, edge: Profile, from: i32): f64 {
    const side = this.side;
    const barrier = this.barrier;
    const margin = this.margin;
    const across = side * this.halfWidth;
    const outOfReach = -(this.halfLength + this.halfWidth + margin + barrier.reach);
    let cost: f64 = 0;
    for (let k = max(from, rollout.firstCosted); k <= rollout.steps; k++) {
      const s = rollout.s[k];
      if (side * (rollout.offset[k] - edge.at(s)) < outOfReach) continue;
      const cos = rollout.bodyCos(k);
      const sin = rollout.bodySin(k);
      // A slow car's path does not trail its steering.
      const nose = side * this.lookAhead * rollout.speed[k] * (1 - trailAt(1, rollout.speed[k]));
      const slant = rollout.sin[k] * rollout.roadCos[k] - rollout.cos[k] * rollout.roadSin[k];
      // The slip angle is about the curvature of the path just driven, in 1/m.
      const inwards = Math.max(side * rollout.curvature[k], side * rollout.slip[k]);
      const points = inwards > CORNERING ? OUTLINE.length : inwards > 0 ? INSIDE : OUTSIDE;
      for (let point = 0; point < points; point++) {
        const along = OUTLINE[point] * this.halfLength;
        const dx = along * cos - across * sin;
        const dy = along * sin + across * cos;
        line.find(rollout.x[k] + dx, rollout.y[k] + dy, s + along);
        const lever = OUTLINE[point] === 1 ? nose : 0;
        const beyond = side * (line.foundOffset - edge.at(line.foundS)) + lever * slant + margin;
        if (beyond < -barrier.reach) continue;
        if (this.isRoad) rollout.edgeGap[k] = Math.min(rollout.edgeGap[k], margin - beyond);
        barrier.evaluate(beyond);
        const stretch = Math.max(1 - line.foundCurvature * line.foundOffset, LEAST_STRETCH);
        const byS = (-side * edge.slopeAt(line.foundS)) / stretch;
        const byX = byS * line.foundCos - side * line.foundSin;
        const byY = byS * line.foundSin + side * line.foundCos;
        const byHeading = byY * dx - byX * dy + lever;
        const byTurning = -lever * rollout.curvature[k];
        rollout
          .expansionAt(k)
          .addPoseTerm(
            barrier.slope,
            barrier.curvature,
            byX + byTurning * rollout.roadCos[k],
            byY + byTurning * rollout.roadSin[k],
            byHeading,
          );
        cost += barrier.value;
      }
    }
    return cost;
  }
}
