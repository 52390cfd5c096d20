import type { Point } from '../../geometry/box.js';
import type { Road } from '../../road/road.js';
import type { Camera } from './camera.js';
import { theme } from './page.js';

const DASH = 3; // m; also the spacing of the points along an edge
const DASH_PERIOD = 3 * DASH;

/** Draws the road between two distances along it. Dashes are fixed to the ground, so that motion shows. */
export function drawRoad(camera: Camera, road: Road, from: number, to: number): void {
  const first = Math.floor(from / DASH_PERIOD) * DASH_PERIOD;
  const stations = Array.from({ length: Math.ceil((to - first) / DASH) + 1 }, (_, i) => first + i * DASH);
  const along = (places: readonly number[], offsetAt: (s: number) => number): Point[] =>
    places.map((s) => road.line.poseAt(s, offsetAt(s)));

  const right = along(stations, (s) => road.rightEdge(s));
  const left = along(stations, (s) => road.leftEdge(s));
  camera.trace([...right, ...left.toReversed()]);
  camera.fill(theme('asphalt'));
  for (const edge of [right, left]) {
    camera.trace(edge);
    camera.stroke(theme('road-edge'), 1.5);
  }

  const paint = theme('lane-line');
  for (const lane of road.lanes.slice(0, -1)) {
    for (let start = first; start < to; start += DASH_PERIOD) {
      if (lane.width(start) <= 0 || lane.left(start) >= road.leftEdge(start)) continue;
      camera.trace(along([start, start + DASH], (s) => lane.left(s)));
      camera.stroke(paint, Math.max(1, 0.15 * camera.scale));
    }
  }
}
