// Also compiled into the planner's kernel, so it keeps to what AssemblyScript knows of TypeScript.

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
  egoHalfLength: number = 0;
  egoHalfWidth: number = 0;
  halfLength: number = 0;
  halfWidth: number = 0;
  /** The ego's centre, and the cosine and sine of its heading. */
  x: number = 0;
  y: number = 0;
  cos: number = 1;
  sin: number = 0;

  /** Negative inside the polygon. */
  distance: number = 0;
  /** ∂distance/∂(x, y): the unit vector from the obstacle towards the ego. */
  normalX: number = 0;
  normalY: number = 0;
  /** ∂distance/∂heading. */
  turn: number = 0;
  /** Whether the nearest point is a vertex: the paper's cone zone. */
  atVertex: boolean = false;
  /** Outward normal of the edge that separates most, and whether it stems from the ego's box. */
  edgeX: number = 0;
  edgeY: number = 0;
  edgeOfEgo: boolean = false;
  /** Where the ego's centre is along that edge, counter-clockwise from the edge's middle. */
  alongEdge: number = 0;

  /** Sets the ego's pose from its offset (dx, dy) and the two headings, all given in a common frame. */
  place(dx: number, dy: number, egoCos: number, egoSin: number, cos: number, sin: number): void {
    this.x = dx * cos + dy * sin;
    this.y = dy * cos - dx * sin;
    this.cos = egoCos * cos + egoSin * sin;
    this.sin = egoSin * cos - egoCos * sin;
  }

  measure(): void {
    const x = this.x;
    const y = this.y;
    const cos = this.cos;
    const sin = this.sin;
    const egoHalfLength = this.egoHalfLength;
    const egoHalfWidth = this.egoHalfWidth;
    const halfLength = this.halfLength;
    const halfWidth = this.halfWidth;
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
    let nx: number = 0;
    let ny: number = 0;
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
    let middle: number = 0;
    let slack: number = 0;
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

  /** Half the length of the polygon's bounding box. */
  reachAlong(): number {
    return this.halfLength + this.egoHalfLength * Math.abs(this.cos) + this.egoHalfWidth * Math.abs(this.sin);
  }

  /** Half the width of the polygon's bounding box. */
  reachAcross(): number {
    return this.halfWidth + this.egoHalfLength * Math.abs(this.sin) + this.egoHalfWidth * Math.abs(this.cos);
  }
}
