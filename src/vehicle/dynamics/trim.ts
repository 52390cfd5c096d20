import { type Pose, rotateInto } from '../../geometry/box.js';
import { norm } from '../../math/scalar.js';
import { interpolate } from '../../math/table.js';
import type { VehicleProfile } from '../profile.js';
import { pedalFor } from '../profile.js';
import type { Command } from '../state.js';
import { MAX_STEP, type VehicleModel } from './vehicle-model.js';

/** A steady turn. The heading is the direction of travel, from which the body differs by its slip angle. */
export interface SteadyTurn extends Pose {
  readonly speed: number;
  /** 1/m, positive to the left. */
  readonly curvature: number;
  /** Whether `heading` is that of the body, rather than of its path. */
  readonly isPoseExact?: boolean;
}

const SETTLING_STEPS = 400; // two seconds, for the suspensions
const RELAXATION = 0.1; // share of a residual acceleration that is trimmed away in one step

/**
 * Puts the model in a steady turn and returns the command that keeps it there. As on a test rig, speed and
 * yaw rate are held while all else settles, and the controls move until the rig carries no load.
 */
export function trim(model: VehicleModel, profile: VehicleProfile, turn: SteadyTurn): Command {
  const { speed, curvature } = turn;
  const { wheelbase, understeer, rearCompliance, steering } = profile;
  const yawRate = speed * curvature;
  const steeringGain = interpolate(steering.speeds, steering.gains, speed);
  const hold = (slip: number): void => {
    const [course, heading] = turn.isPoseExact
      ? [turn.heading + slip, turn.heading]
      : [turn.heading, turn.heading - slip];
    const { x: vx, y: vy } = rotateInto(-course, speed, 0);
    model.setMotion({ x: turn.x, y: turn.y, heading, vx, vy, yawRate });
  };

  let acceleration = 0;
  let angle = Math.atan(wheelbase * curvature) + understeer * speed * yawRate;
  const command = (): Command => ({
    throttle: speed > 0 ? pedalFor(profile.throttle, acceleration, speed) : 0,
    brake: pedalFor(profile.brake, acceleration, speed),
    steer: angle / steeringGain,
  });

  hold(0);
  model.rollWheels();
  for (let step = 0; speed > 0 && step < SETTLING_STEPS; step++) {
    const controls = command();
    model.setActuators(controls);
    model.advance(controls, MAX_STEP);
    const motion = model.motion;
    const yawAcceleration = (motion.yawRate - yawRate) / MAX_STEP;
    acceleration -= (RELAXATION * (norm(motion.vx, motion.vy) - speed)) / MAX_STEP;
    angle -= RELAXATION * (understeer + rearCompliance) * wheelbase * yawAcceleration;
    const velocity = rotateInto(motion.heading, motion.vx, motion.vy);
    hold(Math.atan2(velocity.y, velocity.x));
  }
  model.setActuators(command());
  return command();
}
