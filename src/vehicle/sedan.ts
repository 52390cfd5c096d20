import { clamp } from '../math/scalar.js';
import type { Powertrain, TyreParameters, VehicleParameters } from './parameters.js';

const MAX_TORQUE = 2400; // N·m at the wheels
const MAX_POWER = 160e3; // W
const MOTOR_DRAG = 160; // N·m at the wheels, with the throttle released
const DRAG_FADE_SPIN = 6; // rad/s; below it the drag fades out
const MAX_WHEEL_ANGLE = 0.6; // rad

/** One electric gear to all four wheels: constant torque, then constant power. */
const powertrain: Powertrain = {
  frontShare: 0.5,
  inertia: 4,
  torque(throttle: number, spin: number): number {
    const drive = Math.min(MAX_TORQUE, MAX_POWER / Math.abs(spin));
    const drag = MOTOR_DRAG * clamp(spin / DRAG_FADE_SPIN, -1, 1);
    return throttle * drive - (1 - throttle) * drag;
  },
};

/** The shapes and weightings are rounded from the tyre of Althoff and Würsching, "CommonRoad: Vehicle Models". */
function tyre(corneringStiffness: number): TyreParameters {
  return {
    longitudinal: { stiffness: 22.3, peak: 1, shape: 1.64, curvature: 0.46 },
    lateral: { stiffness: corneringStiffness, peak: 1, shape: 1.35, curvature: 0 },
    longitudinalWeighting: { stiffness: 13.3, fade: 13.8, shape: 1.26, curvature: 0.65 },
    lateralWeighting: { stiffness: 7.1, fade: 9.2, shape: 1.07, curvature: -0.28 },
    peakLoadSensitivity: 0.08,
    corneringLoadSensitivity: 0.35,
    verticalStiffness: 250e3,
    rollingResistance: 0.011,
  };
}

/** The built-in car: a large saloon that understeers mildly. */
export const SEDAN: VehicleParameters = {
  name: 'sedan',
  mass: 1700,
  centreHeight: 0.52,
  rollInertia: 600,
  pitchInertia: 2800,
  yawInertia: 3200,
  dragArea: 0.65,
  wheelRadius: 0.33,
  wheelInertia: 1.3,
  front: {
    distance: 1.35,
    track: 1.62,
    unsprungMass: 45,
    springRate: 32e3,
    damperRate: 3200,
    antiRollRate: 32e3,
    rollCentreHeight: 0.07,
    rollSteer: 0.04,
    brakeTorque: 2400,
    slipLimit: 0.1,
    tyre: tyre(18),
  },
  rear: {
    distance: 1.55,
    track: 1.62,
    unsprungMass: 45,
    springRate: 32e3,
    damperRate: 3000,
    antiRollRate: 10e3,
    rollCentreHeight: 0.11,
    rollSteer: 0,
    brakeTorque: 1000,
    // Less than at the front, so that the rear keeps its side force and the car its direction.
    slipLimit: 0.05,
    tyre: tyre(26),
  },
  powertrain,
  steering: { ackermann: 1, angle: (steer: number): number => steer * MAX_WHEEL_ANGLE },
  actuators: {
    throttle: { lag: 0.08, rate: 6 },
    brake: { lag: 0.08, rate: 6 },
    steer: { lag: 0.06, rate: 1.5 },
  },
};
