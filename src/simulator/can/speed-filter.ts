import { Lag } from '../../control/lag.js';
import { accelerationAt, pedalFor, type VehicleProfile } from '../../vehicle/profile.js';
import type { Command } from '../../vehicle/state.js';

/** The acceleration that the pedals do not explain is taken to wander by this much a second, m/s³. */
const JERK = 1.5;
/** The sensor's noise is judged from so many of the latest readings. Until there are a few, it is assumed, m/s. */
const WINDOW = 41;
const FEW = 5;
const ASSUMED_NOISE = 0.05;
/** The median of the absolute value of a standard normal variable. */
const MEDIAN_DEVIATION = 0.6745;

/** Measures white noise by second differences. Their median does not take the start of a manoeuvre for noise. */
class NoiseGauge {
  #reading: number;
  #slope: number | undefined;
  readonly #kinks: number[] = [];

  constructor(reading: number) {
    this.#reading = reading;
  }

  get deviation(): number {
    const sorted = this.#kinks.toSorted((one, other) => one - other);
    // A second difference has six times the variance of one reading.
    return sorted.length < FEW
      ? ASSUMED_NOISE
      : sorted[sorted.length >> 1] / (MEDIAN_DEVIATION * Math.sqrt(6));
  }

  observe(reading: number, elapsed: number): void {
    const slope = (reading - this.#reading) / elapsed;
    // A wheel at rest gives no pulses, and so no noise.
    if (this.#slope !== undefined && reading !== 0) this.#kinks.push(Math.abs(slope - this.#slope) * elapsed);
    if (this.#kinks.length > WINDOW) this.#kinks.shift();
    [this.#reading, this.#slope] = [reading, slope];
  }
}

/**
 * Speed and acceleration from a speed sensor, by an alpha-beta filter with the gains of a settled Kalman filter.
 * A clean signal passes unchanged. Only what the pedals do not explain is smoothed: the controller would take a late
 * answer to its own pedals for a weak one, and swing.
 */
export class SpeedFilter {
  /** At the last reading. */
  speed: number;
  readonly #noise: NoiseGauge;
  readonly #throttle = new Lag();
  readonly #brake = new Lag();
  readonly #profile: VehicleProfile | undefined;
  /** What the pedals should give: over the last tick, and over each since the last reading. */
  #explained = 0;
  readonly #sinceReading: number[] = [];
  #unexplained = 0;

  /** Without a `profile`, the commands are taken not to reach the car. */
  constructor(speed: number, profile?: VehicleProfile) {
    this.speed = speed;
    this.#noise = new NoiseGauge(speed);
    this.#profile = profile;
    if (profile) this.#throttle.reset(pedalFor(profile.throttle, 0, speed));
  }

  /** The mean over the last tick. */
  get acceleration(): number {
    return this.#explained + this.#unexplained;
  }

  press(command: Command, dt: number): void {
    if (!this.#profile) return;
    const { throttle, brake } = this.#profile;
    const { speed } = this;
    this.#throttle.follow(command.throttle, throttle.lag, dt);
    this.#brake.follow(command.brake, brake.lag, dt);
    const braking = accelerationAt(brake, this.#brake.mean, speed) - accelerationAt(brake, 0, speed);
    this.#explained = Math.max(accelerationAt(throttle, this.#throttle.mean, speed) + braking, -speed / dt);
    this.#sinceReading.push(this.#explained);
  }

  update(reading: number, elapsed: number): void {
    this.#noise.observe(reading, elapsed);
    // α = 1 − r² and β = 2(1 − r)², by the tracking index JERK·T²/σ. Beyond β = 1 the estimate would ring.
    const ratio = reading === 0 ? 0 : this.#noise.deviation / (JERK * elapsed ** 2);
    const r = (4 * ratio) / (4 * ratio + 1 + Math.sqrt(8 * ratio + 1));
    const [alpha, beta] = [1 - r * r, Math.min(1, 2 * (1 - r) ** 2)];
    const ticks = this.#sinceReading.splice(0);
    const explained = ticks.reduce((sum, each) => sum + each / ticks.length, 0);
    const expected = this.speed + (explained + this.#unexplained) * elapsed;
    this.speed = Math.max(0, expected + alpha * (reading - expected));
    this.#unexplained += (beta * (reading - expected)) / elapsed;
  }
}
