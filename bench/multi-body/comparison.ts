import { GRAVITY } from '../../src/math/scalar.js';
import { MAX_STEP, VehicleModel } from '../../src/vehicle/dynamics/vehicle-model.js';
import { chassisOf, type VehicleParameters } from '../../src/vehicle/parameters.js';
import { ENTRY_SPEED, type Manoeuvre } from './manoeuvres.js';
import type { Plant, PlantSample } from './plant.js';

export type Response = Pick<PlantSample, 'yawRate' | 'lateralAcceleration'>;

/** The multi-body model's answer to a manoeuvre, with one entry for each `MAX_STEP`. */
export interface Reference {
  readonly samples: readonly PlantSample[];
  readonly braking: readonly number[];
  /** The greatest lateral acceleration, g. */
  readonly peak: number;
}

const ORIGIN = { x: 0, y: 0, heading: 0 };
const PEAK_TOLERANCE = 0.02; // g
const MAX_TRIALS = 12;

/** Scales the steering until the lateral acceleration peaks at `level`, in g, or just above it. */
export async function recordReference(
  plant: Plant,
  car: VehicleParameters,
  manoeuvre: Manoeuvre,
  level: number,
): Promise<Reference> {
  const times = Array.from(
    { length: Math.round(manoeuvre.duration / MAX_STEP) },
    (_, k) => (k + 1) * MAX_STEP,
  );
  const braking = times.map((time) => manoeuvre.braking?.(time) ?? 0);
  const aim = level + PEAK_TOLERANCE / 2;
  let amplitude = (chassisOf(car).wheelbase * aim * GRAVITY) / ENTRY_SPEED ** 2;
  let last = { amplitude: 0, peak: 0 };
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    await plant.place(ORIGIN, ENTRY_SPEED);
    const inputs = times.map((time, k) => ({
      angle: amplitude * manoeuvre.steer(time),
      acceleration: -braking[k],
    }));
    const samples = await plant.drive(inputs, MAX_STEP);
    const peak = Math.max(...samples.map((sample) => Math.abs(sample.lateralAcceleration))) / GRAVITY;
    if (Math.abs(peak - aim) <= PEAK_TOLERANCE / 2) return { samples, braking, peak };
    const secant = (amplitude - last.amplitude) / (peak - last.peak);
    last = { amplitude, peak };
    amplitude += secant * (aim - peak);
  }
  throw new Error(`${manoeuvre.name}: no steering amplitude gave ${level} g.`);
}

/** The built-in model under the reference's own road-wheel angle and brake torques, past its actuators. */
export function replay(car: VehicleParameters, { samples, braking }: Reference): Response[] {
  const model = new VehicleModel(car);
  model.setMotion({ ...ORIGIN, vx: ENTRY_SPEED, vy: 0, yawRate: 0 });
  model.rollWheels();
  const fullBraking = (2 * (car.front.brakeTorque + car.rear.brakeTorque)) / (car.mass * car.wheelRadius);
  return samples.map(({ angle }, k) => {
    const meanAngle = (angle + (samples[k - 1]?.angle ?? 0)) / 2;
    const command = {
      throttle: 0,
      brake: braking[k] / fullBraking,
      steer: meanAngle / car.steering.angle(1, 0),
    };
    model.setActuators(command);
    model.advance(command, MAX_STEP);
    return { yawRate: model.body.yawRate, lateralAcceleration: model.body.accelerationY };
  });
}

/** The RMS of the difference over the RMS of the reference. */
export function relativeErrors(responses: readonly Response[], { samples }: Reference): Response {
  const error = (key: keyof Response): number =>
    Math.hypot(...samples.map((sample, k) => responses[k][key] - sample[key])) /
    Math.hypot(...samples.map((sample) => sample[key]));
  return { yawRate: error('yawRate'), lateralAcceleration: error('lateralAcceleration') };
}
