import { type Box, corners, offsetFrom, type Point } from '../../geometry/box.js';
import { collisionPolygonVertices } from '../../geometry/box-distance.js';
import type { ReplayBody, ReplayEscape, ReplayFrame } from '../run/replay-data.js';
import type { Camera } from './camera.js';
import { theme } from './page.js';
import { blend } from './playback.js';
import { shortName } from './signals.js';

const FULL_TURN = 2 * Math.PI;

export function boxOf([, x, y, heading, length, width]: ReplayBody): Box {
  return { x, y, heading, length, width };
}

export function drawPolygons(camera: Camera, { ego, actors }: ReplayFrame): void {
  camera.context.setLineDash([4, 3]);
  for (const actor of actors) {
    camera.trace(collisionPolygonVertices(boxOf(ego), boxOf(actor)));
    camera.context.closePath();
    camera.fill(theme('polygon'), 0.07);
    camera.stroke(theme('polygon'), 1);
  }
  camera.context.setLineDash([]);
}

export function drawPredictions(camera: Camera, { predictions }: ReplayFrame): void {
  const { context, scale } = camera;
  const colour = theme('prediction');
  for (const track of predictions) {
    camera.trace(track.map(([x, y]) => ({ x, y })));
    camera.stroke(colour, 1, 0.7);
    track.forEach(([x, y, major, minor, angle], step) => {
      const centre = camera.pixelOf({ x, y });
      const fade = 1 - (0.7 * step) / track.length;
      context.beginPath();
      context.ellipse(centre.x, centre.y, major * scale, minor * scale, camera.angleOf(angle), 0, FULL_TURN);
      camera.fill(colour, 0.1 * fade);
      camera.stroke(colour, 1, 0.65 * fade);
    });
  }
}

/** A band as wide as the ego, with dots at equal times: they crowd where the plan brakes. */
export function drawPlan(camera: Camera, { ego, plan, status }: ReplayFrame): void {
  const colour = theme(status);
  const points = plan.map(([x, y]) => ({ x, y }));
  camera.trace(points);
  camera.stroke(colour, boxOf(ego).width * camera.scale, 0.14);
  camera.stroke(colour, 2);
  for (const point of points) drawDot(camera, camera.pixelOf(point), colour);
}

/** The way out, and from its start on an outline of the ego where that would have put it. */
export function drawEscape(
  camera: Camera,
  { time, ego }: ReplayFrame,
  { startTime, dt, states }: ReplayEscape,
): void {
  const colour = theme('escape');
  camera.context.setLineDash([7, 4]);
  camera.trace(states.map(([x, y]) => ({ x, y })));
  camera.stroke(colour, 2);
  camera.context.setLineDash([]);
  const step = (time - startTime) / dt + 1e-6;
  if (step < 0 || step > states.length - 1) return;
  const { length, width } = boxOf(ego);
  const bodyAt = (index: number): ReplayBody => {
    const [x, y, speed, heading] = states[index];
    return ['escape', x, y, heading, length, width, speed];
  };
  camera.trace(corners(boxOf(blend(bodyAt(Math.floor(step)), bodyAt(Math.ceil(step)), step % 1))));
  camera.context.closePath();
  camera.fill(colour, 0.25);
  camera.stroke(colour, 2);
}

export function drawBodies(
  camera: Camera,
  { ego, actors, otherLevels = [] }: ReplayFrame,
  other: string | null,
): void {
  // Only in outline, so that it is not taken for a collision.
  for (const actor of otherLevels) drawBody(camera, boxOf(actor), theme('surface'), theme('traffic'));
  for (const actor of actors) {
    drawBody(camera, boxOf(actor), theme('traffic'), actor[0] === other ? theme('other') : undefined);
  }
  drawBody(camera, boxOf(ego), theme('ego'));
  // The ego touches an actor when this dot enters that actor's polygon.
  const egoCentre = camera.pixelOf(boxOf(ego));
  drawDot(camera, egoCentre, theme('surface'));
  // A label goes on the side away from the ego; in the ego's own lane, away from the ego's label.
  for (const actor of actors) {
    drawLabel(camera, actor, camera.pixelOf(boxOf(actor)).y < egoCentre.y - camera.scale ? 'above' : 'below');
  }
  drawLabel(camera, ego, 'above');
}

function drawDot(camera: Camera, pixel: Point, colour: string): void {
  camera.context.beginPath();
  camera.context.arc(pixel.x, pixel.y, 2.5, 0, FULL_TURN);
  camera.fill(colour);
}

function drawBody(camera: Camera, box: Box, colour: string, rim?: string): void {
  const outline = (...points: [ahead: number, left: number][]): void =>
    camera.trace(points.map(([ahead, left]) => offsetFrom(box, ahead * box.length, left * box.width)));
  outline([0.5, 0.5], [-0.5, 0.5], [-0.5, -0.5], [0.5, -0.5]);
  camera.context.closePath();
  if (rim) camera.stroke(rim, 6);
  camera.fill(colour);
  // A windscreen, to show the heading.
  outline([0.29, 0.4], [0.15, 0.33], [0.15, -0.33], [0.29, -0.4]);
  camera.fill(theme('surface'), 0.6);
}

function drawLabel(camera: Camera, body: ReplayBody, side: 'above' | 'below'): void {
  const { context } = camera;
  const [id, , , , , width, speed] = body;
  const text = `${shortName(id)}  ${speed.toFixed(1)} m/s`;
  const centre = camera.pixelOf(boxOf(body));
  const halfWidth = (width / 2) * camera.scale;
  const baseline = side === 'below' ? centre.y + halfWidth + 13 : centre.y - halfWidth - 5;
  Object.assign(context, {
    font: `11px ${theme('font')}`,
    textAlign: 'center',
    globalAlpha: 1,
    lineWidth: 3,
    strokeStyle: theme('asphalt'),
    fillStyle: theme('text'),
  });
  context.strokeText(text, centre.x, baseline);
  context.fillText(text, centre.x, baseline);
}
