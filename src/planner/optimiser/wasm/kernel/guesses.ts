// First guesses for the solver. The model bounds what they ask for.

import { HEADING_TIME, OFFSET_TIME, yawRateTowards } from '../../../../driver/lane-steering.js';
import { lerp } from '../../../../math/scalar.js';
import { Rollout } from './layout.js';
import { Model } from './model.js';
import { Profile } from './profile.js';
import { LEAST_STRETCH, SampledLine } from './sampled-line.js';

/** Keeps the rollout's accelerations, and steers for `aside` m left of `centre`. The move across ends at `briskness` m/s². */
export function steerForLine(
  model: Model,
  line: SampledLine,
  rollout: Rollout,
  centre: Profile,
  course: Profile,
  aside: f64,
  briskness: f64,
): void {
  const gain = Math.min(1, HEADING_TIME / model.dt);
  for (let k = rollout.fork; k < rollout.steps; k++) {
    line.locate(rollout, k, k);
    const s = rollout.s[k];
    const speed = rollout.speed[k];
    const headingToLane = rollout.heading[k] - course.at(s);
    const towards = yawRateTowards(centre.at(s) + aside - rollout.offset[k], headingToLane, speed, briskness);
    const next =
      s + (speed * model.dt) / Math.max(1 - rollout.curvature[k] * rollout.offset[k], LEAST_STRETCH);
    rollout.yawRate[k] = (course.at(next) - course.at(s)) / model.dt + gain * towards;
    model.step(rollout, k);
  }
}

/**
 * The warm start: the plan made `elapsed` seconds ago, followed with feedback. Replaying its controls alone
 * would let a small heading error grow into metres, and onto the wrong side of an obstacle.
 */
export function followFormer(model: Model, rollout: Rollout, former: Rollout, elapsed: f64): void {
  const last = rollout.steps - 1;
  const headingGain = Math.min(1 / HEADING_TIME, 1 / model.dt);
  for (let k = 0; k <= last; k++) {
    const at = k + elapsed / model.dt;
    const i = min(i32(at), last);
    const next = min(i + 1, last);
    const fraction = at - i;
    const dx = lerp(former.x[i], former.x[i + 1], fraction) - rollout.x[k];
    const dy = lerp(former.y[i], former.y[i + 1], fraction) - rollout.y[k];
    const speedError = lerp(former.speed[i], former.speed[i + 1], fraction) - rollout.speed[k];
    const headingError = lerp(former.heading[i], former.heading[i + 1], fraction) - rollout.heading[k];
    const left = dy * rollout.cos[k] - dx * rollout.sin[k];
    const slant = left / (OFFSET_TIME * Math.max(rollout.speed[k], 1));
    rollout.accel[k] = lerp(former.accel[i], former.accel[next], fraction) + speedError / OFFSET_TIME;
    rollout.yawRate[k] =
      lerp(former.yawRate[i], former.yawRate[next], fraction) + headingGain * (headingError + slant);
    model.step(rollout, k);
  }
}
