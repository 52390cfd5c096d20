import type { ReferenceLine } from '../../../road/reference-line.js';
import { ProfileColumns, ReferenceColumns, SampledLineColumns } from './bindings.generated.js';
import type { Kernel } from './instance.js';
import type { Rollout } from './rollout.js';

/** A quantity sampled along the road, linear in between and constant beyond the ends. */
export class Profile extends ProfileColumns {
  readonly #kernel: Kernel;
  /** Most profiles have one value throughout, and are then read without a call to the kernel. */
  readonly #isLevel: boolean;
  readonly #first: number;

  constructor(kernel: Kernel, from: number, spacing: number, values: readonly number[]) {
    const isLevel = values.every((value) => value === values[0]);
    super(kernel, kernel.exports.newProfile(values.length, from, spacing, isLevel), values.length);
    this.values.set(values);
    this.#kernel = kernel;
    this.#isLevel = isLevel;
    this.#first = values[0];
  }

  at(s: number): number {
    return this.#isLevel ? this.#first : this.#kernel.exports.profileAt(this.address, s);
  }

  slopeAt(s: number): number {
    return this.#isLevel ? 0 : this.#kernel.exports.profileSlopeAt(this.address, s);
  }
}

/** A stretch of a reference line, so that the solver finds road coordinates without search or trigonometry. */
export class SampledLine extends SampledLineColumns {
  readonly #kernel: Kernel;

  /** The stations are evenly spaced. */
  constructor(kernel: Kernel, line: ReferenceLine, stations: readonly number[], isTight: boolean) {
    const poses = stations.map((s) => line.poseAt(s));
    const isStraight = poses.every(
      ({ curvature, heading }) => curvature === 0 && heading === poses[0].heading,
    );
    super(
      kernel,
      kernel.exports.newSampledLine(
        poses.length,
        stations[0],
        stations[1] - stations[0],
        isStraight,
        isTight,
      ),
      poses.length,
    );
    this.#kernel = kernel;
    poses.forEach((pose, i) => {
      this.x[i] = pose.x;
      this.y[i] = pose.y;
      this.heading[i] = pose.heading;
      this.cos[i] = Math.cos(pose.heading);
      this.sin[i] = Math.sin(pose.heading);
      this.curvature[i] = pose.curvature;
    });
  }

  /** Fills in the road coordinates of steps `first` to `last`, each searched for from the step before. */
  locate(rollout: Rollout, first: number, last: number): void {
    this.#kernel.exports.locate(this.address, rollout.address, first, last);
  }
}

/** The way to take along one lane. */
export interface DrivingLine {
  /** Its offset, which is that of the lane's centre but in tight bends. */
  readonly centre: Profile;
  /** Its direction, rad. */
  readonly course: Profile;
  /** The corridor's, as the barriers are to take them. */
  readonly borders: readonly Profile[];
}

/** What a plan should do where nothing is in its way, step by step. */
export class Reference extends ReferenceColumns {
  line!: DrivingLine;

  constructor(kernel: Kernel, steps: number) {
    super(kernel, kernel.exports.newReference(), steps + 1);
  }
}
