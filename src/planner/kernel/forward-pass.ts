import { BackwardPass } from './backward-pass.js';
import { Rollout } from './rollout.js';

/** Eq. 9: δu = α·H + G·δx. The trial has the same start as the rollout. */
export function forwardPass(backward: BackwardPass, rollout: Rollout, alpha: f64, trial: Rollout): void {
  for (let k = 0; k < rollout.steps; k++) {
    const dx = trial.x[k] - rollout.x[k];
    const dy = trial.y[k] - rollout.y[k];
    const dv = trial.speed[k] - rollout.speed[k];
    const dh = trial.heading[k] - rollout.heading[k];
    const gains = backward.gainsAt(k);
    const accelFeedback = gains.ax * dx + gains.ay * dy + gains.av * dv + gains.ah * dh;
    const yawFeedback = gains.rx * dx + gains.ry * dy + gains.rv * dv + gains.rh * dh;
    trial.accel[k] = rollout.accel[k] + alpha * gains.a + accelFeedback;
    trial.yawRate[k] = rollout.yawRate[k] + alpha * gains.r + yawFeedback;
    backward.model.step(trial, k);
  }
}
