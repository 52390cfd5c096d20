/** The filter takes the car's acceleration to wander by this much a second, m/s³. */
const JERK = 2.5;
/** The noise is judged from so many of the latest reports. */
const WINDOW = 41;
/** The median of the absolute value of a standard normal variable. */
const MEDIAN_DEVIATION = 0.6745;

/**
 * Speed and acceleration from a speed sensor, by an alpha-beta filter with the gains of a settled Kalman filter
 * (Kalata, 1984). It measures the sensor's noise itself, so a clean signal passes with no lag.
 */
export class SpeedFilter {
  speed: number;
  acceleration = 0;
  #reading: number;
  #slope: number | undefined;
  /** How far each reading was from the line through the two before it, scaled to one reading's noise. */
  readonly #kinks: number[] = [];

  constructor(speed: number) {
    this.speed = this.#reading = speed;
  }

  update(reading: number, elapsed: number): void {
    this.#learn(reading, elapsed);
    // 1 − α = r², from the tracking index JERK·T²/σ.
    const noise = this.#noise / (JERK * elapsed ** 2);
    const r = (4 * noise) / (4 * noise + 1 + Math.sqrt(8 * noise + 1));
    const [alpha, beta] = [1 - r * r, Math.min(1, 2 * (1 - r) ** 2)];
    const expected = this.speed + this.acceleration * elapsed;
    this.speed = expected + alpha * (reading - expected);
    this.acceleration += (beta * (reading - expected)) / elapsed;
    // A wheel at rest reads exactly zero, and a filter that overshot would have the car roll back.
    if (reading === 0 && this.speed < 0) this.speed = this.acceleration = 0;
  }

  /** The standard deviation. A median does not take the start of a manoeuvre for noise. */
  get #noise(): number {
    const sorted = this.#kinks.toSorted((one, other) => one - other);
    return (sorted[sorted.length >> 1] ?? 0) / MEDIAN_DEVIATION;
  }

  #learn(reading: number, elapsed: number): void {
    const slope = (reading - this.#reading) / elapsed;
    // The second difference of white noise has six times its variance.
    if (this.#slope !== undefined && reading !== 0)
      this.#kinks.push((Math.abs(slope - this.#slope) * elapsed) / Math.sqrt(6));
    if (this.#kinks.length > WINDOW) this.#kinks.shift();
    [this.#reading, this.#slope] = [reading, slope];
  }
}
