import { GRAVITY } from '../math/scalar.js';
import { type AxleParameters, chassisOf, type VehicleParameters } from './parameters.js';
import { type PedalMap, PROFILE_VERSION, responseLag, type VehicleProfile } from './profile.js';

const PEDALS = [0, 0.2, 0.4, 0.6, 0.8, 1];
const SPEEDS = [0, 2, 5, 10, 15, 20, 22.5, 25, 27.5, 30, 35, 40, 45, 50, 60, 70]; // m/s
const SMALL_STEER = 0.01;

/** The balance of forces on wheels that do not slip, so the tyres' grip is no limit here. */
function straightAcceleration(
  car: VehicleParameters,
  throttle: number,
  brake: number,
  speed: number,
): number {
  const { mass, wheelRadius, wheelInertia, powertrain, front, rear } = car;
  const { wheelbase, drag } = chassisOf(car);
  const torque =
    powertrain.torque(throttle, speed / wheelRadius) - 2 * brake * (front.brakeTorque + rear.brakeTorque);
  const rolling =
    (front.tyre.rollingResistance * rear.distance + rear.tyre.rollingResistance * front.distance) / wheelbase;
  const force = torque / wheelRadius - rolling * mass * GRAVITY - drag * speed ** 2;
  return force / (mass + (4 * wheelInertia + powertrain.inertia) / wheelRadius ** 2);
}

/** The suspension's roll stiffness in series with the tyres', N·m/rad. */
function rollStiffness({ track, springRate, antiRollRate, tyre }: AxleParameters): number {
  const lever = track ** 2 / 2;
  return 1 / (1 / (springRate * lever + antiRollRate) + 1 / (tyre.verticalStiffness * lever));
}

/** An axle's slip angle per unit of lateral acceleration in a gentle turn, rad per m/s². */
function compliance(car: VehicleParameters, axle: AxleParameters): number {
  const { sprungMass, rollArm } = chassisOf(car);
  const lean = sprungMass * rollArm;
  const rollGradient = lean / (rollStiffness(car.front) + rollStiffness(car.rear) - lean * GRAVITY);
  return 1 / (GRAVITY * axle.tyre.lateral.stiffness) + axle.rollSteer * rollGradient;
}

/** Braking moves m·a·h/L of load between axles that carry about m·g/2 each. */
function loadTransfer(car: VehicleParameters): number {
  const sensitivity = (car.front.tyre.corneringLoadSensitivity + car.rear.tyre.corneringLoadSensitivity) / 2;
  return ((1 - sensitivity) * 2 * car.centreHeight) / (GRAVITY * chassisOf(car).wheelbase);
}

/** The profile of a modelled car, in closed form. */
export function deriveProfile(car: VehicleParameters): VehicleProfile {
  const { throttle, brake, steer } = car.actuators;
  const pedalMap = (lag: number, acceleration: (pedal: number, speed: number) => number): PedalMap => ({
    pedals: PEDALS,
    speeds: SPEEDS,
    accelerations: PEDALS.map((pedal) => SPEEDS.map((speed) => acceleration(pedal, speed))),
    lag,
  });
  return {
    version: PROFILE_VERSION,
    name: car.name,
    throttle: pedalMap(throttle.lag, (pedal, speed) => straightAcceleration(car, pedal, 0, speed)),
    brake: pedalMap(brake.lag, (pedal, speed) => straightAcceleration(car, 0, pedal, speed)),
    steering: {
      speeds: SPEEDS,
      gains: SPEEDS.map((speed) => car.steering.angle(SMALL_STEER, speed) / SMALL_STEER),
      lag: steer.lag,
      rate: steer.rate,
    },
    wheelbase: chassisOf(car).wheelbase,
    understeer: compliance(car, car.front) - compliance(car, car.rear),
    rearCompliance: compliance(car, car.rear),
    loadTransfer: loadTransfer(car),
    lag: responseLag(throttle.lag, brake.lag, steer.lag),
  };
}
