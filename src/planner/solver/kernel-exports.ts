/** Where an object lies in the kernel's memory. The name is that of its class there. */
export type Address<Name extends string = string> = number & { readonly addressOf: Name };

type Rollout = Address<'Rollout'>;
type Model = Address<'Model'>;
type BackwardPass = Address<'BackwardPass'>;
type Profile = Address<'Profile'>;
type Barrier = Address<'Barrier'>;

/** The functions of kernel/exports.ts, as JavaScript sees them. */
export interface KernelExports {
  readonly memory: { readonly buffer: SharedArrayBuffer };
  allocate(bytes: number): number;
  free(address: number): void;

  newRollout(steps: number): Rollout;
  clearExpansion(rollout: Rollout): void;
  addPoseTerm(
    rollout: Rollout,
    k: number,
    slope: number,
    curvature: number,
    gx: number,
    gy: number,
    gh: number,
  ): void;

  newModel(dt: number, lead: number): Model;
  limitModel(model: Model, accel: number, decel: number, yawRate: number, lateralAccel: number): void;
  step(model: Model, rollout: Rollout, k: number): void;
  newBackwardPass(
    model: Model,
    steps: number,
    position: number,
    speed: number,
    heading: number,
  ): BackwardPass;
  backwardPass(pass: BackwardPass, rollout: Rollout, damping: number): number;
  forwardPass(pass: BackwardPass, rollout: Rollout, alpha: number, trial: Rollout): void;

  newProfile(count: number, from: number, spacing: number, isLevel: boolean): Profile;
  profileAt(profile: Profile, s: number): number;
  profileSlopeAt(profile: Profile, s: number): number;
  newSampledLine(count: number, from: number, spacing: number, isStraight: boolean): Address<'SampledLine'>;
  locate(line: Address<'SampledLine'>, rollout: Rollout, first: number, last: number): void;

  newBarrier(q1: number, q2: number, steepest: number): Barrier;
  newEdgeCost(side: number, halfLength: number, halfWidth: number, barrier: Barrier): Address<'EdgeCost'>;
  expandEdgeCost(cost: Address<'EdgeCost'>, rollout: Rollout, edge: Profile): number;

  newReference(): Address<'Reference'>;
  newTrackingCost(
    accel: number,
    yawRate: number,
    lateralAccel: number,
    lane: number,
    drift: number,
    speed: number,
    finalHeading: number,
    finalSpeed: number,
    printed: boolean,
  ): Address<'TrackingCost'>;
  expandTrackingCost(
    cost: Address<'TrackingCost'>,
    rollout: Rollout,
    reference: Address<'Reference'>,
    centre: Profile,
  ): number;

  newObstacle(): Address<'Obstacle'>;
  boundObstacle(
    obstacle: Address<'Obstacle'>,
    halfLength: number,
    halfWidth: number,
    topSpeed: number,
    widestSpread: number,
  ): void;
  newObstacleCost(
    egoHalfLength: number,
    egoHalfWidth: number,
    dt: number,
    minDistance: number,
    barrier: Barrier,
    expected: boolean,
    exactHessian: boolean,
  ): Address<'ObstacleCost'>;
  expandObstacleCost(
    cost: Address<'ObstacleCost'>,
    rollout: Rollout,
    obstacle: Address<'Obstacle'>,
    first: number,
    last: number,
    samples: number,
  ): number;
}
