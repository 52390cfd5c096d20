import type { ControlLimits } from '../../vehicle/control-limits.js';
import type { Profile } from '../optimiser/wasm/tables.js';
import type { Corridor } from './corridor.js';
import { BEND_DECEL, type LocalRoute } from './local-route.js';

const BEND_ACCEL = 3; // m/s²
const BEND_SHARE = 0.85; // of the steering limits

/** How fast the bends ahead may be taken. */
export class Bends {
  readonly #route: LocalRoute;
  readonly #limits: ControlLimits;
  #known: { corridor: Corridor; speed: Profile } | undefined;

  constructor(route: LocalRoute, limits: ControlLimits) {
    this.#route = route;
    this.#limits = limits;
  }

  /** The greatest speed at each place of a lane from which the ego can slow for every later bend. */
  speedIn(_lane: number): Profile {
    const { corridor } = this.#route;
    if (this.#known?.corridor !== corridor) {
      const { lateralAccel, yawRate } = this.#limits;
      const accel = Math.min(BEND_ACCEL, BEND_SHARE * lateralAccel);
      const limitFor = (curvature: number): number => {
        const radius = 1 / Math.max(Math.abs(curvature), 1e-5);
        return Math.min(Math.sqrt(accel * radius), BEND_SHARE * yawRate * radius);
      };
      this.#known = { corridor, speed: corridor.speedLimit(limitFor, BEND_DECEL) };
    }
    return this.#known.speed;
  }
}
