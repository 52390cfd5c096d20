import type { Road } from '../road/road.js';
import type { Kernel } from './solver/kernel.js';
import type { Address } from './solver/kernel-exports.js';
import type { Rollout } from './solver/rollout.js';

const SPACING = 2; // m between samples

/** A quantity sampled along a corridor, linear in between and constant beyond the ends. */
export class Profile {
  readonly address: Address<'Profile'>;
  readonly #kernel: Kernel;
  /** Most profiles have one value throughout, and are then read without a call to the kernel. */
  readonly #isLevel: boolean;
  readonly #first: number;

  constructor(kernel: Kernel, from: number, values: readonly number[]) {
    this.#kernel = kernel;
    this.#isLevel = values.every((value) => value === values[0]);
    this.#first = values[0];
    this.address = kernel.exports.newProfile(values.length, from, SPACING, this.#isLevel);
    kernel.attachArrays(this.address, [values.length])[0].set(values);
  }

  at(s: number): number {
    return this.#isLevel ? this.#first : this.#kernel.exports.profileAt(this.address, s);
  }

  slopeAt(s: number): number {
    return this.#isLevel ? 0 : this.#kernel.exports.profileSlopeAt(this.address, s);
  }
}

/** A stretch of road, tabulated so that the solver finds road coordinates without search or trigonometry. */
export class Corridor {
  readonly from: number;
  readonly to: number;
  /** Offsets of the lane borders from right to left: lane i lies between i and i + 1. */
  readonly borders: readonly Profile[];
  readonly centres: readonly Profile[];
  readonly curvature: Profile;

  readonly #kernel: Kernel;
  readonly #line: Address<'SampledLine'>;
  readonly #curvatures: readonly number[];
  readonly #profiles: Profile[] = [];

  constructor(kernel: Kernel, road: Road, from: number, to: number) {
    this.from = Math.floor(from / SPACING) * SPACING;
    this.to = Math.ceil(to / SPACING) * SPACING;
    this.#kernel = kernel;
    const count = (this.to - this.from) / SPACING + 1;
    const stations = Array.from({ length: count }, (_, i) => this.from + i * SPACING);
    const poses = stations.map((s) => road.line.poseAt(s));
    const isStraight = poses.every(
      ({ curvature, heading }) => curvature === 0 && heading === poses[0].heading,
    );
    this.#line = kernel.exports.newSampledLine(count, this.from, SPACING, isStraight);
    const [x, y, heading, cos, sin, curvature] = kernel.attachArrays(this.#line, Array(6).fill(count));
    poses.forEach((pose, i) => {
      x[i] = pose.x;
      y[i] = pose.y;
      heading[i] = pose.heading;
      cos[i] = Math.cos(pose.heading);
      sin[i] = Math.sin(pose.heading);
      curvature[i] = pose.curvature;
    });

    this.#curvatures = poses.map((pose) => pose.curvature);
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

  /** Fills in the road coordinates of steps `first` to `last`, each searched for from the step before. */
  locate(rollout: Rollout, first: number, last: number): void {
    this.#kernel.exports.locate(this.#line, rollout.address, first, last);
  }

  /** Gives the tables back to the kernel. Neither the corridor nor its profiles may be read afterwards. */
  free(): void {
    this.#kernel.free(this.#line);
    for (const { address } of this.#profiles) this.#kernel.free(address);
  }

  #profileOf(values: readonly number[]): Profile {
    const profile = new Profile(this.#kernel, this.from, values);
    this.#profiles.push(profile);
    return profile;
  }
}
