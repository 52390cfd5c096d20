import type { Point } from '../../geometry/box.js';
import { norm } from '../../math/scalar.js';

/** Standard deviations of the blurs, m. The first irons out what is drawn; the rest put real bends back. */
const SCALES = [20, 20, 10, 10, 5, 5, 3, 3];
const TOLERANCE = 0.3; // m; a line that strays further than this is not noisy, but bent

/** A Gaussian blur. Beyond each end the values go on as their image through it, so a straight line stays. */
function blurred(values: readonly number[], sigma: number): number[] {
  const last = values.length - 1;
  const reach = Math.min(last, Math.ceil(4 * sigma));
  const weights = Array.from({ length: 2 * reach + 1 }, (_, j) =>
    Math.exp(-(((j - reach) / sigma) ** 2) / 2),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  const at = (i: number): number => {
    if (i < 0) return 2 * values[0] - values[-i];
    return i > last ? 2 * values[last] - values[2 * last - i] : values[i];
  };
  return values.map(
    (_, i) => weights.reduce((sum, weight, j) => sum + weight * at(i + j - reach), 0) / total,
  );
}

function blurredPoints(points: readonly Point[], sigma: number): Point[] {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)].map((axis) => blurred(axis, sigma));
  return xs.map((x, i) => ({ x, y: ys[i] }));
}

/** A smooth curve near points that are `spacing` m apart. */
export function smoothed(points: readonly Point[], spacing: number): Point[] {
  let curve = blurredPoints(points, SCALES[0] / spacing);
  for (const scale of SCALES.slice(1)) {
    const excess = curve.map(({ x, y }, i) => {
      const [dx, dy] = [points[i].x - x, points[i].y - y];
      const share = Math.max(0, 1 - TOLERANCE / norm(dx, dy));
      return { x: share * dx, y: share * dy };
    });
    const pull = blurredPoints(excess, scale / spacing);
    curve = curve.map(({ x, y }, i) => ({ x: x + pull[i].x, y: y + pull[i].y }));
  }
  return curve;
}
