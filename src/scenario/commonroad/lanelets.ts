// A file's lanelets as a lane graph.

import { offsetFrom, type Point, type Pose, rotateInto } from '../../geometry/box.js';
import { show } from '../../input/errors.js';
import type { XmlElement } from '../../input/xml.js';
import { wrapAngle } from '../../math/scalar.js';
import type { LaneGraph, LanePose, LaneSegment, SegmentPlace, Side } from '../../road/lane-graph.js';
import { Polyline } from './polyline.js';
import { type Bounds, boundsOf, isWithin, polygonRegion, type Region } from './region.js';
import { byId, pointIn } from './values.js';

const PARTS = [
  ...['leftBound', 'rightBound', 'predecessor', 'successor', 'adjacentLeft', 'adjacentRight', 'laneletType'],
  ...['userOneWay', 'userBidirectional', 'speedLimit', 'stopLine', 'trafficSignRef', 'trafficLightRef'],
];
const NOT_FOR_CARS = ['sidewalk', 'crosswalk', 'bicycleLane', 'shoulder', 'border', 'parking', 'restricted'];
const THROUGH_JUNCTION = ['successorsRight', 'successorsStraight', 'successorsLeft'];
const SHORTEST = 0.01; // m
const SEAM = 0.1; // m; lanelets that adjoin are seldom drawn to meet exactly
const MOST_BESIDE = 16;
const FORK_SIGHT = 30; // m; the branches of a fork leave it in one direction, and differ only later
/** Branches are those of a junction if one turns by this, in rad, and none is longer than that, in m. */
const JUNCTION = { turn: 0.6, length: 80 };

/** A stretch of one lane. Its links lead only to where a car may drive, in the same direction. */
export class Lanelet implements LaneSegment {
  readonly length: number;
  readonly drivable: boolean;
  readonly bounds: Bounds;
  // The graph fills these in.
  inJunction: boolean;
  readonly successors: Lanelet[] = [];
  readonly predecessors: Lanelet[] = [];
  readonly neighbours = new Map<Side, Lanelet>();

  readonly #graph: LaneGraph;
  readonly #left: Polyline;
  readonly #right: Polyline;
  readonly #centre: Polyline;

  constructor(graph: LaneGraph, element: XmlElement) {
    this.#graph = graph;
    element.allowOnly(PARTS);
    const [left, right] = ['leftBound', 'rightBound'].map((name) =>
      element.child(name).all('point').map(pointIn),
    );
    if (left.length < 2 || left.length !== right.length) {
      throw element.error(
        `has ${left.length} points on the left and ${right.length} on the right; they must be two or more pairs`,
      );
    }
    this.#left = new Polyline(left);
    this.#right = new Polyline(right);
    this.#centre = new Polyline(
      left.map(({ x, y }, i) => ({ x: (x + right[i].x) / 2, y: (y + right[i].y) / 2 })),
    );
    this.length = this.#centre.length;
    if (this.length < SHORTEST) throw element.error('has no length; both bounds must run with the traffic');
    const types = element.all('laneletType').map(({ text }) => text);
    this.drivable = !types.some((type) => NOT_FOR_CARS.includes(type));
    this.inJunction = types.includes('intersection');
    this.bounds = boundsOf([...left, ...right]);
  }

  beside(side: Side): Lanelet | undefined {
    return this.neighbours.get(side);
  }

  poseAt(distance: number): LanePose {
    const middle = this.#centre.steadyPoseAt(distance);
    const share = distance / this.length;
    return { ...middle, width: this.#reach(1, middle, share) + this.#reach(-1, middle, share) };
  }

  /** Where the lanelets of a fork or merge overlap, the one nearer this gets the ground. */
  bordersAt(distance: number, side: Side): Point[] {
    const middle = this.#centre.poseAt(distance);
    const row: Lanelet[] = [this];
    for (let next = this.beside(side); next && !row.includes(next); next = next.beside(side))
      if (row.push(next) > MOST_BESIDE) break;
    let reached = 0;
    return row.map((lanelet) => {
      reached = Math.max(reached, lanelet.#reach(side, middle, distance / this.length));
      return offsetFrom(middle, 0, side * reached);
    });
  }

  junctionHolds(point: Point): boolean {
    return this.inJunction && this.#graph.under(point).some(({ segment }) => segment.inJunction);
  }

  region(): Region {
    return polygonRegion([...this.#right.points, ...this.#left.points.toReversed()]);
  }

  /** The distance along it of a point that lies on it. */
  distanceOf(point: Point): number | undefined {
    if (!isWithin(this.bounds, point, SEAM)) return undefined;
    const distance = this.#centre.abreastOf(point);
    const middle = this.#centre.poseAt(distance);
    const { x: beyond, y: aside } = rotateInto(middle.heading, point.x - middle.x, point.y - middle.y);
    const edge = this.#reach(aside > 0 ? 1 : -1, middle, distance / this.length);
    return Math.max(Math.abs(beyond), Math.abs(aside) - edge) <= SEAM ? distance : undefined;
  }

  /** The angle by which it turns from end to end, either way. */
  turn(): number {
    return Math.abs(wrapAngle(this.#centre.poseAt(this.length).heading - this.#centre.poseAt(0).heading));
  }

  /** How far one bound lies to that side of a pose, which is `share` of the way along. */
  #reach(side: Side, pose: Pose, share: number): number {
    const bound = side > 0 ? this.#left : this.#right;
    const { x, y } = bound.pointAt(bound.abreastOf(pose, share * bound.length));
    return side * rotateInto(pose.heading, x - pose.x, y - pose.y).y;
  }
}

function chain(from: Lanelet, to: Lanelet): void {
  if ((to.drivable || !from.drivable) && !from.successors.includes(to)) from.successors.push(to);
  if ((from.drivable || !to.drivable) && !to.predecessors.includes(from)) to.predecessors.push(from);
}

function pair(right: Lanelet, left: Lanelet): void {
  if (left.drivable && !right.beside(1)) right.neighbours.set(1, left);
  if (right.drivable && !left.beside(-1)) left.neighbours.set(-1, right);
}

function putStraightestFirst(lanelet: Lanelet, branches: Lanelet[], forwards: boolean): void {
  const { heading } = lanelet.poseAt(forwards ? lanelet.length : 0);
  const turnInto = (next: Lanelet): number => {
    const sight = Math.min(FORK_SIGHT, next.length);
    return Math.abs(wrapAngle(next.poseAt(forwards ? sight : next.length - sight).heading - heading));
  };
  branches.sort((a, b) => turnInto(a) - turnInto(b));
}

/** Format 2018b has no junctions, and many later files declare none. */
function markJunction(branches: readonly Lanelet[]): void {
  if (branches.some(({ length }) => length > JUNCTION.length)) return;
  if (!branches.some((branch) => branch.turn() > JUNCTION.turn)) return;
  for (const branch of branches) branch.inJunction = true;
}

export class LaneletGraph implements LaneGraph {
  readonly lanelets: readonly Lanelet[];
  readonly #byId: ReadonlyMap<string, Lanelet>;

  /** A link counts from both of its ends, though a file may give only one. */
  constructor(root: XmlElement) {
    const elements = byId(root.all('lanelet'));
    this.#byId = new Map([...elements].map(([id, element]) => [id, new Lanelet(this, element)]));
    this.lanelets = [...this.#byId.values()];
    for (const element of elements.values()) this.#link(element);
    for (const incoming of root.all('intersection').flatMap((junction) => junction.all('incoming'))) {
      for (const { name, attributes } of incoming.children) {
        const lanelet = this.#byId.get(attributes.ref);
        if (lanelet && THROUGH_JUNCTION.includes(name)) lanelet.inJunction = true;
      }
    }
    for (const lanelet of this.lanelets) {
      for (const branches of [lanelet.successors, lanelet.predecessors]) {
        if (branches.length < 2) continue;
        putStraightestFirst(lanelet, branches, branches === lanelet.successors);
        markJunction(branches);
      }
    }
  }

  named(element: XmlElement, attribute = 'ref'): Lanelet {
    const id = element.string(attribute);
    const lanelet = this.#byId.get(id);
    if (!lanelet) throw element.error(`names the lanelet ${show(id)}, which is not in the file`);
    return lanelet;
  }

  under(point: Point, heading?: number): SegmentPlace[] {
    return this.anyUnder(point, heading).filter(({ segment }) => segment.drivable);
  }

  /** As `under`, with the lanelets that are not for cars: an ego may start on a shoulder. */
  anyUnder(point: Point, heading?: number): (SegmentPlace & { segment: Lanelet; turn: number })[] {
    const places = this.lanelets.flatMap((segment) => {
      const distance = segment.distanceOf(point);
      if (distance === undefined) return [];
      const turn =
        heading === undefined ? 0 : Math.abs(wrapAngle(heading - segment.poseAt(distance).heading));
      return [{ segment, distance, turn }];
    });
    return places.sort((a, b) => a.turn - b.turn);
  }

  #link(element: XmlElement): void {
    const lanelet = this.named(element, 'id');
    const neighbours = (name: string): Lanelet[] =>
      element
        .all(name)
        .filter((link) => link.word('drivingDir', ['same', 'opposite']) === 'same')
        .map((link) => this.named(link));
    for (const link of element.all('successor')) chain(lanelet, this.named(link));
    for (const link of element.all('predecessor')) chain(this.named(link), lanelet);
    for (const left of neighbours('adjacentLeft')) pair(lanelet, left);
    for (const right of neighbours('adjacentRight')) pair(right, lanelet);
  }
}
