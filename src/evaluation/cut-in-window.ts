import type { Tick } from '../loop/tick.js';
import type { Director } from '../scenario/scenario.js';
import { speedOf } from '../vehicle/state.js';
import type { CutInComfort } from './result.js';

const WINDOW = 5; // s

/** The means of the paper's Table II, over the 5 s after the first scripted lane change begins. */
export class CutInWindow {
  readonly #director: Director;
  readonly #expected: boolean;
  readonly #sums = { accel: 0, jerk: 0, lateralAccel: 0, lateralJerk: 0 };
  #start: number | undefined;
  #seconds = 0;
  #former = { time: 0, accel: 0, lateral: 0 };

  constructor(director: Director) {
    this.#director = director;
    this.#expected = director.events.some(({ action }) => action === 'changeLane');
  }

  observe({ time, ego }: Tick): void {
    if (!this.#expected) return;
    this.#start ??= this.#firstLaneChange();
    const former = this.#former;
    const now = { time, accel: ego.acceleration, lateral: ego.yawRate * speedOf(ego) };
    this.#former = now;
    if (this.#start === undefined || time <= this.#start || time > this.#start + WINDOW + 1e-9) return;
    const sums = this.#sums;
    const dt = time - former.time;
    this.#seconds += dt;
    sums.accel += now.accel * dt;
    sums.jerk += Math.abs(now.accel - former.accel);
    sums.lateralAccel += Math.abs(now.lateral) * dt;
    sums.lateralJerk += Math.abs(now.lateral - former.lateral);
  }

  /** A run that ends sooner, as in a collision, is averaged over the time that it lasted. */
  means(): CutInComfort | null {
    const seconds = this.#seconds;
    if (this.#start === undefined || seconds === 0) return null;
    const { accel, jerk, lateralAccel, lateralJerk } = this.#sums;
    return {
      time: this.#start,
      meanAccel: accel / seconds,
      meanAbsJerk: jerk / seconds,
      meanAbsLateralAccel: lateralAccel / seconds,
      meanAbsLateralJerk: lateralJerk / seconds,
    };
  }

  #firstLaneChange(): number | undefined {
    const times = this.#director.events.flatMap(({ action, firedAt }) =>
      action === 'changeLane' && firedAt !== null ? firedAt : [],
    );
    return times.length > 0 ? Math.min(...times) : undefined;
  }
}
