import type { Pose } from '../../../geometry/box.js';
import type { XmlElement } from '../../../input/xml.js';
import { choiceIn, entryFor, flag } from '../elements.js';
import type { Spot, WorldView } from '../motion/entity.js';
import { type Bend, clothoidSpline, turnOf } from './clothoid.js';
import type { Curve } from './curve.js';
import { nurbs } from './nurbs.js';
import { polyline, type Vertex } from './polyline.js';

/** What a shape needs of the reader of positions, which in turn reads shapes. */
export interface ShapeReading {
  /** Reads the position that an element such as `<Position>` holds. */
  position(holder: XmlElement): (world: WorldView) => Spot;
  /** −1 in a left-handed world. */
  readonly handedness: number;
}

export interface Shape {
  /** `follower` is where a clothoid spline starts if it does not say. */
  curveIn(world: WorldView, follower?: Pose): Curve;
  /** The position at or near which it starts, if one is written. */
  readonly origin: ((world: WorldView) => Spot) | undefined;
  /** For each point that may be timed, the element and the attribute that give its time. */
  readonly times: readonly (readonly [XmlElement, string])[];
}

type Reader = (element: XmlElement, reading: ShapeReading, closed: boolean) => Shape;

const LONGEST = 1e5; // m
const MOST_TURN = 100; // rad
const HIGHEST_ORDER = 32;

function readVertex(element: XmlElement, reading: ShapeReading): (world: WorldView) => Vertex & Spot {
  const holder = element.child('Position');
  const [position, written] = [reading.position(holder), choiceIn(holder)];
  const oriented = written.has('h') || written.find('Orientation') !== undefined;
  return (world) => ({ ...position(world), oriented });
}

function positive(element: XmlElement, attribute: string, fallback?: number): number {
  const value = element.number(attribute, fallback);
  if (value > 0) return value;
  throw element.error(`${attribute} is ${value}; it must be above 0`);
}

const readPolyline: Reader = (element, reading, closed) => {
  const written = element.all('Vertex');
  if (written.length < 2) throw element.error('has fewer than two vertices; add some');
  const vertices = [...written, ...(closed ? [written[0]] : [])].map((each) => readVertex(each, reading));
  return {
    curveIn: (world) => polyline(vertices.map((vertex) => vertex(world))),
    origin: vertices[0],
    times: written.map((vertex) => [vertex, 'time']),
  };
};

function readBend(element: XmlElement, first: number, last: number, { handedness }: ShapeReading): Bend {
  const bend = {
    length: positive(element, 'length'),
    curvatures: [handedness * first, handedness * last] as const,
  };
  if (bend.length > LONGEST)
    throw element.error(`length is ${bend.length}; it is in m, and at most ${LONGEST}`);
  if (turnOf(bend) > MOST_TURN)
    throw element.error(`winds by over ${MOST_TURN} rad; check its curvature, which is in 1/m`);
  return bend;
}

const readClothoid: Reader = (element, reading) => {
  const position = reading.position(element.child('Position'));
  // Revision 1.0 calls it curvatureDot.
  const rate = element.number('curvaturePrime', element.number('curvatureDot', 0));
  const curvature = element.number('curvature');
  const bend = readBend(element, curvature, curvature + rate * element.number('length'), reading);
  return {
    curveIn: (world) => clothoidSpline([{ ...bend, start: undefined, kink: 0 }], position(world)),
    origin: position,
    times: [
      [element, 'startTime'],
      [element, 'stopTime'],
    ],
  };
};

const readClothoidSpline: Reader = (element, reading) => {
  const first = element.child('ClothoidSplineSegment');
  const written = element.all('ClothoidSplineSegment');
  const segments = written.map((segment) => {
    const start = segment.find('PositionStart');
    return {
      ...readBend(segment, segment.number('curvatureStart'), segment.number('curvatureEnd'), reading),
      kink: reading.handedness * segment.number('hOffset', 0),
      position: start && reading.position(start),
    };
  });
  return {
    curveIn(world, follower) {
      const placed = segments.map((segment) => ({ ...segment, start: segment.position?.(world) }));
      const origin = placed[0].start ?? follower;
      if (origin) return clothoidSpline(placed, origin);
      throw first.error('has no entity in the scene to start from; give it a <PositionStart>');
    },
    origin: segments[0].position,
    times: [...written.map((segment) => [segment, 'timeStart'] as const), [element, 'timeEnd']],
  };
};

function readKnots(element: XmlElement, points: number, order: number): number[] {
  const written = element.all('Knot');
  if (written.length !== points + order)
    throw element.error(
      `has ${written.length} knots; ${points} control points of order ${order} need ${points + order}`,
    );
  const knots = written.map((knot) => knot.number('value'));
  const early = knots.findIndex((knot, i) => i > 0 && knot < knots[i - 1]);
  if (early > 0) throw written[early].error('is below the one before; put the knots in rising order');
  if (knots[order - 1] === knots[points])
    throw element.error(`has no span; make knot ${points + 1} greater than knot ${order}`);
  return knots;
}

const readNurbs: Reader = (element, reading) => {
  const [order, written] = [element.integer('order'), element.all('ControlPoint')];
  if (order < 2 || order > Math.min(written.length, HIGHEST_ORDER))
    throw element.error(
      `order is ${order}; it must be 2 to ${HIGHEST_ORDER}, and no more than its ${written.length} control points`,
    );
  const knots = readKnots(element, written.length, order);
  const points = written.map((point) => ({
    vertex: readVertex(point, reading),
    weight: positive(point, 'weight', 1),
  }));
  return {
    curveIn: (world) =>
      nurbs(
        points.map(({ vertex, weight }) => ({ ...vertex(world), weight })),
        knots,
        order,
      ),
    origin: points[0].vertex,
    times: written.map((point) => [point, 'time']),
  };
};

const READERS = {
  Polyline: readPolyline,
  Clothoid: readClothoid,
  ClothoidSpline: readClothoidSpline,
  Nurbs: readNurbs,
};

function mentionsEntity(element: XmlElement): boolean {
  return element.has('entityRef') || element.children.some(mentionsEntity);
}

/** The `<Trajectory>` of an action or a position. */
export function readTrajectory(parent: XmlElement, reading: ShapeReading): Shape & { closed: boolean } {
  const trajectory = (parent.find('TrajectoryRef') ?? parent).child('Trajectory');
  const closed = flag(trajectory, 'closed', false);
  const element = choiceIn(trajectory.child('Shape'));
  const shape = entryFor(element, READERS)(element, reading, closed);
  if (mentionsEntity(element)) return { ...shape, closed };
  // A condition asks for its position at every tick.
  let fixed: Curve | undefined;
  const curveIn: Shape['curveIn'] = (world, follower) => {
    if (follower) return shape.curveIn(world, follower);
    fixed ??= shape.curveIn(world);
    return fixed;
  };
  return { ...shape, curveIn, closed };
}
