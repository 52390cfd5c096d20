// A planning problem's goal, and the test of arrival: that of commonroad-io's `GoalRegion.is_reached`.

import type { Point, Pose } from '../../geometry/box.js';
import type { XmlElement } from '../../input/xml.js';
import { lerp, wrapAngle } from '../../math/scalar.js';
import type { Interval } from '../../road/goal.js';
import type { LaneletGraph } from './lanelets.js';
import type { Region } from './region.js';
import { regionsOf } from './shapes.js';
import { anglesIn, intervalIn, middleOf } from './values.js';

const SAME_STEP = 1e-4; // of a time step
const SAME_ANGLE = 1e-12; // rad

/** All that is given must hold at one of the file's time steps. */
export interface GoalState {
  readonly element: XmlElement;
  readonly steps: Interval;
  /** The ego's centre must be in one of them. */
  readonly regions?: readonly Region[];
  readonly speed?: Interval;
  readonly heading?: Interval;
}

/** The ego at one of the file's time steps or, with a fraction, between two. */
export interface EgoStep extends Pose {
  readonly step: number;
  readonly speed: number;
}

function regionsIn(position: XmlElement, graph: LaneletGraph): Region[] {
  const point = position.find('point');
  if (point) throw point.error('is a goal that no car can hit; give a shape or a lanelet');
  if (!position.find('lanelet')) return regionsOf(position);
  position.allowOnly(['lanelet']);
  return position.children.map((link) => graph.named(link).region());
}

export function readGoalState(element: XmlElement, graph: LaneletGraph): GoalState {
  element.allowOnly(['time', 'position', 'velocity', 'orientation']);
  const [position, velocity, orientation] = ['position', 'velocity', 'orientation'].map((name) =>
    element.find(name),
  );
  return {
    element,
    steps: intervalIn(element.child('time'), 0),
    regions: position && regionsIn(position, graph),
    speed: velocity && intervalIn(velocity),
    heading: orientation && anglesIn(orientation),
  };
}

export function covers({ regions }: GoalState, point: Point): boolean {
  return !regions || regions.some((region) => region.contains(point));
}

/** The angle by which a heading lies outside the goal's, rad; at most 0 inside. */
export function headingMiss({ heading: wanted }: GoalState, heading: number): number {
  return wanted ? Math.abs(wrapAngle(heading - middleOf(wanted))) - (wanted.to - wanted.from) / 2 : 0;
}

export function isMet(goal: GoalState, ego: EgoStep): boolean {
  const holds = (interval: Interval | undefined, value: number): boolean =>
    !interval || (value >= interval.from && value <= interval.to);
  return (
    holds(goal.steps, ego.step) &&
    holds(goal.speed, ego.speed) &&
    headingMiss(goal, ego.heading) <= SAME_ANGLE &&
    covers(goal, ego)
  );
}

/** The ego at each whole step after `before` and up to `now`; or at `now`, if the two are one. */
export function* wholeSteps(before: EgoStep, now: EgoStep): Generator<EgoStep> {
  const span = now.step - before.step;
  const first = span > 0 ? Math.floor(before.step + SAME_STEP) + 1 : Math.ceil(now.step - SAME_STEP);
  for (let step = first; step <= now.step + SAME_STEP; step++) {
    const share = step > now.step - SAME_STEP ? 1 : (step - before.step) / span;
    yield {
      step,
      x: lerp(before.x, now.x, share),
      y: lerp(before.y, now.y, share),
      heading: before.heading + share * wrapAngle(now.heading - before.heading),
      speed: lerp(before.speed, now.speed, share),
    };
  }
}
