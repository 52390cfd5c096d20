import { clamp } from '../../math/scalar.js';
import type { Road } from '../../road/road.js';
import type { Kernel } from '../optimiser/wasm/instance.js';
import { type DrivingLine, Profile, SampledLine } from '../optimiser/wasm/tables.js';

/** In a tighter bend the body takes much more of the road than its width. */
export const TIGHT_CURVATURE = 1 / 40; // 1/m
const SPACING = 2; // m between samples along the road
const TIGHT_SPACING = 0.5; // m, in a corridor with a tight bend
/** Such a corridor begins sooner, so that the line through a bend that the ego is in stays what it was. */
const TIGHT_LEAD_IN = 20; // m

function hasTightBend({ line: { arcs } }: Road, from: number, to: number): boolean {
  // By bisection, since a long route has many arcs.
  let [first, beyond] = [0, arcs.length];
  while (beyond - first > 1) {
    const middle = (first + beyond) >> 1;
    if (arcs[middle].s <= from) first = middle;
    else beyond = middle;
  }
  for (let i = first; i < arcs.length && arcs[i].s < to; i++)
    if (Math.abs(arcs[i].curvature) > TIGHT_CURVATURE) return true;
  return false;
}

/** A stretch of road, with its line and its lanes tabulated in the optimiser's memory. */
export class Corridor {
  readonly from: number;
  readonly to: number;
  readonly spacing: number;
  /** The s of each sample. */
  readonly stations: readonly number[];
  /** Offsets of the lane borders from right to left: lane i lies between i and i + 1. */
  readonly borders: readonly Profile[];
  readonly centres: readonly Profile[];
  readonly curvature: Profile;
  readonly line: SampledLine;

  readonly #kernel: Kernel;
  readonly #profiles: Profile[] = [];
  readonly #centreLines: DrivingLine[] = [];

  /** `lean` moves a lane's centre to the left. */
  constructor(kernel: Kernel, road: Road, from: number, to: number, lean = (_lane: number, _s: number) => 0) {
    const isTight = hasTightBend(road, from, to);
    this.spacing = isTight ? TIGHT_SPACING : SPACING;
    this.from = Math.floor(from / SPACING) * SPACING - (isTight ? TIGHT_LEAD_IN : 0);
    this.to = Math.ceil(to / SPACING) * SPACING;
    this.#kernel = kernel;
    const count = (this.to - this.from) / this.spacing + 1;
    const stations = Array.from({ length: count }, (_, i) => this.from + i * this.spacing);
    this.stations = stations;
    this.line = new SampledLine(kernel, road.line, stations, isTight);
    this.curvature = this.profileOf(Array.from(this.line.curvature));
    this.centres = road.lanes.map((lane, index) =>
      this.profileOf(stations.map((s) => lane.centre(s) + lean(index, s))),
    );
    this.borders = [
      ...road.lanes.map((lane) => this.profileOf(stations.map((s) => lane.right(s)))),
      this.profileOf(stations.map((s) => road.leftEdge(s))),
    ];
  }

  centreLine(lane: number): DrivingLine {
    const centre = this.centres[lane];
    const half = this.spacing / 2;
    const courseAt = (s: number, i: number): number => {
      const slope = (centre.at(s + half) - centre.at(s - half)) / this.spacing;
      return this.line.heading[i] + Math.atan(slope);
    };
    this.#centreLines[lane] ??= {
      centre,
      course: this.profileOf(this.stations.map(courseAt)),
      borders: this.borders,
    };
    return this.#centreLines[lane];
  }

  /** Of the nearest station. */
  indexOf(s: number): number {
    return clamp(Math.round((s - this.from) / this.spacing), 0, this.stations.length - 1);
  }

  /** From a value for each station. It lasts as long as the corridor. */
  profileOf(values: readonly number[]): Profile {
    const profile = new Profile(this.#kernel, this.from, this.spacing, values);
    this.#profiles.push(profile);
    return profile;
  }

  /** Gives the tables back to the kernel. Neither the corridor nor its profiles may be read afterwards. */
  free(): void {
    this.#kernel.free(this.line);
    for (const profile of this.#profiles) this.#kernel.free(profile);
  }
}
