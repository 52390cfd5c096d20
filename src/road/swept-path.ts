// Whether a car can get round a bend at all: a search over its poses, as in hybrid A*.

import { Heap } from 'heap-js';
import { offsetFrom, type Pose, type Size } from '../geometry/box.js';
import { norm, wrapAngle } from '../math/scalar.js';
import { carriagewayAlong } from './carriageway.js';
import type { LaneSegment, SegmentPlace } from './lane-graph.js';
import type { Road } from './road.js';
import { type Leg, shortestWay, type Traveller, type Way } from './way-search.js';

// A route is found before the simulator's car is known, so these are a saloon's, as shares of its length.
const REAR_AXLE = 0.21; // from the rear
const TURNING_RADIUS = 0.92; // of the rear axle's middle
/** Points along each side. They are closest where the inside of a bend comes nearest, beside the rear axle. */
const OUTLINE = [1, 0, 0.2, 0.3, 0.4, 0.55, 0.1];
/** Between the body and the road's edges, m. */
export const LEEWAY = 0.2;
const STEP = 0.5; // m
const STEERING = [0, 0.5, -0.5, 1, -1];
const CELL = { along: STEP, across: 0.08, heading: 0.03 };
const START_SPREAD = [0, 0.2, -0.2, 0.4, -0.4, 0.6, -0.6]; // m, and twice the rad
const ALIGNED = 0.15; // rad
const MOST_POSES = 20_000;
// In car lengths: the radius above which a turn is taken for granted, and the road that is searched on either side.
const EASY_RADIUS = 1.3;
const APPROACH = 2.5;
const CORNER_RADIUS = 0.55; // a turn that is tighter on average is better taken in the lane outside it
/** In metres of detour. A car may yet scrape round a turn that is too tight, but never round a hairpin. */
const TOLLS = { corner: 150, tooTight: 20_000, hairpin: 1e6 };
const U_TURN = 2.6; // rad
const MOST_DETOURS = 20;

/** Of the rear axle. */
interface Node extends Pose {
  readonly s: number;
  readonly askew: number;
}

interface SweptCar extends Size {
  /** m behind the centre, and the least radius on which it turns. */
  readonly rearAxle: number;
  readonly radius: number;
}

/** Whether a car that comes along `lane` at `from` can drive forwards to `to` with all of its body on the road. */
export function getsThrough(
  road: Road,
  lane: number,
  from: number,
  to: number,
  car: SweptCar,
  leeway: number,
): boolean {
  const { length, width, rearAxle, radius } = car;
  const fits = (pose: Pose, s: number): boolean =>
    OUTLINE.every((share) =>
      [1, -1].every((side) => {
        const along = (share - 0.5) * length + rearAxle;
        const place = road.line.project(offsetFrom(pose, along, (side * width) / 2), s + along);
        return (
          Math.min(road.leftEdge(place.s) - place.offset, place.offset - road.rightEdge(place.s)) >= leeway
        );
      }),
    );
  const open = new Heap<Node>((a, b) => b.s - 2 * b.askew - (a.s - 2 * a.askew));
  const seen = new Set<string>();
  const offer = (pose: Pose, near: number): void => {
    const { s, offset, heading } = road.line.project(pose, near);
    const askew = wrapAngle(pose.heading - heading);
    const cell = [s / CELL.along, offset / CELL.across, pose.heading / CELL.heading].map(Math.round).join();
    if (seen.has(cell)) return;
    seen.add(cell);
    if (fits(pose, s)) open.push({ ...pose, s, askew: Math.abs(askew) });
  };

  // The start may lie in another bend, where no car is on the lane's centre.
  for (const aside of START_SPREAD) {
    const pose = road.line.poseAt(from, road.lanes[lane].centre(from) + aside);
    for (const turn of START_SPREAD) offer({ ...pose, heading: pose.heading + turn / 2 }, from);
  }
  for (let node = open.pop(); node && seen.size < MOST_POSES; node = open.pop()) {
    if (node.s >= to && node.askew < ALIGNED) return true;
    for (const share of STEERING) {
      const turn = (share * STEP) / radius;
      const { x, y } = offsetFrom({ ...node, heading: node.heading + turn / 2 }, STEP, 0);
      offer({ x, y, heading: node.heading + turn }, node.s + STEP);
    }
  }
  return false;
}

/** The stretches of a segment that bend sharply. Those that are close together count as one. */
function sharpStretchesOf(segment: LaneSegment, { length }: Size): Leg[] {
  const steps = Math.ceil(segment.length);
  const step = segment.length / steps;
  const stretches: Leg[] = [];
  for (let i = 1, before = segment.poseAt(0).heading; i <= steps; i++) {
    const { heading } = segment.poseAt(i * step);
    if (Math.abs(wrapAngle(heading - before)) * EASY_RADIUS * length > step) {
      const isNew = (stretches.at(-1)?.to ?? Number.NEGATIVE_INFINITY) < i * step - APPROACH * length;
      const from = (isNew ? undefined : stretches.pop()?.from) ?? (i - 1) * step;
      stretches.push({ segment, from, to: i * step, shift: 0 });
    }
    before = heading;
  }
  return stretches;
}

/** What its ends alone tell of a turn. Some maps draw a U-turn into the lane next door at every junction. */
function shapeOf(segment: LaneSegment, { length }: Size): 'hairpin' | 'corner' | undefined {
  if (!segment.inJunction) return undefined;
  const [from, to] = [segment.poseAt(0), segment.poseAt(segment.length)];
  const turn = Math.abs(wrapAngle(to.heading - from.heading));
  if (turn > U_TURN && norm(to.x - from.x, to.y - from.y) < length) return 'hairpin';
  return turn > 1 && segment.length < CORNER_RADIUS * length * turn ? 'corner' : undefined;
}

function isPassable(stretch: Leg, size: Size): boolean {
  const approach = APPROACH * size.length;
  const car = { ...size, rearAxle: (0.5 - REAR_AXLE) * size.length, radius: TURNING_RADIUS * size.length };
  const around = carriagewayAlong([stretch], { behind: 2 * approach, ahead: 2 * approach });
  return (
    !around ||
    getsThrough(around.road, around.lane, -approach, around.wayEnd + 1.5 * size.length, car, LEEWAY)
  );
}

const known = new WeakMap<LaneSegment, Map<string, Leg[]>>();

function tooTightIn(segment: LaneSegment, size: Size): Leg[] {
  if (shapeOf(segment, size) === 'hairpin') return [{ segment, from: 0, to: segment.length, shift: 0 }];
  const answers = known.get(segment) ?? new Map<string, Leg[]>();
  const key = `${size.length} ${size.width}`;
  const stretches =
    answers.get(key) ?? sharpStretchesOf(segment, size).filter((stretch) => !isPassable(stretch, size));
  known.set(segment, answers.set(key, stretches));
  return stretches;
}

/** The stretches of a way that a car of this size cannot drive with `LEEWAY` to spare. */
export function tooTightOn(way: Way, size: Size): Leg[] {
  return way.flatMap((leg) =>
    tooTightIn(leg.segment, size).filter(({ from, to }) => to > leg.from && from < leg.to),
  );
}

/** The shortest way without a turn that is too tight, if there is one. Only the turns of a way found are tried. */
export function drivableWay(
  starts: readonly SegmentPlace[],
  goals: readonly SegmentPlace[],
  traveller: Traveller,
  size: Size,
): Way | undefined {
  const shunned = new Set<LaneSegment>();
  const tollOn = (segment: LaneSegment): number => {
    const shape = shapeOf(segment, size);
    return (shape ? TOLLS[shape] : 0) + (shunned.has(segment) ? TOLLS.tooTight : 0);
  };
  for (let detours = 0; ; detours++) {
    const way = shortestWay(starts, goals, { ...traveller, tollOn });
    const found = tooTightOn(way ?? [], size)
      .map(({ segment }) => segment)
      .filter((segment) => !shunned.has(segment));
    if (found.length === 0 || detours === MOST_DETOURS) return way;
    for (const segment of found) shunned.add(segment);
  }
}
