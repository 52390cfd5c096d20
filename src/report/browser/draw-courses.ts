// Futures and branches. A branch has the colour and the words of the future that it answers.

import { corners, type Point, type Size } from '../../geometry/box.js';
import { clamp, lerp } from '../../math/scalar.js';
import { branchLabel, futureLabel, opacityOf, pointsOf } from '../courses.js';
import type { ReplayCourse, ReplayFrame } from '../run/replay-data.js';
import type { Camera } from './camera.js';
import { boxOf } from './draw-frame.js';
import { theme } from './page.js';
import { actorIn, CRAMPED_NAME, shortName } from './signals.js';

// Pixels.
const TAG_HEIGHT = 15;
const TAG_PADDING = 5;
const MARGIN = 4;
const FORK_RADIUS = 4.5;
const WIDTH_PER_TAG = 100; // of the picture, so that tags do not hide a narrow one

/** From a path's end to its tag, m: a little over half a car. */
const TAG_LEAD = 2.8;

/** Where a tag may go, in its heights from its path, the best first. */
const TAG_ROWS = [0, -1, 1, -2, 2, -3, 3];

const colourOf = ([, intent]: ReplayCourse): string => theme(`intent-${intent}`);

function drawEnd(camera: Camera, course: ReplayCourse, size: Size, opacity: number): void {
  camera.trace(corners({ ...size, ...(pointsOf(course).at(-1) as Point), heading: course[4] }));
  camera.context.closePath();
  camera.fill(colourOf(course), 0.15 * opacity);
  camera.stroke(colourOf(course), 1.5, opacity);
}

/** Each path ends in an outline of the actor, which tells braking from going on. */
export function drawFutures(camera: Camera, frame: ReplayFrame): void {
  for (const future of frame.futures ?? []) {
    camera.trace(pointsOf(future));
    camera.stroke(colourOf(future), 2.5, opacityOf(future));
    const actor = actorIn(frame, future[0]);
    if (actor) drawEnd(camera, future, boxOf(actor), opacityOf(future));
  }
}

export function drawBranches(camera: Camera, { ego, branches = [] }: ReplayFrame): void {
  const { context } = camera;
  for (const branch of branches) {
    context.setLineDash([6, 4]);
    camera.trace(pointsOf(branch));
    camera.stroke(colourOf(branch), 2.5);
    drawEnd(camera, branch, boxOf(ego), 1);
    context.setLineDash([]);
    const fork = camera.pixelOf(pointsOf(branch)[0]);
    context.beginPath();
    context.arc(fork.x, fork.y, FORK_RADIUS, 0, 2 * Math.PI);
    camera.fill(theme('surface'));
    camera.stroke(colourOf(branch), 2);
  }
}

/** The pixel at which a path ends, or leaves the picture on the right. None if it is never in view. */
function lastInView(camera: Camera, course: ReplayCourse): Point | undefined {
  const { clientWidth: right, clientHeight: bottom } = camera.context.canvas;
  const pixels = pointsOf(course).map((point) => camera.pixelOf(point));
  const last = pixels.findLastIndex(({ x, y }) => x >= 0 && x <= right && y >= 0 && y <= bottom);
  const [from, to] = [pixels[last], pixels[last + 1]];
  if (!from || !to || to.x <= right) return from;
  return { x: right, y: lerp(from.y, to.y, (right - from.x) / (to.x - from.x)) };
}

/** Labels just past the paths' ends, each moved off those before it. A branch's is filled. */
export function drawTags(
  camera: Camera,
  futures: readonly ReplayCourse[],
  branches: readonly ReplayCourse[],
): void {
  const { context } = camera;
  const taken: (Point & { width: number })[] = [];
  Object.assign(context, { font: `11px ${theme('font')}`, textAlign: 'center' });
  for (const course of [...branches, ...futures]) {
    if (taken.length + 1 > context.canvas.clientWidth / WIDTH_PER_TAG) return;
    const end = lastInView(camera, course);
    if (!end) continue;
    const isBranch = branches.includes(course);
    const name = shortName(course[0], CRAMPED_NAME);
    const text = isBranch ? branchLabel(course, name) : futureLabel(course, name);
    const width = context.measureText(text).width + 2 * TAG_PADDING;
    const x = clamp(
      end.x + TAG_LEAD * camera.scale + width / 2,
      width / 2 + MARGIN,
      context.canvas.clientWidth - width / 2 - MARGIN,
    );
    const isFree = (y: number): boolean =>
      taken.every((tag) => Math.abs(tag.y - y) > TAG_HEIGHT || Math.abs(tag.x - x) > (tag.width + width) / 2);
    const y = TAG_ROWS.map((row) => end.y + row * (TAG_HEIGHT + 1)).find(isFree);
    if (y === undefined) continue;
    taken.push({ x, y, width });
    context.beginPath();
    context.roundRect(x - width / 2, y - TAG_HEIGHT / 2, width, TAG_HEIGHT, TAG_HEIGHT / 2);
    camera.fill(isBranch ? colourOf(course) : theme('surface'), isBranch ? 1 : 0.85);
    camera.stroke(colourOf(course), 1, isBranch ? 1 : opacityOf(course));
    Object.assign(context, { globalAlpha: 1, fillStyle: isBranch ? theme('surface') : colourOf(course) });
    context.fillText(text, x, y + 4);
  }
}
