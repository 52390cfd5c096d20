import type { XmlElement } from '../../../input/xml.js';

/** How a value goes from 0 to 1 as u does. */
export interface Shape {
  at(u: number): number;
  /** The greatest first and second derivative. Both are zero for a step, which takes no time. */
  readonly peakSlope: number;
  readonly peakBend: number;
}

const SHAPES = {
  step: { at: () => 1, peakSlope: 0, peakBend: 0 },
  // A ramp has no finite peak; it takes as long as the quickest move that starts and ends at rest.
  linear: { at: (u) => u, peakSlope: 1, peakBend: 4 },
  cubic: { at: (u) => u * u * (3 - 2 * u), peakSlope: 1.5, peakBend: 6 },
  sinusoidal: {
    at: (u) => (1 - Math.cos(Math.PI * u)) / 2,
    peakSlope: Math.PI / 2,
    peakBend: Math.PI ** 2 / 2,
  },
} as const satisfies Record<string, Shape>;

export const STEP: Shape = SHAPES.step;
export const SINUSOID: Shape = SHAPES.sinusoidal;

export interface Dynamics {
  readonly shape: Shape;
  readonly dimension: 'time' | 'distance' | 'rate';
  /** s, m, or the peak rate of change. */
  readonly value: number;
}

export function readShape(element: XmlElement): Shape {
  return SHAPES[element.word('dynamicsShape', ['step', 'linear', 'cubic', 'sinusoidal'])];
}

export function readDynamics(element: XmlElement): Dynamics {
  const dimension = element.word('dynamicsDimension', ['time', 'distance', 'rate']);
  const value = element.number('value');
  if (value < 0 && dimension !== 'rate')
    throw element.error(`value is ${value}; a ${dimension} cannot be negative`);
  return { shape: readShape(element), dimension, value: Math.abs(value) };
}

/** Changes smaller than this are rounding. */
export const NEGLIGIBLE = 1e-9;

/** How long a change takes if its rate peaks at `rate`. At a rate of zero it never ends. */
export function timeAtRate(shape: Shape, change: number, rate: number): number {
  const steepest = shape.peakSlope * Math.abs(change);
  return steepest < NEGLIGIBLE ? 0 : steepest / rate;
}

/** The u of a shape: exactly 1 from the end on. */
export function shareOf(done: number, whole: number): number {
  return done >= whole - NEGLIGIBLE ? 1 : done / whole;
}
