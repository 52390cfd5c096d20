import { corners } from '../../src/geometry/box.js';

function toSegment(p, a, b) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const t = Math.max(0, Math.min(1, ((p.x - a.x) * dx + (p.y - a.y) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(p.x - a.x - t * dx, p.y - a.y - t * dy);
}

const cross = (o, a, b) => (a.x - o.x) * (b.y - o.y) - (a.y - o.y) * (b.x - o.x);

/** Signed distance from the origin to the hull of all 16 differences of two boxes' corners. */
export function bruteDistance(a, b) {
  const points = corners(b).flatMap((q) => corners(a).map((p) => ({ x: q.x - p.x, y: q.y - p.y })));
  const origin = { x: 0, y: 0 };
  const hull = points
    .flatMap((p) => points.map((q) => [p, q]))
    .filter(([p, q]) => Math.hypot(p.x - q.x, p.y - q.y) > 1e-3)
    .filter(([p, q]) => points.every((other) => cross(p, q, other) > -1e-9));
  const distance = Math.min(...hull.map(([p, q]) => toSegment(origin, p, q)));
  return hull.every(([p, q]) => cross(p, q, origin) > 0) ? -distance : distance;
}
