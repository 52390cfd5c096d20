// What the nets of a generated road and of a map share: how lanes are cut into edges, and drawn.

import { norm } from '../../math/scalar.js';
import type { Vertex } from './protocol.js';

/** Traffic comes and goes by the edge, and an edge has one speed limit, so they are short. */
export const LONGEST_EDGE = 200; // m
/**
 * Left free at each end of an edge. SUMO gives every way through a node a length of at least 0.1 m, so where two
 * edges touched, a car would stand still for that far.
 */
export const SETBACK = 0.5; // m

const SPACING = 1; // m
const STRAIGHT = 0.0002; // m from a chord
const CURVATURE_BASE = 3; // vertices to each side; a kink in a map is no bend

/** `from`, `to`, and even steps of at most `longest` between them. */
export function stations(from: number, to: number, longest: number, least = 1): number[] {
  const count = Math.max(least, Math.ceil(Math.abs(to - from) / longest));
  // The last is `to` itself, free of rounding, since edges are joined where their values of s are equal.
  return [...Array.from({ length: count }, (_, index) => from + ((to - from) * index) / count), to];
}

export function sampled(from: number, to: number, vertexAt: (s: number) => Vertex): Vertex[] {
  return stations(from, to, SPACING).map(vertexAt);
}

export const apart = (a: Vertex, b: Vertex): number => norm(b[0] - a[0], b[1] - a[1]);

/** Twice the area of a triangle. */
function spanned(a: Vertex, b: Vertex, c: Vertex): number {
  return Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
}

/** Of the tightest circle through three of the vertices, 1/m. */
export function greatestCurvature(shape: readonly Vertex[]): number {
  let greatest = 0;
  for (let index = CURVATURE_BASE; index + CURVATURE_BASE < shape.length; index++) {
    const [a, b, c] = [shape[index - CURVATURE_BASE], shape[index], shape[index + CURVATURE_BASE]];
    greatest = Math.max(greatest, (2 * spanned(a, b, c)) / (apart(a, b) * apart(b, c) * apart(a, c)) || 0);
  }
  return greatest;
}

/** Without the vertices that add nothing, since SUMO walks a lane's whole shape to place a car. */
export function thinned(shape: readonly Vertex[]): Vertex[] {
  const kept = [shape[0]];
  for (let index = 1; index + 1 < shape.length; index++) {
    const [a, b, c] = [kept[kept.length - 1], shape[index], shape[index + 1]];
    const level = a[2] + ((c[2] - a[2]) * apart(a, b)) / apart(a, c);
    if (spanned(a, b, c) > STRAIGHT * apart(a, c) || Math.abs(b[2] - level) > 0.05) kept.push(b);
  }
  return [...kept, shape[shape.length - 1]];
}
