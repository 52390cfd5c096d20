import type { Settings } from '../../settings/schema.js';
import type { Profile } from '../corridor.js';
import type { Rollout } from '../solver/rollout.js';
import type { CostTerm } from './cost-term.js';

/** What a plan should do where nothing is in its way, step by step. */
export class Reference {
  readonly speed: Float64Array;
  readonly accel: Float64Array;
  readonly yawRate: Float64Array;
  /** Offset of the line to follow. */
  centre!: Profile;

  constructor(steps: number) {
    this.speed = new Float64Array(steps + 1);
    this.accel = new Float64Array(steps + 1);
    this.yawRate = new Float64Array(steps + 1);
  }
}

const LANE_KNEE = 0.4; // m; further from the centre the pull stops growing, so it cannot outbid a barrier
const WALKING_PACE = 3; // m/s; below it the pull fades, or the car would creep forward to reach the centre

/** The control (eq. 14), tracking (eq. 16) and terminal (eq. 17) costs. */
export class TrackingCost implements CostTerm {
  reference: Reference;
  readonly #weights: Settings['planner']['weights'];
  readonly #printed: boolean;

  constructor({ weights, method }: Settings['planner'], reference: Reference) {
    this.reference = reference;
    this.#weights = weights;
    this.#printed = method === 'printed';
  }

  addTo(rollout: Rollout): void {
    this.#addControls(rollout);
    this.#addSpeedAndHeading(rollout);
    this.#addLane(rollout);
  }

  #addControls(rollout: Rollout): void {
    const { expansion, steps } = rollout;
    const { reference } = this;
    const weights = this.#weights;
    const yawWeight = weights.yawRate + weights.lateralAccel * rollout.speed[0] * rollout.speed[0];
    let cost = 0;
    for (let k = 0; k < steps; k++) {
      const accel = rollout.accel[k] - reference.accel[k];
      const yawRate = rollout.yawRate[k] - reference.yawRate[k];
      cost += weights.accel * accel * accel + yawWeight * yawRate * yawRate;
      expansion.a[k] += weights.accel * accel;
      expansion.aa[k] += weights.accel;
      expansion.r[k] += yawWeight * yawRate;
      expansion.rr[k] += yawWeight;
    }
    rollout.cost += cost / 2;
  }

  #addSpeedAndHeading(rollout: Rollout): void {
    const { expansion, steps } = rollout;
    const { reference } = this;
    const weights = this.#weights;
    let cost = 0;
    for (let k = 1; k <= steps; k++) {
      const wanted = reference.speed[k];
      const speedWeight = k < steps ? weights.speed : weights.finalSpeed;
      const speedError = rollout.speed[k] - wanted;
      expansion.v[k] += speedWeight * speedError;
      expansion.vv[k] += speedWeight;

      const weight = k < steps ? weights.drift * wanted * wanted : weights.finalHeading;
      const error = rollout.heading[k] - rollout.roadHeading[k] - reference.centre.slopeAt(rollout.s[k]);
      const bend = rollout.curvature[k] / (1 - rollout.curvature[k] * rollout.offset[k]);
      expansion.addPoseTerm(
        k,
        weight * error,
        weight,
        -bend * rollout.roadCos[k],
        -bend * rollout.roadSin[k],
        1,
      );
      cost += speedWeight * speedError * speedError + weight * error * error;
    }
    rollout.cost += cost / 2;
  }

  #addLane(rollout: Rollout): void {
    const { expansion, steps } = rollout;
    const { centre, speed } = this.reference;
    const printed = this.#printed;
    const softening = printed ? 0 : 1 / (LANE_KNEE * LANE_KNEE);
    let cost = 0;
    for (let k = 1; k < steps; k++) {
      const weight = this.#weights.lane * (printed ? 1 : Math.min(1, speed[k] / WALKING_PACE));
      const cos = rollout.roadCos[k];
      const sin = rollout.roadSin[k];
      const error = rollout.offset[k] - centre.at(rollout.s[k]);
      const slant = centre.slopeAt(rollout.s[k]) / (1 - rollout.curvature[k] * rollout.offset[k]);
      // Pseudo-Huber: ½we² near the centre and linear far from it.
      const stretch = Math.sqrt(1 + softening * error * error);
      const pull = weight / stretch;
      cost += (weight * error * error) / (1 + stretch);
      expansion.addPoseTerm(
        k,
        pull * error,
        pull / (stretch * stretch),
        -sin - slant * cos,
        cos - slant * sin,
        0,
      );
      if (printed) {
        // Eq. 16 holds the nearest point fixed, so its Hessian also resists moving along the road.
        expansion.xx[k] += weight * cos * cos;
        expansion.xy[k] += weight * cos * sin;
        expansion.yy[k] += weight * sin * sin;
      }
    }
    rollout.cost += cost;
  }
}
