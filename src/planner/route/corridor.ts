import type { Road } from '../../road/road.js';
import type { Kernel } from '../optimiser/wasm/instance.js';
import { Profile, SampledLine, SPACING } from '../optimiser/wasm/tables.js';

/** A stretch of road, with its line and its lanes tabulated in the optimiser's memory. */
export class Corridor {
  readonly from: number;
  readonly to: number;
  /** Offsets of the lane borders from right to left: lane i lies between i and i + 1. */
  readonly borders: readonly Profile[];
  readonly centres: readonly Profile[];
  readonly curvature: Profile;
  readonly line: SampledLine;

  readonly #kernel: Kernel;
  readonly #curvatures: readonly number[];
  readonly #profiles: Profile[] = [];

  constructor(kernel: Kernel, road: Road, from: number, to: number) {
    this.from = Math.floor(from / SPACING) * SPACING;
    this.to = Math.ceil(to / SPACING) * SPACING;
    this.#kernel = kernel;
    const count = (this.to - this.from) / SPACING + 1;
    const stations = Array.from({ length: count }, (_, i) => this.from + i * SPACING);
    this.line = new SampledLine(kernel, road.line, stations);
    this.#curvatures = Array.from(this.line.curvature);
    this.curvature = this.#profileOf(this.#curvatures);
    this.centres = road.lanes.map((lane) => this.#profileOf(stations.map((s) => lane.centre(s))));
    this.borders = [
      ...road.lanes.map((lane) => this.#profileOf(stations.map((s) => lane.right(s)))),
      this.#profileOf(stations.map((s) => road.leftEdge(s))),
    ];
  }

  /** The greatest speed at each place from which braking at `decel` meets `limitFor` every later bend. */
  speedLimit(limitFor: (curvature: number) => number, decel: number): Profile {
    const speeds = this.#curvatures.map(limitFor);
    for (let i = speeds.length - 2; i >= 0; i--) {
      speeds[i] = Math.min(speeds[i], Math.sqrt(speeds[i + 1] ** 2 + 2 * decel * SPACING));
    }
    return this.#profileOf(speeds);
  }

  /** Gives the tables back to the kernel. Neither the corridor nor its profiles may be read afterwards. */
  free(): void {
    this.#kernel.free(this.line);
    for (const profile of this.#profiles) this.#kernel.free(profile);
  }

  #profileOf(values: readonly number[]): Profile {
    const profile = new Profile(this.#kernel, this.from, values);
    this.#profiles.push(profile);
    return profile;
  }
}
