import { Column, Reference, Rollout } from './layout.js';
import { Profile } from './profile.js';

const LANE_KNEE: f64 = 0.4; // m; further from the centre the pull stops growing, so it cannot outbid a barrier
const WALKING_SPEED: f64 = 3; // m/s; below it the pull fades, or the car would creep forward to reach the centre

/** The control (eq. 14), tracking (eq. 16) and terminal (eq. 17) costs. */
export class TrackingCost {
  /** The weights are those of `planner.weights`. */
  constructor(
    private readonly accel: f64,
    private readonly yawRate: f64,
    private readonly lateralAccel: f64,
    private readonly lane: f64,
    private readonly drift: f64,
    private readonly speed: f64,
    private readonly finalHeading: f64,
    private readonly finalSpeed: f64,
    private readonly printed: bool,
  ) {}

  expand(rollout: Rollout, reference: Reference, centre: Profile, course: Profile): f64 {
    return (
      this.expandControls(rollout, reference) + this.expandStates(rollout, reference.speed, centre, course)
    );
  }

  private expandControls(rollout: Rollout, reference: Reference): f64 {
    const accelWeight = this.accel;
    const speed = rollout.speed[0];
    const yawWeight = this.yawRate + this.lateralAccel * speed * speed;
    let cost: f64 = 0;
    for (let k = rollout.fork; k < rollout.steps; k++) {
      const accel = rollout.accel[k] - reference.accel[k];
      const yawRate = rollout.yawRate[k] - reference.yawRate[k];
      cost += accelWeight * accel * accel + yawWeight * yawRate * yawRate;
      const l = rollout.expansionAt(k);
      l.a += accelWeight * accel;
      l.aa += accelWeight;
      l.r += yawWeight * yawRate;
      l.rr += yawWeight;
    }
    return cost / 2;
  }

  private expandStates(rollout: Rollout, wanted: Column, centre: Profile, course: Profile): f64 {
    const s = rollout.s;
    const offset = rollout.offset;
    const curvature = rollout.curvature;
    const printed = this.printed;
    const softening = printed ? 0 : 1 / (LANE_KNEE * LANE_KNEE);
    let cost: f64 = 0;
    for (let k = rollout.firstCosted; k <= rollout.steps; k++) {
      const final = k === rollout.steps;
      const slope = centre.slopeAt(s[k]);
      const sPerMetre = curvature[k] === 0 ? 1 : 1 / (1 - curvature[k] * offset[k]);
      const speedWeight = final ? this.finalSpeed : this.speed;
      const speedError = rollout.speed[k] - wanted[k];
      const headingWeight = final ? this.finalHeading : this.drift * wanted[k] * wanted[k];
      const headingError = rollout.heading[k] - course.at(s[k]);
      const fading = printed || wanted[k] > WALKING_SPEED ? 1 : wanted[k] / WALKING_SPEED;
      const laneWeight = final ? 0 : this.lane * fading;
      const laneError = offset[k] - centre.at(s[k]);

      // Pseudo-Huber: ½we² near the centre and linear far from it.
      const stretch = Math.sqrt(1 + softening * laneError * laneError);
      const shrink = 1 / stretch;
      const lanePull = laneWeight * laneError * shrink;
      const laneStiffness = laneWeight * shrink * shrink * shrink;
      cost += (speedWeight * speedError * speedError + headingWeight * headingError * headingError) / 2;
      cost += (laneWeight * laneError * laneError) / (1 + stretch);

      // Moving along the road changes both errors where it bends or the lane slants. Suffixes: along it
      // (t) and across (n). Eq. 16 holds the nearest point fixed, so its Hessian also resists moving along.
      const laneByT = -slope * sPerMetre;
      const headingByT = -course.slopeAt(s[k]) * sPerMetre;
      const t = lanePull * laneByT + headingWeight * headingError * headingByT;
      const tt =
        laneStiffness * laneByT * laneByT +
        headingWeight * headingByT * headingByT +
        (printed ? laneWeight : 0);
      const tn = laneStiffness * laneByT;
      const cos = rollout.roadCos[k];
      const sin = rollout.roadSin[k];
      const l = rollout.expansionAt(k);
      l.x += t * cos - lanePull * sin;
      l.y += t * sin + lanePull * cos;
      l.v += speedWeight * speedError;
      l.h += headingWeight * headingError;
      l.xx += tt * cos * cos - 2 * tn * cos * sin + laneStiffness * sin * sin;
      l.xy += (tt - laneStiffness) * cos * sin + tn * (cos * cos - sin * sin);
      l.yy += tt * sin * sin + 2 * tn * cos * sin + laneStiffness * cos * cos;
      l.vv += speedWeight;
      l.hh += headingWeight;
      if (headingByT === 0) continue;
      l.xh += headingWeight * headingByT * cos;
      l.yh += headingWeight * headingByT * sin;
    }
    return cost;
  }
}
