import type { Settings } from '../../settings/schema.js';
import type { Profile } from '../corridor.js';
import { SLOTS } from '../solver/expansion.js';
import type { Rollout } from '../solver/rollout.js';
import type { CostTerm } from './cost-term.js';

const { X, Y, V, H, A, R, XX, XY, XH, YY, YH, VV, HH, AA, RR, ROW } = SLOTS;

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
    this.#addStates(rollout);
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
      const row = k * ROW;
      expansion[row + A] += weights.accel * accel;
      expansion[row + AA] += weights.accel;
      expansion[row + R] += yawWeight * yawRate;
      expansion[row + RR] += yawWeight;
    }
    rollout.cost += cost / 2;
  }

  #addStates(rollout: Rollout): void {
    const { expansion, steps, s, offset, curvature, roadCos, roadSin } = rollout;
    const { centre, speed: wanted } = this.reference;
    const { speed, finalSpeed, drift, finalHeading, lane } = this.#weights;
    const printed = this.#printed;
    const softening = printed ? 0 : 1 / (LANE_KNEE * LANE_KNEE);
    let cost = 0;
    for (let k = 1; k <= steps; k++) {
      const final = k === steps;
      const slope = centre.slopeAt(s[k]);
      const sPerMetre = curvature[k] === 0 ? 1 : 1 / (1 - curvature[k] * offset[k]);
      const speedWeight = final ? finalSpeed : speed;
      const speedError = rollout.speed[k] - wanted[k];
      const headingWeight = final ? finalHeading : drift * wanted[k] * wanted[k];
      const headingError = rollout.heading[k] - rollout.roadHeading[k] - slope;
      const fading = printed || wanted[k] > WALKING_PACE ? 1 : wanted[k] / WALKING_PACE;
      const laneWeight = final ? 0 : lane * fading;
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
      const headingByT = -curvature[k] * sPerMetre;
      const t = lanePull * laneByT + headingWeight * headingError * headingByT;
      const tt =
        laneStiffness * laneByT * laneByT +
        headingWeight * headingByT * headingByT +
        (printed ? laneWeight : 0);
      const tn = laneStiffness * laneByT;
      const cos = roadCos[k];
      const sin = roadSin[k];
      const row = k * ROW;
      expansion[row + X] += t * cos - lanePull * sin;
      expansion[row + Y] += t * sin + lanePull * cos;
      expansion[row + V] += speedWeight * speedError;
      expansion[row + H] += headingWeight * headingError;
      expansion[row + XX] += tt * cos * cos - 2 * tn * cos * sin + laneStiffness * sin * sin;
      expansion[row + XY] += (tt - laneStiffness) * cos * sin + tn * (cos * cos - sin * sin);
      expansion[row + YY] += tt * sin * sin + 2 * tn * cos * sin + laneStiffness * cos * cos;
      expansion[row + VV] += speedWeight;
      expansion[row + HH] += headingWeight;
      if (headingByT === 0) continue;
      expansion[row + XH] += headingWeight * headingByT * cos;
      expansion[row + YH] += headingWeight * headingByT * sin;
    }
    rollout.cost += cost;
  }
}
