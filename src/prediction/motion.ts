/** Motion along one axis from now on. `moveTo` sets the fields for a time in the future. */
export interface Motion {
  readonly position: number;
  readonly velocity: number;
  moveTo(time: number): void;
}

/** A velocity that dies away with the time constant `fade`, which may be infinite. */
export class Drift implements Motion {
  position = 0;
  velocity = 0;
  readonly #from: number;
  readonly #speed: number;
  readonly #fade: number;

  constructor(from: number, speed: number, fade: number) {
    this.#from = from;
    this.#speed = speed;
    this.#fade = fade;
  }

  moveTo(time: number): void {
    const steady = this.#speed === 0 || this.#fade === Number.POSITIVE_INFINITY;
    this.velocity = steady ? this.#speed : this.#speed * Math.exp(-time / this.#fade);
    this.position = this.#from + (steady ? this.#speed * time : (this.#speed - this.velocity) * this.#fade);
  }
}

/** An acceleration that dies away with the time constant `fade`. Braking ends in a stop, not in reverse. */
export class SpeedChange implements Motion {
  position = 0;
  velocity = 0;
  readonly #from: number;
  readonly #speed: number;
  /** The whole change of speed, were there no stop. */
  readonly #change: number;
  readonly #fade: number;
  readonly #stop: number;

  constructor(from: number, speed: number, accel: number, fade: number) {
    this.#from = from;
    this.#speed = speed;
    this.#change = accel * fade;
    this.#fade = fade;
    const stops = speed * accel < 0 && Math.abs(speed) < Math.abs(this.#change);
    this.#stop = stops ? -fade * Math.log(1 + speed / this.#change) : Number.POSITIVE_INFINITY;
  }

  moveTo(time: number): void {
    const moving = Math.min(time, this.#stop);
    const done = this.#change === 0 ? 0 : 1 - Math.exp(-moving / this.#fade);
    this.velocity = time < this.#stop ? this.#speed + this.#change * done : 0;
    this.position = this.#from + this.#speed * moving + this.#change * (moving - this.#fade * done);
  }
}

const QUICKEST_CHANGE = 0.1; // s

/** The cubic that comes to rest at `to` after `duration`, or sooner if it would otherwise overshoot. */
export class LaneChange implements Motion {
  position = 0;
  velocity = 0;
  readonly #from: number;
  readonly #distance: number;
  readonly #speed: number;
  readonly #duration: number;

  constructor(from: number, speed: number, to: number, duration: number) {
    const distance = to - from;
    this.#from = from;
    this.#distance = distance;
    this.#speed = speed;
    this.#duration = Math.max(
      QUICKEST_CHANGE,
      distance * speed > 0 ? Math.min(duration, (3 * distance) / speed) : duration,
    );
  }

  /** The duration with which it begins at `accel` towards its end: the root of a·T² + 4v·T − 6d = 0. */
  static durationAt(accel: number, distance: number, speed: number): number {
    const v = distance < 0 ? -speed : speed;
    return (Math.sqrt(4 * v * v + 6 * accel * Math.abs(distance)) - 2 * v) / accel;
  }

  moveTo(time: number): void {
    const duration = this.#duration;
    const u = Math.min(1, time / duration);
    this.position =
      this.#from + this.#distance * u * u * (3 - 2 * u) + this.#speed * duration * u * (1 - u) * (1 - u);
    this.velocity = (6 * this.#distance * u * (1 - u)) / duration + this.#speed * (1 - u) * (1 - 3 * u);
  }
}
