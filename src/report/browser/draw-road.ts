import type { Road } from '../../road/road.js';
import { roadMarks } from '../road-marks.js';
import type { Camera } from './camera.js';
import { theme } from './page.js';

/** Draws the road between two distances along it. */
export function drawRoad(camera: Camera, road: Road, from: number, to: number): void {
  const { outline, edges, dashes } = roadMarks(road, from, to);
  camera.trace(outline);
  camera.fill(theme('asphalt'));
  for (const edge of edges) {
    camera.trace(edge);
    camera.stroke(theme('road-edge'), 1.5);
  }
  const paint = theme('lane-line');
  for (const dash of dashes) {
    camera.trace(dash);
    camera.stroke(paint, Math.max(1, 0.15 * camera.scale));
  }
}
