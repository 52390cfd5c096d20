// Written by compile.mjs from kernel/ on each build. Do not edit.

/** Where an object lies in the kernel's memory. The name is that of its class there. */
export type Address<Name extends string = string> = number & { readonly addressOf: Name };

export interface ColumnMemory {
  /** Zeroed doubles in the kernel's memory. */
  allocate(length: number): Float64Array;
  /** Stores where a column lies in the field at this address, and returns the column. */
  attach(field: number, column: Float64Array): Float64Array;
}

export interface KernelExports {
  readonly memory: { readonly buffer: SharedArrayBuffer };
  allocate(bytes: number): number;
  free(address: number): void;
  newRollout(steps: number): Address<'Rollout'>;
  expansionOf(rollout: Address<'Rollout'>): number;
  forkFrom(branch: Address<'Rollout'>, trunk: Address<'Rollout'>, fork: number): void;
  clearExpansion(rollout: Address<'Rollout'>): void;
  chainSlip(rollout: Address<'Rollout'>): void;
  addPoseTerm(rollout: Address<'Rollout'>, k: number, slope: number, curvature: number, gx: number, gy: number, gh: number): void;
  newModel(dt: number, lead: number, rearAxle: number): Address<'Model'>;
  limitModel(model: Address<'Model'>, accel: number, decel: number, yawRate: number, lateralAccel: number, grip: number, turnYawRate: number, curvature: number, sustained: number): void;
  limitJerk(model: Address<'Model'>, firstLowest: number, firstHighest: number, widening: number): void;
  boundAccel(model: Address<'Model'>, k: number, speed: number, accel: number): number;
  step(model: Address<'Model'>, rollout: Address<'Rollout'>, k: number): void;
  newBackwardPass(model: Address<'Model'>, steps: number, position: number, speed: number, heading: number): Address<'BackwardPass'>;
  backwardPass(pass: Address<'BackwardPass'>, rollout: Address<'Rollout'>, damping: number): number;
  graft(pass: Address<'BackwardPass'>, trunk: Address<'Rollout'>, branch: Address<'BackwardPass'>, fork: number, weight: number): void;
  newProfile(count: number, from: number, spacing: number, isLevel: boolean): Address<'Profile'>;
  profileAt(profile: Address<'Profile'>, s: number): number;
  profileSlopeAt(profile: Address<'Profile'>, s: number): number;
  newSampledLine(count: number, from: number, spacing: number, isStraight: boolean, isTight: boolean): Address<'SampledLine'>;
  locate(line: Address<'SampledLine'>, rollout: Address<'Rollout'>, first: number, last: number): void;
  newBarrier(q1: number, q2: number, steepest: number): Address<'Barrier'>;
  newEdgeCost(side: number, halfLength: number, halfWidth: number, barrier: Address<'Barrier'>, margin: number, lookAhead: number, isRoad: boolean): Address<'EdgeCost'>;
  expandEdgeCost(cost: Address<'EdgeCost'>, rollout: Address<'Rollout'>, line: Address<'SampledLine'>, edge: Address<'Profile'>, from: number): number;
  newReference(): Address<'Reference'>;
  newTrackingCost(accel: number, yawRate: number, lateralAccel: number, lane: number, drift: number, speed: number, finalHeading: number, finalSpeed: number, printed: boolean): Address<'TrackingCost'>;
  expandTrackingCost(cost: Address<'TrackingCost'>, rollout: Address<'Rollout'>, reference: Address<'Reference'>, centre: Address<'Profile'>, course: Address<'Profile'>): number;
  newObstacle(): Address<'Obstacle'>;
  boundObstacle(obstacle: Address<'Obstacle'>, halfLength: number, halfWidth: number, topSpeed: number, widestSpread: number): void;
  newObstacleCost(egoHalfLength: number, egoHalfWidth: number, dt: number, minDistance: number, barrier: Address<'Barrier'>, expected: boolean, exactHessian: boolean): Address<'ObstacleCost'>;
  expandObstacleCost(cost: Address<'ObstacleCost'>, rollout: Address<'Rollout'>, obstacle: Address<'Obstacle'>, first: number, last: number, samples: number, relief: number): number;
  followFormer(model: Address<'Model'>, rollout: Address<'Rollout'>, former: Address<'Rollout'>, elapsed: number): void;
  steerForLine(model: Address<'Model'>, line: Address<'SampledLine'>, rollout: Address<'Rollout'>, centre: Address<'Profile'>, course: Address<'Profile'>, aside: number, briskness: number): void;
  forwardPass(backward: Address<'BackwardPass'>, rollout: Address<'Rollout'>, alpha: number, trial: Address<'Rollout'>): void;
}

/** Where each field of the kernel's `Expansion` lies in a step's row of doubles. */
export const SLOTS = {
  X: 0,
  Y: 1,
  V: 2,
  H: 3,
  A: 4,
  R: 5,
  XX: 6,
  XY: 7,
  YY: 8,
  XV: 9,
  XH: 10,
  YV: 11,
  YH: 12,
  VV: 13,
  VH: 14,
  HH: 15,
  AA: 16,
  RR: 17,
  /** The length of a row. */
  ROW: 18,
} as const;

/** The columns of the kernel's `Rollout`. */
export class RolloutColumns {
  readonly address: Address<'Rollout'>;
  /** All of them, side by side. */
  readonly columns: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly speed: Float64Array;
  readonly heading: Float64Array;
  readonly accel: Float64Array;
  readonly yawRate: Float64Array;
  readonly cos: Float64Array;
  readonly sin: Float64Array;
  readonly slip: Float64Array;
  readonly slipBySlip: Float64Array;
  readonly slipBySpeed: Float64Array;
  readonly slipByYawRate: Float64Array;
  readonly courseCos: Float64Array;
  readonly courseSin: Float64Array;
  readonly s: Float64Array;
  readonly offset: Float64Array;
  readonly roadHeading: Float64Array;
  readonly roadCos: Float64Array;
  readonly roadSin: Float64Array;
  readonly curvature: Float64Array;
  readonly gap: Float64Array;
  readonly closing: Float64Array;
  readonly edgeGap: Float64Array;

  constructor(memory: ColumnMemory, address: Address<'Rollout'>, length: number) {
    const column = (i: number): Float64Array => this.columns.subarray(i * length, (i + 1) * length);
    this.address = address;
    this.columns = memory.allocate(23 * length);
    this.x = memory.attach(address + 0, column(0));
    this.y = memory.attach(address + 4, column(1));
    this.speed = memory.attach(address + 8, column(2));
    this.heading = memory.attach(address + 12, column(3));
    this.accel = memory.attach(address + 16, column(4));
    this.yawRate = memory.attach(address + 20, column(5));
    this.cos = memory.attach(address + 24, column(6));
    this.sin = memory.attach(address + 28, column(7));
    this.slip = memory.attach(address + 32, column(8));
    this.slipBySlip = memory.attach(address + 36, column(9));
    this.slipBySpeed = memory.attach(address + 40, column(10));
    this.slipByYawRate = memory.attach(address + 44, column(11));
    this.courseCos = memory.attach(address + 48, column(12));
    this.courseSin = memory.attach(address + 52, column(13));
    this.s = memory.attach(address + 56, column(14));
    this.offset = memory.attach(address + 60, column(15));
    this.roadHeading = memory.attach(address + 64, column(16));
    this.roadCos = memory.attach(address + 68, column(17));
    this.roadSin = memory.attach(address + 72, column(18));
    this.curvature = memory.attach(address + 76, column(19));
    this.gap = memory.attach(address + 80, column(20));
    this.closing = memory.attach(address + 84, column(21));
    this.edgeGap = memory.attach(address + 88, column(22));
  }
}

/** The columns of the kernel's `Profile`. */
export class ProfileColumns {
  readonly address: Address<'Profile'>;
  /** All of them, side by side. */
  readonly columns: Float64Array;
  readonly values: Float64Array;

  constructor(memory: ColumnMemory, address: Address<'Profile'>, length: number) {
    const column = (i: number): Float64Array => this.columns.subarray(i * length, (i + 1) * length);
    this.address = address;
    this.columns = memory.allocate(1 * length);
    this.values = memory.attach(address + 0, column(0));
  }
}

/** The columns of the kernel's `SampledLine`. */
export class SampledLineColumns {
  readonly address: Address<'SampledLine'>;
  /** All of them, side by side. */
  readonly columns: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly heading: Float64Array;
  readonly cos: Float64Array;
  readonly sin: Float64Array;
  readonly curvature: Float64Array;

  constructor(memory: ColumnMemory, address: Address<'SampledLine'>, length: number) {
    const column = (i: number): Float64Array => this.columns.subarray(i * length, (i + 1) * length);
    this.address = address;
    this.columns = memory.allocate(6 * length);
    this.x = memory.attach(address + 0, column(0));
    this.y = memory.attach(address + 4, column(1));
    this.heading = memory.attach(address + 8, column(2));
    this.cos = memory.attach(address + 12, column(3));
    this.sin = memory.attach(address + 16, column(4));
    this.curvature = memory.attach(address + 20, column(5));
  }
}

/** The columns of the kernel's `Reference`. */
export class ReferenceColumns {
  readonly address: Address<'Reference'>;
  /** All of them, side by side. */
  readonly columns: Float64Array;
  readonly speed: Float64Array;
  readonly accel: Float64Array;
  readonly yawRate: Float64Array;

  constructor(memory: ColumnMemory, address: Address<'Reference'>, length: number) {
    const column = (i: number): Float64Array => this.columns.subarray(i * length, (i + 1) * length);
    this.address = address;
    this.columns = memory.allocate(3 * length);
    this.speed = memory.attach(address + 0, column(0));
    this.accel = memory.attach(address + 4, column(1));
    this.yawRate = memory.attach(address + 8, column(2));
  }
}

/** The columns of the kernel's `Obstacle`. */
export class ObstacleColumns {
  readonly address: Address<'Obstacle'>;
  /** All of them, side by side. */
  readonly columns: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly cos: Float64Array;
  readonly sin: Float64Array;
  readonly vx: Float64Array;
  readonly vy: Float64Array;
  readonly spreadAlong: Float64Array;
  readonly spreadMixed: Float64Array;
  readonly spreadAcross: Float64Array;

  constructor(memory: ColumnMemory, address: Address<'Obstacle'>, length: number) {
    const column = (i: number): Float64Array => this.columns.subarray(i * length, (i + 1) * length);
    this.address = address;
    this.columns = memory.allocate(9 * length);
    this.x = memory.attach(address + 0, column(0));
    this.y = memory.attach(address + 4, column(1));
    this.cos = memory.attach(address + 8, column(2));
    this.sin = memory.attach(address + 12, column(3));
    this.vx = memory.attach(address + 16, column(4));
    this.vy = memory.attach(address + 20, column(5));
    this.spreadAlong = memory.attach(address + 24, column(6));
    this.spreadMixed = memory.attach(address + 28, column(7));
    this.spreadAcross = memory.attach(address + 32, column(8));
  }
}
