import { type Box, corners, offsetFrom, type Point, rotateInto } from '../../geometry/box.js';
import type { XmlElement } from '../../input/xml.js';
import { circleRegion, polygonRegion, type Region } from './region.js';
import { numberIn, pointIn } from './values.js';

const SHAPES = ['rectangle', 'circle', 'polygon'];
const SMALLEST = 1e-6; // m
const LARGEST = 10_000; // m
const MOST_CORNERS = 1000;

interface Shape {
  /** The box that stands for it. */
  readonly box: Box;
  readonly centroid: Point;
  readonly area: number;
  region(): Region;
}

function boxAlong(points: readonly Point[], heading: number): Box {
  const turned = points.map(({ x, y }) => rotateInto(heading, x, y));
  const [[rear, front], [right, left]] = [turned.map(({ x }) => x), turned.map(({ y }) => y)].map(
    (values) => [Math.min(...values), Math.max(...values)],
  );
  const centre = offsetFrom({ x: 0, y: 0, heading }, (rear + front) / 2, (right + left) / 2);
  return { ...centre, heading, length: front - rear, width: left - right };
}

function readPolygon(element: XmlElement): Shape {
  element.allowOnly(['point']);
  const points = element.children.map(pointIn);
  if (points.length < 3 || points.length > MOST_CORNERS) {
    throw element.error(`has ${points.length} points; it needs 3 to ${MOST_CORNERS}`);
  }
  const [origin] = points;
  let box = boxAlong(points, 0);
  let [area, x, y] = [0, 0, 0];
  for (const [i, from] of points.entries()) {
    const to = points[(i + 1) % points.length];
    // Within 45° of the obstacle's own heading, so that the box's length stays the way it faces.
    const edge = Math.atan2(to.y - from.y, to.x - from.x);
    const other = boxAlong(points, edge - (Math.PI / 2) * Math.round(edge / (Math.PI / 2)));
    if (other.length * other.width < box.length * box.width) box = other;
    const triangle = ((from.x - origin.x) * (to.y - origin.y) - (to.x - origin.x) * (from.y - origin.y)) / 2;
    area += triangle;
    x += (triangle * (origin.x + from.x + to.x)) / 3;
    y += (triangle * (origin.y + from.y + to.y)) / 3;
  }
  if (Math.abs(area) < SMALLEST ** 2) throw element.error('encloses no area; check its points');
  return {
    box,
    centroid: { x: x / area, y: y / area },
    area: Math.abs(area),
    region: () => polygonRegion(points),
  };
}

function readShape(element: XmlElement): Shape {
  if (element.name === 'polygon') return readPolygon(element);
  const size = (name: string): number => numberIn(element.child(name), SMALLEST, LARGEST);
  const [centre, orientation] = [element.find('center'), element.find('orientation')];
  const centroid = centre ? pointIn(centre) : { x: 0, y: 0 };
  if (element.name === 'circle') {
    element.allowOnly(['radius', 'center']);
    const radius = size('radius');
    const box = { ...centroid, heading: 0, length: 2 * radius, width: 2 * radius };
    return { box, centroid, area: Math.PI * radius ** 2, region: () => circleRegion(centroid, radius) };
  }
  element.allowOnly(['length', 'width', 'orientation', 'center']);
  const heading = orientation ? numberIn(orientation) : 0;
  const box = { ...centroid, heading, length: size('length'), width: size('width') };
  return { box, centroid, area: box.length * box.width, region: () => polygonRegion(corners(box)) };
}

function shapesIn(parent: XmlElement): Shape[] {
  parent.allowOnly(SHAPES);
  if (parent.children.length === 0) throw parent.error('is empty; add a rectangle, circle or polygon');
  return parent.children.map(readShape);
}

/** A box round each part of a `<shape>`, in its obstacle's frame. */
export function boxesOf(shape: XmlElement): Box[] {
  return shapesIn(shape).map(({ box }) => box);
}

/** The shapes of a `<position>`, as they are drawn. */
export function regionsOf(position: XmlElement): Region[] {
  return shapesIn(position).map((shape) => shape.region());
}

/** A point, or the centroid of the region that an uncertain position lies in. */
export function positionIn(position: XmlElement): Point {
  const point = position.find('point');
  if (point) return pointIn(point);
  const lanelet = position.find('lanelet');
  if (lanelet) throw lanelet.error('is too vague a position to replay; give a point or a shape');
  const shapes = shapesIn(position);
  const total = shapes.reduce((sum, { area }) => sum + area, 0);
  const mean = (axis: keyof Point): number =>
    shapes.reduce((sum, { centroid, area }) => sum + centroid[axis] * (area / total), 0);
  return { x: mean('x'), y: mean('y') };
}
