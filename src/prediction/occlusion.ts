import { type Box, corners, type Point, rotateInto } from '../geometry/box.js';

/** How far a ray from `eye` goes before it enters a box, in units of (dx, dy); Infinity if it misses. */
function entry(eye: Point, dx: number, dy: number, box: Box): number {
  const from = rotateInto(box.heading, eye.x - box.x, eye.y - box.y);
  const way = rotateInto(box.heading, dx, dy);
  const [x, halfX] = [-from.x / way.x, box.length / 2 / Math.abs(way.x)];
  const [y, halfY] = [-from.y / way.y, box.width / 2 / Math.abs(way.y)];
  // A ray parallel to a pair of sides is between them throughout, or never.
  if (way.x === 0)
    return 2 * Math.abs(from.x) <= box.length && y > halfY ? y - halfY : Number.POSITIVE_INFINITY;
  if (way.y === 0)
    return 2 * Math.abs(from.y) <= box.width && x > halfX ? x - halfX : Number.POSITIVE_INFINITY;
  const enters = Math.max(x - halfX, y - halfY);
  return enters > 0 && enters <= Math.min(x + halfX, y + halfY) ? enters : Number.POSITIVE_INFINITY;
}

/** Whether a box stands between the eye and a point. */
export function blocks(box: Box, eye: Point, point: Point): boolean {
  return entry(eye, point.x - eye.x, point.y - eye.y, box) < 1;
}

/** The bearings that a box covers, rad. `from` is within ±π, and `to` is less than π beyond it. */
interface Shadow {
  readonly box: Box;
  readonly from: number;
  readonly to: number;
}

function shadowOf(box: Box, eye: Point): Shadow {
  const [dx, dy] = [box.x - eye.x, box.y - eye.y];
  const bearing = Math.atan2(dy, dx);
  let right = 0;
  let left = 0;
  for (const { x, y } of corners(box)) {
    const angle = Math.atan2(dx * (y - eye.y) - dy * (x - eye.x), dx * (x - eye.x) + dy * (y - eye.y));
    right = Math.min(right, angle);
    left = Math.max(left, angle);
  }
  const from = bearing + right < -Math.PI ? bearing + right + 2 * Math.PI : bearing + right;
  return { box, from, to: from + left - right };
}

/** Sweeps across the target's bearings, from one shadow in front of it to the next, until a gap shows. */
function isHidden(target: Shadow, shadows: readonly Shadow[], eye: Point): boolean {
  let covered = target.from;
  for (let before = Number.NaN; covered !== before; ) {
    before = covered;
    for (const other of shadows) {
      const turn =
        other.from > covered ? -2 * Math.PI : other.from + 2 * Math.PI <= covered ? 2 * Math.PI : 0;
      if (other.to + turn <= covered || other === target) continue;
      // Of two boxes that do not overlap, the same one is in front along every ray that meets both.
      const bearing = (covered + Math.min(other.to + turn, target.to)) / 2;
      const [dx, dy] = [Math.cos(bearing), Math.sin(bearing)];
      if (entry(eye, dx, dy, other.box) >= entry(eye, dx, dy, target.box)) continue;
      covered = other.to + turn;
      if (covered >= target.to) return true;
    }
  }
  return false;
}

/** The boxes of which some part can be seen from `eye`, in the plane. */
export function inSight<T extends Box>(eye: Point, boxes: readonly T[]): T[] {
  const shadows = boxes.map((box) => shadowOf(box, eye));
  // A box that holds the eye spans half a turn or more.
  return boxes.filter(
    (_, i) => shadows[i].to - shadows[i].from >= Math.PI || !isHidden(shadows[i], shadows, eye),
  );
}
