import type { GearboxMaps, PedalMaps, VehicleProfile } from '../vehicle/profile.js';

/** s after a gear engages in which the clutch pulls the engine to its new speed, and jolts the car. */
const ENGAGING = 0.3;

/** Follows an automatic gearbox, to say which pedal maps hold. It never chooses a gear. */
export class GearTracker {
  /** For the pedals that are pressed now. */
  maps: PedalMaps;
  readonly #gearbox: GearboxMaps | undefined;
  readonly #dt: number;
  #gear: number | undefined;
  #inGearFor = Infinity;

  constructor(profile: VehicleProfile, dt: number) {
    this.maps = profile;
    this.#gearbox = profile.gearbox;
    this.#dt = dt;
  }

  get isInNeutral(): boolean {
    return this.#gear === 0;
  }

  /** While it is, no map says what the car does, and nothing can be learnt from it. */
  get isShifting(): boolean {
    return this.#inGearFor < ENGAGING;
  }

  follow(gear: number | undefined): void {
    if (gear === undefined || !this.#gearbox) return;
    const { gears, neutral } = this.#gearbox;
    this.#inGearFor = gear !== 0 && gear === (this.#gear ?? gear) ? this.#inGearFor + this.#dt : 0;
    this.#gear = gear;
    // In neutral only the brake acts. The throttle stays where a gear needs it, since the next engages unannounced.
    this.maps = gears[gear - 1] ?? { throttle: this.maps.throttle, brake: neutral };
  }
}
