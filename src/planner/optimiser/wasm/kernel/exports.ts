// What the planner can call. An object crosses the boundary as its address; ../compile.mjs derives the types.

import { Barrier } from '../../../../math/barrier.js';
import { clamp } from '../../../../math/scalar.js';
import { EdgeCost } from './edge-cost.js';
import { Expansion, Obstacle, Reference, Rollout } from './layout.js';
import { Model } from './model.js';
import { ObstacleCost } from './obstacle-cost.js';
import { BackwardPass } from './passes.js';
import { Profile } from './profile.js';
import { SampledLine } from './sampled-line.js';
import { TrackingCost } from './tracking-cost.js';

export { followFormer, steerForLine } from './guesses.js';
export { forwardPass } from './passes.js';

export function allocate(bytes: usize): usize {
  const address = heap.alloc(bytes);
  memory.fill(address, 0, bytes);
  return address;
}

/** An unmanaged object, whose columns the planner attaches. */
function blank<T>(): T {
  return changetype<T>(allocate(offsetof<T>()));
}

export function free(address: usize): void {
  heap.free(address);
}

export function newRollout(steps: i32): Rollout {
  const rollout = blank<Rollout>();
  rollout.steps = steps;
  rollout.expansion = allocate((steps + 1) * offsetof<Expansion>());
  return rollout;
}

export function expansionOf(rollout: Rollout): usize {
  return rollout.expansion;
}

export function forkFrom(branch: Rollout, trunk: Rollout, fork: i32): void {
  branch.forkFrom(trunk, fork);
}

export function clearExpansion(rollout: Rollout): void {
  rollout.clearExpansion();
}

export function chainSlip(rollout: Rollout): void {
  rollout.chainSlip();
}

export function addPoseTerm(
  rollout: Rollout,
  k: i32,
  slope: f64,
  curvature: f64,
  gx: f64,
  gy: f64,
  gh: f64,
): void {
  rollout.expansionAt(k).addPoseTerm(slope, curvature, gx, gy, gh);
}

export function newModel(dt: f64, lead: f64, rearAxle: f64): Model {
  return new Model(dt, lead, rearAxle);
}

export function limitModel(
  model: Model,
  accel: f64,
  decel: f64,
  yawRate: f64,
  lateralAccel: f64,
  grip: f64,
  turnYawRate: f64,
  curvature: f64,
  sustained: f64,
): void {
  model.isLimited = true;
  model.sustained = sustained;
  model.limits.accel = accel;
  model.limits.decel = decel;
  model.limits.yawRate = yawRate;
  model.limits.lateralAccel = lateralAccel;
  model.limits.grip = grip;
  model.limits.turnYawRate = turnYawRate;
  model.limits.curvature = curvature;
}

export function limitJerk(model: Model, firstLowest: f64, firstHighest: f64, widening: f64): void {
  model.firstLowest = firstLowest;
  model.firstHighest = firstHighest;
  model.widening = widening;
}

export function boundAccel(model: Model, k: i32, speed: f64, accel: f64): f64 {
  return clamp(accel, model.lowestAccel(k, speed), model.highestAccel(k, speed));
}

export function step(model: Model, rollout: Rollout, k: i32): void {
  model.step(rollout, k);
}

export function newBackwardPass(
  model: Model,
  steps: i32,
  position: f64,
  speed: f64,
  heading: f64,
): BackwardPass {
  return new BackwardPass(model, steps, position, speed, heading);
}

export function backwardPass(pass: BackwardPass, rollout: Rollout, damping: f64): f64 {
  return pass.run(rollout, damping);
}

export function graft(
  pass: BackwardPass,
  trunk: Rollout,
  branch: BackwardPass,
  fork: i32,
  weight: f64,
): void {
  pass.graft(trunk, branch, fork, weight);
}

export function newProfile(count: i32, from: f64, spacing: f64, isLevel: bool): Profile {
  const profile = blank<Profile>();
  profile.count = count;
  profile.from = from;
  profile.perMetre = 1 / spacing;
  profile.isLevel = isLevel;
  return profile;
}

export function profileAt(profile: Profile, s: f64): f64 {
  return profile.at(s);
}

export function profileSlopeAt(profile: Profile, s: f64): f64 {
  return profile.slopeAt(s);
}

export function newSampledLine(
  count: i32,
  from: f64,
  spacing: f64,
  isStraight: bool,
  isTight: bool,
): SampledLine {
  const line = blank<SampledLine>();
  line.count = count;
  line.from = from;
  line.spacing = spacing;
  line.isStraight = isStraight;
  line.isTight = isTight;
  return line;
}

export function locate(line: SampledLine, rollout: Rollout, first: i32, last: i32): void {
  line.locate(rollout, first, last);
}

export function newBarrier(q1: f64, q2: f64, steepest: f64): Barrier {
  return new Barrier(q1, q2, steepest);
}

export function newEdgeCost(
  side: f64,
  halfLength: f64,
  halfWidth: f64,
  barrier: Barrier,
  margin: f64,
  lookAhead: f64,
  isRoad: bool,
): EdgeCost {
  return new EdgeCost(side, halfLength, halfWidth, barrier, margin, lookAhead, isRoad);
}

export function expandEdgeCost(
  cost: EdgeCost,
  rollout: Rollout,
  line: SampledLine,
  edge: Profile,
  from: i32,
): f64 {
  return line.isTight ? cost.expandExactly(rollout, line, edge, from) : cost.expand(rollout, edge, from);
}

export function newReference(): Reference {
  return blank<Reference>();
}

export function newTrackingCost(
  accel: f64,
  yawRate: f64,
  lateralAccel: f64,
  lane: f64,
  drift: f64,
  speed: f64,
  finalHeading: f64,
  finalSpeed: f64,
  printed: bool,
): TrackingCost {
  return new TrackingCost(
    accel,
    yawRate,
    lateralAccel,
    lane,
    drift,
    speed,
    finalHeading,
    finalSpeed,
    printed,
  );
}

export function expandTrackingCost(
  cost: TrackingCost,
  rollout: Rollout,
  reference: Reference,
  centre: Profile,
  course: Profile,
): f64 {
  return cost.expand(rollout, reference, centre, course);
}

export function newObstacle(): Obstacle {
  return blank<Obstacle>();
}

export function boundObstacle(
  obstacle: Obstacle,
  halfLength: f64,
  halfWidth: f64,
  topSpeed: f64,
  widestSpread: f64,
): void {
  obstacle.halfLength = halfLength;
  obstacle.halfWidth = halfWidth;
  obstacle.topSpeed = topSpeed;
  obstacle.widestSpread = widestSpread;
}

export function newObstacleCost(
  egoHalfLength: f64,
  egoHalfWidth: f64,
  dt: f64,
  minDistance: f64,
  barrier: Barrier,
  expected: bool,
  exactHessian: bool,
): ObstacleCost {
  return new ObstacleCost(egoHalfLength, egoHalfWidth, dt, minDistance, barrier, expected, exactHessian);
}

export function expandObstacleCost(
  cost: ObstacleCost,
  rollout: Rollout,
  obstacle: Obstacle,
  first: i32,
  last: i32,
  samples: i32,
  relief: f64,
): f64 {
  return cost.expand(rollout, obstacle, first, last, samples, relief);
}
