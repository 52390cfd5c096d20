import { offsetFrom, type Pose } from '../../../geometry/box.js';
import { intervalOf } from '../../../math/table.js';
import { spiral } from '../../../road/opendrive/plan-view.js';
import { accumulated, type Curve } from './curve.js';

export interface Bend {
  readonly length: number;
  /** At its start and its end, 1/m. */
  readonly curvatures: readonly [number, number];
}

export interface ClothoidSegment extends Bend {
  /** Undefined if it starts where the last one ends. */
  readonly start: Pose | undefined;
  /** Added to the heading at its start, rad. */
  readonly kink: number;
}

/** The most that the curve turns between two knots, rad. */
const KNOT_TURN = 0.02;

/** An upper bound on the angle through which a segment turns, rad. */
export function turnOf({ length, curvatures }: Bend): number {
  return length * Math.max(...curvatures.map(Math.abs));
}

/** `origin` serves a first segment that has no start. */
export function clothoidSpline(segments: readonly ClothoidSegment[], origin: Pose): Curve {
  let end = origin;
  const pieces = segments.map(({ length, curvatures, start = end, kink }) => {
    const frame = { x: start.x, y: start.y, heading: start.heading + kink };
    const shape = spiral(...curvatures, length);
    const piece = (distance: number): Pose => {
      const { x, y, heading } = shape(distance);
      return { ...offsetFrom(frame, x, y), heading: frame.heading + heading };
    };
    end = piece(length);
    return piece;
  });
  const stations = accumulated(segments.map(({ length }) => length));
  const knots = segments.flatMap((segment, i) => {
    const count = Math.max(1, Math.ceil(turnOf(segment) / KNOT_TURN));
    return Array.from({ length: count }, (_, k) => stations[i] + (segment.length * k) / count);
  });
  const length = stations[segments.length];
  return {
    length,
    timetable: (times) => ({ times, distances: stations }),
    knots: [...knots, length],
    at(distance) {
      const i = Math.min(intervalOf(stations, distance), pieces.length - 1);
      return pieces[i](distance - stations[i]);
    },
  };
}
