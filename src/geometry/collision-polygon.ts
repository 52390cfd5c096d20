import { type Box, corners, type Point, rotateInto } from './box.js';

/** Edges whose angle has a smaller sine than this count as one edge. */
const PARALLEL = 1e-9;

/**
 * The Minkowski sum of the ego's box and an obstacle's (paper, eq. 23), and the signed distance from the
 * ego's centre to it, which equals the distance between the boxes.
 *
 * Everything is in the obstacle's frame. The sum of two rectangles has four pairs of parallel edges, so no
 * vertex list is built: the edge that separates most is the nearest one or ends in the nearest vertex.
 * Inputs and outputs are fields because V8 boxes doubles that cross a call which it does not inline.
 */
export class CollisionPolygon {
  egoHalfLength = 0;
  egoHalfWidth = 0;
  halfLength = 0;
  halfWidth = 0;
  /** The ego's centre, and the cosine and sine of its heading. */
  x = 0;
  y = 0;
  cos = 1;
  sin = 0;

  /** Negative inside the polygon. */
  distance = 0;
  /** ∂distance/∂(x, y): the unit vector from the obstacle towards the ego. */
  normalX = 0;
  normalY = 0;
  /** ∂distance/∂heading. */
  turn = 0;
  /** Whether the nearest point is a vertex: the paper's cone zone. */
  atVertex = false;
  /** Outward normal of the edge that separates most, and whether it stems from the ego's box. */
  edgeX = 0;
  edgeY = 0;
  edgeOfEgo = false;
  /** Where the ego's centre is along that edge, counter-clockwise from the edge's middle. */
  alongEdge = 0;

  measure(): void {
    const { x, y, cos, sin, egoHalfLength, egoHalfWidth, halfLength, halfWidth } = this;
    const absCos = Math.abs(cos);
    const absSin = Math.abs(sin);
    const ahead = x * cos + y * sin;
    const left = y * cos - x * sin;
    const offEnd = Math.abs(x) - halfLength - egoHalfLength * absCos - egoHalfWidth * absSin;
    const offSide = Math.abs(y) - halfWidth - egoHalfLength * absSin - egoHalfWidth * absCos;
    const offEgoEnd = Math.abs(ahead) - egoHalfLength - halfLength * absCos - halfWidth * absSin;
    const offEgoSide = Math.abs(left) - egoHalfWidth - halfLength * absSin - halfWidth * absCos;
    const offObstacle = Math.max(offEnd, offSide);
    const offEgo = Math.max(offEgoEnd, offEgoSide);
    const ofEgo = offEgo > offObstacle + PARALLEL;
    const separation = ofEgo ? offEgo : offObstacle;

    // One box gives the edge (normal n, half its length `span`), the other the corner that slides along it.
    let nx = 0;
    let ny = 0;
    let span: number;
    if (!ofEgo) {
      if (offEnd > offSide) nx = x < 0 ? -1 : 1;
      else ny = y < 0 ? -1 : 1;
      span = offEnd > offSide ? halfWidth : halfLength;
    } else if (offEgoEnd > offEgoSide) {
      nx = ahead < 0 ? -cos : cos;
      ny = ahead < 0 ? -sin : sin;
      span = egoHalfWidth;
    } else {
      nx = left < 0 ? sin : -sin;
      ny = left < 0 ? -cos : cos;
      span = egoHalfLength;
    }
    const facing = ofEgo ? nx : nx * cos + ny * sin;
    const sideways = ofEgo ? ny : ny * cos - nx * sin;
    const cornerAhead = ofEgo ? halfLength : egoHalfLength;
    const cornerLeft = ofEgo ? halfWidth : egoHalfWidth;
    let middle = 0;
    let slack = 0;
    if (Math.abs(facing) < PARALLEL) slack = cornerAhead;
    else if (Math.abs(sideways) < PARALLEL) slack = cornerLeft;
    else {
      middle = (sideways < 0 ? -cornerLeft : cornerLeft) * facing;
      middle -= (facing < 0 ? -cornerAhead : cornerAhead) * sideways;
    }

    const tangential = y * nx - x * ny;
    const along = tangential - middle;
    const beyond = Math.abs(along) - span - slack;
    this.edgeX = nx;
    this.edgeY = ny;
    this.edgeOfEgo = ofEgo;
    this.alongEdge = along;
    this.atVertex = separation > 0 && beyond > 0;
    if (this.atVertex) {
      const past = along < 0 ? -beyond : beyond;
      const distance = Math.sqrt(separation * separation + past * past);
      const normalX = (separation * nx - past * ny) / distance;
      const normalY = (separation * ny + past * nx) / distance;
      const normalAhead = normalX * cos + normalY * sin;
      const normalLeft = normalY * cos - normalX * sin;
      this.distance = distance;
      this.normalX = normalX;
      this.normalY = normalY;
      this.turn =
        (normalLeft < 0 ? egoHalfWidth : -egoHalfWidth) * -normalAhead +
        (normalAhead < 0 ? egoHalfLength : -egoHalfLength) * normalLeft;
      return;
    }
    this.distance = separation;
    this.normalX = nx;
    this.normalY = ny;
    if (slack > 0) {
      // Parallel edges touch along a stretch, and the distance has a kink in the heading: take the mean slope.
      const first = Math.max(-slack, tangential - span);
      const last = Math.min(slack, tangential + span);
      this.turn = (first + last) / 2;
    } else {
      this.turn = ofEgo ? along : middle;
    }
  }

  /** Measures two boxes given in a common frame; the outputs are still in the obstacle's. */
  measureBoxes(ego: Box, obstacle: Box): this {
    const centre = rotateInto(obstacle.heading, ego.x - obstacle.x, ego.y - obstacle.y);
    this.egoHalfLength = ego.length / 2;
    this.egoHalfWidth = ego.width / 2;
    this.halfLength = obstacle.length / 2;
    this.halfWidth = obstacle.width / 2;
    this.x = centre.x;
    this.y = centre.y;
    this.cos = Math.cos(ego.heading - obstacle.heading);
    this.sin = Math.sin(ego.heading - obstacle.heading);
    this.measure();
    return this;
  }
}

const scratch = new CollisionPolygon();

/** The gap between two boxes; when they overlap, minus the least push that parts them. */
export function signedDistance(a: Box, b: Box): number {
  return scratch.measureBoxes(a, b).distance;
}

/** The polygon's eight vertices, counter-clockwise, for drawing. Only the ego's size and heading matter. */
export function collisionPolygonVertices(ego: Box, obstacle: Box): Point[] {
  const quarter = Math.PI / 2;
  const quarters = Math.floor((ego.heading - obstacle.heading) / quarter);
  const egoCorners = corners({ ...ego, x: 0, y: 0 });
  const egoCorner = (i: number): Point => egoCorners[(((i - quarters) % 4) + 4) % 4];
  return corners(obstacle).flatMap((corner, i) =>
    [egoCorner(i - 1), egoCorner(i)].map(({ x, y }) => ({ x: corner.x + x, y: corner.y + y })),
  );
}
