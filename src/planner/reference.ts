import type { Profile } from './corridor.js';
import type { Kernel } from './solver/kernel.js';
import type { Address } from './solver/kernel-exports.js';

/** What a plan should do where nothing is in its way, step by step. */
export class Reference {
  readonly speed: Float64Array;
  readonly accel: Float64Array;
  readonly yawRate: Float64Array;
  /** Offset of the line to follow. */
  centre!: Profile;
  readonly address: Address<'Reference'>;

  constructor(kernel: Kernel, steps: number) {
    this.address = kernel.exports.newReference();
    [this.speed, this.accel, this.yawRate] = kernel.attachArrays(this.address, Array(3).fill(steps + 1));
  }
}
