import { clamp } from '../../math/scalar.js';
import type { PhysicsControl } from './structures.js';

/** s from the start of one shift, or from the spawn, to the next. PhysX's default; CARLA does not report it. */
const LATENCY = 2;

/** PhysX's automatic gearbox: it goes by the engine's speed alone, one gear at a time, and through neutral. */
export class Gearbox {
  /** −1 is reverse and 0 neutral. */
  gear = 0;
  isAutomatic = true;
  /** The gear that a shift will end in. */
  target = 0;

  #sinceShift = 0;
  readonly #physics: PhysicsControl;

  constructor(physics: PhysicsControl) {
    this.#physics = physics;
  }

  /** Turns of the engine for one of the wheels. */
  ratioOf(gear: number): number {
    const { finalRatio, forwardGears } = this.#physics;
    return Math.sign(gear) * finalRatio * forwardGears[Math.max(gear, 1) - 1].ratio;
  }

  /** At once, as CARLA does it for a manual shift. */
  force(gear: number): void {
    this.gear = this.target = clamp(gear, -1, this.#physics.forwardGears.length);
  }

  /** `revs` is the engine's speed as a share of its greatest. */
  step(revs: number, throttle: number, dt: number): void {
    if (!this.isAutomatic) return;
    this.#sinceShift += dt;
    if (this.gear === this.target && this.#sinceShift > LATENCY) this.#choose(revs, throttle);
    if (this.#sinceShift >= this.#physics.gearSwitchTime) this.gear = this.target;
  }

  #choose(revs: number, throttle: number): void {
    const { gear } = this;
    const { forwardGears } = this.#physics;
    if (gear < 0) return;
    // PhysX leaves neutral once the throttle has revved the engine, which takes a moment.
    const up = gear === 0 ? throttle > 0 : revs > forwardGears[gear - 1].upRatio;
    const down = gear > 1 && revs < forwardGears[gear - 1].downRatio;
    if (!up && !down) return;
    this.#sinceShift = 0;
    this.target = Math.min(gear + (up ? 1 : -1), forwardGears.length);
    if (this.target !== gear) this.gear = 0;
  }
}
