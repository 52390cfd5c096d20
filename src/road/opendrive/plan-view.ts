import { offsetFrom, type Pose } from '../../geometry/box.js';
import type { XmlElement } from '../../input/xml.js';
import { clamp, norm } from '../../math/scalar.js';
import { interpolate } from '../../math/table.js';
import { type LinePose, ReferenceLine } from '../reference-line.js';

/** One `<geometry>` record. */
export interface Curve {
  readonly s: number;
  readonly length: number;
  readonly start: Pose;
  /** `distance` is from the record's start. */
  at(distance: number): LinePose;
}

/** A shape in its own frame, which starts along x. */
type Shape = (distance: number) => LinePose;
type Cubic = readonly [a: number, b: number, c: number, d: number];

const LONGEST_ROAD = 1e6; // m
/** By how much the lengths in a file may disagree, m. */
export const SLACK = 1;
const TABLE_STEP = 2; // m
const MOST_TABLE_STEPS = 5000;
const GAUSS_NODE = Math.sqrt(0.6);

/** Three-point Gauss-Legendre. */
function integrate(f: (x: number) => number, from: number, to: number): number {
  const middle = (from + to) / 2;
  const half = (to - from) / 2;
  return (half * (8 * f(middle) + 5 * (f(middle - half * GAUSS_NODE) + f(middle + half * GAUSS_NODE)))) / 9;
}

/** ∫f from 0, tabulated at `steps` + 1 even knots up to `end`. */
function runningIntegral(f: (x: number) => number, end: number, steps: number): number[] {
  const sums = [0];
  for (let i = 0; i < steps; i++)
    sums.push(sums[i] + integrate(f, (i * end) / steps, ((i + 1) * end) / steps));
  return sums;
}

function tableSteps(length: number): number {
  return clamp(Math.ceil(length / TABLE_STEP), 16, MOST_TABLE_STEPS);
}

function arc(curvature: number, length: number): Shape {
  const line = ReferenceLine.fromSegments({ x: 0, y: 0, heading: 0 }, [{ length: length + 1, curvature }]);
  return (distance) => line.poseAt(distance);
}

export function spiral(first: number, last: number, length: number): Shape {
  const rate = (last - first) / length;
  const heading = (s: number): number => s * (first + (rate * s) / 2);
  const cos = (s: number): number => Math.cos(heading(s));
  const sin = (s: number): number => Math.sin(heading(s));
  const steps = tableSteps(length);
  const xs = runningIntegral(cos, length, steps);
  const ys = runningIntegral(sin, length, steps);
  return (s) => {
    const i = clamp(Math.round((s / length) * steps), 0, steps);
    const knot = (i * length) / steps;
    const curvature = first + rate * s;
    return {
      x: xs[i] + integrate(cos, knot, s),
      y: ys[i] + integrate(sin, knot, s),
      heading: heading(s),
      curvature,
    };
  };
}

const value = ([a, b, c, d]: Cubic, p: number): number => a + p * (b + p * (c + p * d));
const slope = ([, b, c, d]: Cubic, p: number): number => b + p * (2 * c + 3 * p * d);
const bend = ([, , c, d]: Cubic, p: number): number => 2 * c + 6 * p * d;

/**
 * (u(p), v(p)) for p from 0 to `end`, by arc length. With `fitted`, the whole range is spread over that
 * length, so that the curve ends where the next begins even if the file's length is a little off.
 */
function parametric(u: Cubic, v: Cubic, end: number, steps: number, fitted?: number): Shape {
  const speed = (p: number): number => norm(slope(u, p), slope(v, p));
  const lengths = runningIntegral(speed, end, steps);
  const knots = lengths.map((_, i) => (i * end) / steps);
  const scale = fitted === undefined ? 1 : lengths[steps] / fitted;
  return (distance) => {
    let p = interpolate(lengths, knots, distance * scale);
    const i = Math.round((p / end) * steps);
    // One Newton step on the arc length refines the table's guess.
    if (speed(p) > 1e-9) p -= (lengths[i] + integrate(speed, knots[i], p) - distance * scale) / speed(p);
    const curvature = (slope(u, p) * bend(v, p) - slope(v, p) * bend(u, p)) / Math.max(speed(p) ** 3, 1e-12);
    return { x: value(u, p), y: value(v, p), heading: Math.atan2(slope(v, p), slope(u, p)), curvature };
  };
}

function cubicOf(element: XmlElement, suffix = ''): Cubic {
  const read = (name: string): number => element.number(name + suffix);
  return [read('a'), read('b'), read('c'), read('d')];
}

/** Reads the numbers now, so that errors come early, but tabulates only when the shape is first used. */
function shapeMaker(geometry: XmlElement, length: number): () => Shape {
  for (const element of geometry.children) {
    switch (element.name) {
      case 'line':
        return () => (x) => ({ x, y: 0, heading: 0, curvature: 0 });
      case 'arc': {
        const curvature = element.number('curvature');
        return () => arc(curvature, length);
      }
      case 'spiral': {
        const [first, last] = [element.number('curvStart'), element.number('curvEnd')];
        return () => spiral(first, last, length);
      }
      case 'poly3': {
        const v = cubicOf(element);
        return () => parametric([0, 1, 0, 0], v, length, tableSteps(length));
      }
      case 'paramPoly3': {
        const [u, v] = [cubicOf(element, 'U'), cubicOf(element, 'V')];
        const end =
          element.word('pRange', ['arcLength', 'normalized'], 'normalized') === 'arcLength' ? length : 1;
        const drawn = integrate((p) => norm(slope(u, p), slope(v, p)), 0, end);
        if (length > 0 && Math.max(drawn, length) > 2 * Math.min(drawn, length) + SLACK) {
          throw element.error(
            `draws ${Number(drawn.toPrecision(3))} m, but its <geometry> is ${length} m long; check pRange and the coefficients`,
          );
        }
        return () => parametric(u, v, end, tableSteps(length), length);
      }
    }
  }
  throw geometry.error('has no shape; add a <line>, <arc>, <spiral>, <poly3> or <paramPoly3>');
}

export function readLength(element: XmlElement): number {
  const length = element.number('length');
  if (length >= 0 && length <= LONGEST_ROAD) return length;
  throw element.error(`length is ${length}; it must be 0 to ${LONGEST_ROAD} m`);
}

export function readCurve(geometry: XmlElement): Curve {
  const length = readLength(geometry);
  const start = { x: geometry.number('x'), y: geometry.number('y'), heading: geometry.number('hdg') };
  const makeShape = shapeMaker(geometry, length);
  let shape: Shape | undefined;
  return {
    s: geometry.number('s'),
    length,
    start,
    at(distance) {
      shape ??= makeShape();
      const local = shape(distance);
      const { x, y } = offsetFrom(start, local.x, local.y);
      return { x, y, heading: start.heading + local.heading, curvature: local.curvature };
    },
  };
}
