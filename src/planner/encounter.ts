import type { Size } from '../geometry/box.js';
import { CollisionPolygon } from '../geometry/collision-polygon.js';
import type { Obstacle } from './obstacle.js';
import type { Rollout } from './solver/rollout.js';

export function polygonFor(ego: Size): CollisionPolygon {
  const polygon = new CollisionPolygon();
  polygon.egoHalfLength = ego.length / 2;
  polygon.egoHalfWidth = ego.width / 2;
  return polygon;
}

/** Sets the polygon's inputs to the ego and the obstacle at step k. */
export function place(polygon: CollisionPolygon, rollout: Rollout, obstacle: Obstacle, k: number): void {
  const dx = rollout.x[k] - obstacle.x[k];
  const dy = rollout.y[k] - obstacle.y[k];
  polygon.halfLength = obstacle.halfLength;
  polygon.halfWidth = obstacle.halfWidth;
  polygon.place(dx, dy, rollout.cos[k], rollout.sin[k], obstacle.cos[k], obstacle.sin[k]);
}
