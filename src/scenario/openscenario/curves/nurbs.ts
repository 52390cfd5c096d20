import type { Point } from '../../../geometry/box.js';
import { clamp, lerp, wrapAngle } from '../../../math/scalar.js';
import { interpolate, intervalOf } from '../../../math/table.js';
import { type Curve, distancesAlong } from './curve.js';
import type { Vertex } from './polyline.js';

export interface ControlPoint extends Vertex {
  readonly weight: number;
}

const SAMPLE_SPACING = 0.1; // m
const SAMPLES = { least: 200, most: 20_000 };

/** The `order` B-spline basis functions that are not zero at u, from that of index `first` on (Cox-de Boor). */
function basisAt(knots: readonly number[], order: number, u: number): { first: number; values: number[] } {
  let span = clamp(intervalOf(knots, u), order - 1, knots.length - order - 1);
  while (knots[span] === knots[span + 1]) span--;
  const values = [1];
  for (let degree = 1; degree < order; degree++) {
    let carried = 0;
    for (let k = 0; k < degree; k++) {
      const [low, high] = [knots[span + k + 1 - degree], knots[span + k + 1]];
      const part = values[k] / (high - low);
      values[k] = carried + (high - u) * part;
      carried = (u - low) * part;
    }
    values.push(carried);
  }
  return { first: span - order + 1, values };
}

/** Those of `parameters` at which each basis function is greatest. The ends are the curve's own. */
function peaksOf(knots: readonly number[], order: number, parameters: readonly number[]): number[] {
  const peaks = knots.slice(order).map(() => ({ value: 0, u: parameters[0] }));
  for (const u of parameters) {
    const { first, values } = basisAt(knots, order, u);
    for (const [k, value] of values.entries())
      if (value > peaks[first + k].value) peaks[first + k] = { value, u };
  }
  const inner = peaks.slice(1, -1).map(({ u }) => u);
  return [parameters[0], ...inner.sort((a, b) => a - b), parameters[parameters.length - 1]];
}

/** As in esmini, a control point's time is met at its peak, and the parameter runs evenly in between. */
export function nurbs(points: readonly ControlPoint[], knots: readonly number[], order: number): Curve {
  const [start, end] = [knots[order - 1], knots[points.length]];
  const headings = [points[0].heading];
  for (const { heading } of points.slice(1)) {
    const last = headings[headings.length - 1];
    headings.push(last + wrapAngle(heading - last));
  }
  const evaluate = (u: number): Point & { facing: number } => {
    const { first, values } = basisAt(knots, order, u);
    let [x, y, facing, total] = [0, 0, 0, 0];
    for (const [k, value] of values.entries()) {
      const point = points[first + k];
      const weight = value * point.weight;
      x += weight * point.x;
      y += weight * point.y;
      facing += weight * headings[first + k];
      total += weight;
    }
    return { x: x / total, y: y / total, facing: facing / total };
  };

  const hull = distancesAlong(points)[points.length - 1];
  const count = clamp(Math.ceil(hull / SAMPLE_SPACING), SAMPLES.least, SAMPLES.most);
  const parameters = Array.from({ length: count + 1 }, (_, i) => lerp(start, end, i / count));
  const distances = distancesAlong(parameters.map(evaluate));
  const length = distances[count];
  const oriented = points.every((point) => point.oriented);
  const step = (end - start) / count / 100;
  return {
    length,
    timetable(times) {
      const peaks = peaksOf(knots, order, parameters);
      return {
        times: parameters.map((u, i) => (i === 0 ? times[0] : interpolate(peaks, times, u))),
        distances,
      };
    },
    knots: distances,
    at(distance) {
      const u = interpolate(distances, parameters, distance);
      const { x, y, facing } = evaluate(u);
      const [before, after] = [evaluate(Math.max(start, u - step)), evaluate(Math.min(end, u + step))];
      const heading = Math.atan2(after.y - before.y, after.x - before.x);
      return { x, y, heading, facing: oriented ? facing : undefined };
    },
  };
}
