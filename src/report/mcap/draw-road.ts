import type { Road } from '../../road/road.js';
import { DASH_PERIOD, roadMarks } from '../road-marks.js';
import { type Drawing, dashes, type Pen, polyline } from './primitives.js';

const STRETCH = 3 * DASH_PERIOD;
const BEHIND = 12 * DASH_PERIOD;
const AHEAD = 28 * DASH_PERIOD;

const EDGE: Pen = { color: { r: 0.9, g: 0.9, b: 0.9, a: 1 }, thickness: 0.2, z: 0 };
const DIVIDER: Pen = { color: { r: 0.6, g: 0.64, b: 0.7, a: 1 }, thickness: 0.15, z: 0 };

/** Where the stretch that holds `s` starts. One drawing serves a whole stretch. */
export function stretchAt(s: number): number {
  return Math.floor(s / STRETCH) * STRETCH;
}

/** The road's edges and lane lines round one stretch. */
export function drawRoad(road: Road, stretch: number): Drawing {
  const marks = roadMarks(road, stretch - BEHIND, stretch + STRETCH + AHEAD);
  return {
    id: 'road',
    lines: [...marks.edges.flatMap((edge) => polyline(edge, EDGE)), ...dashes(marks.dashes, DIVIDER)],
  };
}
