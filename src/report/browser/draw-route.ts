// The route and the goal: on the road round the ego, and whole in a corner of the picture.

import type { Point } from '../../geometry/box.js';
import { norm } from '../../math/scalar.js';
import type { ReplayFrame, ReplayJourney } from '../run/replay-data.js';
import { Camera } from './camera.js';
import { boxOf } from './draw-frame.js';
import { element, freshContext, theme } from './page.js';

// Pixels.
const MARGIN = 12;
const DOT = 4;

const pointOf = ([, x, y]: ReplayJourney['route'][number]): Point => ({ x, y });

/** Only the stretch that the road is drawn for, since a route may come by again. */
export function drawJourney(camera: Camera, { route, goal }: ReplayJourney, s: number): void {
  const { clientWidth, clientHeight } = camera.context.canvas;
  const reach = norm(clientWidth, clientHeight) / camera.scale;
  const isNear = (i: number): boolean =>
    (route[i + 1] ?? route[i])[0] > s - reach && (route[i - 1] ?? route[i])[0] < s + reach;
  camera.trace(route.filter((_, i) => isNear(i)).map(pointOf));
  camera.stroke(theme('route'), Math.max(3, 0.7 * camera.scale), 0.22);
  for (const outline of goal) {
    camera.trace(outline);
    camera.context.closePath();
    camera.fill(theme('goal'), 0.25);
    camera.stroke(theme('goal'), 2);
  }
}

/** The route with y up, what the ego has driven, and where it is. */
export class Overview {
  readonly #canvas = element<HTMLCanvasElement>('overview');
  readonly #route: readonly Point[];
  readonly #frames: readonly ReplayFrame[];
  readonly #low: Point;
  readonly #high: Point;

  constructor({ route }: ReplayJourney, frames: readonly ReplayFrame[]) {
    this.#route = route.map(pointOf);
    this.#frames = frames;
    const all: Point[] = [...this.#route, ...frames.map(({ ego }) => boxOf(ego))];
    [this.#low, this.#high] = [Math.min, Math.max].map((pick) =>
      all.reduce((a, b) => ({ x: pick(a.x, b.x), y: pick(a.y, b.y) })),
    );
  }

  draw(frame: ReplayFrame, isShown: boolean): void {
    this.#canvas.style.visibility = isShown ? '' : 'hidden';
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const [low, high] = [this.#low, this.#high];
    const scale = Math.min(
      (width - 2 * MARGIN) / Math.max(1, high.x - low.x),
      (height - 2 * MARGIN) / Math.max(1, high.y - low.y),
    );
    const middle = { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2, heading: 0 };
    const camera = new Camera(freshContext(this.#canvas), middle, { x: width / 2, y: height / 2 }, scale);
    const dot = (point: Point, colour: string): void => {
      const { x, y } = camera.pixelOf(point);
      camera.context.beginPath();
      camera.context.arc(x, y, DOT, 0, 2 * Math.PI);
      camera.fill(colour);
    };
    camera.context.lineJoin = 'round';
    camera.trace(this.#route);
    camera.stroke(theme('route'), 4, 0.3);
    camera.trace(this.#frames.filter(({ time }) => time <= frame.time).map(({ ego }) => boxOf(ego)));
    camera.stroke(theme('ego'), 1.5);
    dot(this.#route[this.#route.length - 1], theme('goal'));
    dot(boxOf(frame.ego), theme('ego'));
  }
}
