import type { Random } from '../../math/random.js';
import { wrapAngle } from '../../math/scalar.js';
import type { CarState } from './car.js';
import { latest, type RigFault, type Sensor, type SensorFault } from './faults.js';
import type { Controls } from './inner-loops.js';

export type Readings = CarState & Controls;
export type Reading = keyof Readings;

export const SENSOR_OF: Readonly<Partial<Record<Reading, Sensor>>> = {
  speed: 'speed',
  yawRate: 'yaw-rate',
  steeringWheelAngle: 'steering',
  x: 'pose',
  y: 'pose',
  heading: 'pose',
  slipAngle: 'pose',
};

/** Standard deviations, in SI. They are assumed, for wheel speeds, a MEMS gyro, a wheel encoder and RTK GNSS. */
const NOISE: Readonly<Partial<Record<Reading, number>>> = {
  speed: 0.05,
  yawRate: 0.005,
  steeringWheelAngle: (0.1 * Math.PI) / 180,
  x: 0.02,
  y: 0.02,
  heading: 0.002,
  slipAngle: 0.002,
};
const YAW_RATE_BIAS = 0.001; // rad/s

/** What the car's sensors say, which faults and noise set apart from the truth. */
export class Sensors {
  readonly #random: Random;
  /** What each reading was when a fault first met it. */
  readonly #firstMet = new WeakMap<SensorFault, Partial<Record<Reading, number>>>();

  constructor(random: Random) {
    this.#random = random;
  }

  /** For one report. */
  read(name: Reading, truth: number, faults: readonly RigFault[]): number {
    let value = latest(faults, 'noise') ? truth + this.#noise(name, truth) : truth;
    for (const fault of faults) {
      if ('sensor' in fault && fault.sensor === SENSOR_OF[name]) value = this.#distort(name, value, fault);
    }
    return name === 'heading' || name === 'slipAngle' ? wrapAngle(value) : value;
  }

  #noise(name: Reading, truth: number): number {
    // A wheel at rest gives no pulses.
    if (name === 'speed' && truth === 0) return 0;
    return (NOISE[name] ?? 0) * this.#random.normal() + (name === 'yawRate' ? YAW_RATE_BIAS : 0);
  }

  #distort(name: Reading, value: number, fault: SensorFault): number {
    const met = this.#firstMet.get(fault) ?? {};
    const first = met[name];
    if (first === undefined) this.#firstMet.set(fault, { ...met, [name]: value });
    const shifted = (by: number): number => (fault.sensor !== 'pose' || name === 'y' ? value + by : value);
    switch (fault.kind) {
      case 'dead':
        return 0;
      case 'stuck':
        return first ?? value;
      case 'inverted':
        // An inverted pose is the mirror image, with y and angles positive to the right.
        return name === 'x' ? value : -value;
      case 'offset':
        return shifted(fault.by);
      case 'glitch':
        if (first !== undefined) return value;
        return fault.by === undefined ? 0 : shifted(fault.by);
      case 'invalid':
        return value;
    }
  }
}
