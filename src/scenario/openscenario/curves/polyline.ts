import type { Pose } from '../../../geometry/box.js';
import { clamp, lerp, wrapAngle } from '../../../math/scalar.js';
import { intervalOf } from '../../../math/table.js';
import { NEGLIGIBLE } from '../motion/transition.js';
import { type Curve, distancesAlong, opposes } from './curve.js';

export interface Vertex extends Pose {
  /** Whether the file gives its heading. */
  readonly oriented: boolean;
}

/** A segment with no heading of its own is driven in the gear in which the last that had one was. */
export function polyline(vertices: readonly Vertex[]): Curve {
  const stations = distancesAlong(vertices);
  const length = stations[stations.length - 1];
  let reversing: boolean | undefined;
  const segments = vertices.slice(1).map((to, i) => {
    const from = vertices[i];
    const course = stations[i + 1] > stations[i] ? Math.atan2(to.y - from.y, to.x - from.x) : from.heading;
    if (from.oriented) reversing = opposes(from.heading, course);
    const aligned = reversing === undefined ? undefined : course + (reversing ? Math.PI : 0);
    const turn = from.oriented && to.oriented ? wrapAngle(to.heading - from.heading) : 0;
    return { from, to, course, facing: from.oriented ? from.heading : aligned, turn };
  });
  return {
    length,
    knots: stations,
    timetable: (times) => ({ times, distances: stations.slice(0, times.length) }),
    at(distance) {
      const i = Math.min(intervalOf(stations, Math.min(distance, length - NEGLIGIBLE)), segments.length - 1);
      const { from, to, course, facing, turn } = segments[i];
      const span = stations[i + 1] - stations[i];
      const share = span > 0 ? clamp((distance - stations[i]) / span, 0, 1) : 0;
      return {
        x: lerp(from.x, to.x, share),
        y: lerp(from.y, to.y, share),
        heading: course,
        facing: facing === undefined ? undefined : facing + share * turn,
      };
    },
  };
}
