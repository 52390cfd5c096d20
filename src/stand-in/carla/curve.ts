import { interpolate } from '../../math/table.js';
import type { Curve } from './structures.js';

/** Linear between the curve's points, and constant beyond its ends. */
export function curveFunction(curve: Curve): (x: number) => number {
  const points = curve.toSorted((a, b) => a.x - b.x);
  const knots = points.map(({ x }) => x);
  const values = points.map(({ y }) => y);
  return (x) => interpolate(knots, values, x);
}
