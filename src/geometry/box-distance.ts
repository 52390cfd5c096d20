import { type Box, corners, type Point, rotateInto } from './box.js';
import { CollisionPolygon } from './collision-polygon.js';

/** Measures two boxes given in a common frame; the outputs are still in the obstacle's. */
export function measureBoxes(ego: Box, obstacle: Box, polygon = new CollisionPolygon()): CollisionPolygon {
  const centre = rotateInto(obstacle.heading, ego.x - obstacle.x, ego.y - obstacle.y);
  polygon.egoHalfLength = ego.length / 2;
  polygon.egoHalfWidth = ego.width / 2;
  polygon.halfLength = obstacle.length / 2;
  polygon.halfWidth = obstacle.width / 2;
  polygon.x = centre.x;
  polygon.y = centre.y;
  polygon.cos = Math.cos(ego.heading - obstacle.heading);
  polygon.sin = Math.sin(ego.heading - obstacle.heading);
  polygon.measure();
  return polygon;
}

const scratch = new CollisionPolygon();

/** The gap between two boxes; when they overlap, minus the least push that parts them. */
export function signedDistance(a: Box, b: Box): number {
  return measureBoxes(a, b, scratch).distance;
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
