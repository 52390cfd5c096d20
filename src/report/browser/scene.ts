import { offsetFrom, type Pose, rotateInto } from '../../geometry/box.js';
import { clamp, norm } from '../../math/scalar.js';
import { ReferenceLine } from '../../road/reference-line.js';
import { Lane, Road } from '../../road/road.js';
import { roadMarks } from '../road-marks.js';
import type { ReplayData, ReplayFrame } from '../run/replay-data.js';
import { Camera } from './camera.js';
import { drawBranches, drawFutures, drawTags } from './draw-courses.js';
import { boxOf, drawBodies, drawEscape, drawPlan, drawPolygons, drawPredictions } from './draw-frame.js';
import { drawJourney, Overview } from './draw-route.js';
import { drawTrack } from './outside.js';
import { element, freshContext, onLookChange, theme } from './page.js';
import type { Playback } from './playback.js';

/** `name` is that of its checkbox, `#layer-<name>`, if it has one. */
interface Layer {
  readonly name?: string;
  draw(camera: Camera, frame: ReplayFrame): void;
}

/** A run's page has no checkbox for a layer that would stay empty. */
function switchOf(name: string): HTMLInputElement | null {
  return document.querySelector(`#layer-${name}`);
}

function drawShownTags(camera: Camera, frame: ReplayFrame): void {
  const shown = (name: 'futures' | 'branches') => (switchOf(name)?.checked && frame[name]) || [];
  drawTags(camera, shown('futures'), shown('branches'));
}

/** From the bottom up. The escape begins where the ego is, and would be hidden under it. */
function layersOf({ frames, other, journey, escape: way }: ReplayData): Layer[] {
  const layers: Layer[] = [
    { draw: (camera, frame) => drawTrack(camera, frames, frame) },
    { name: 'polygons', draw: drawPolygons },
    { name: 'predictions', draw: drawPredictions },
    { name: 'futures', draw: drawFutures },
    { name: 'plan', draw: drawPlan },
    { name: 'branches', draw: drawBranches },
    { draw: (camera, frame) => drawBodies(camera, frame, other) },
    { draw: drawShownTags },
  ];
  if (journey) layers.unshift({ name: 'route', draw: (camera, { s }) => drawJourney(camera, journey, s) });
  if (way) layers.push({ name: 'escape', draw: (camera, frame) => drawEscape(camera, frame, way) });
  return layers;
}

const EGO_PLACE = 0.27; // of the canvas's width
const ROAD_BEHIND_START = 5; // m; the lead-in is not driven on the scenario's road
const MIN_SCALE = 1; // pixels per metre
const MAX_SCALE = 80;
const SCALE_BAR_LENGTHS = [1, 2, 5, 10, 20, 50]; // m

/** Draws the road between two distances along it. */
function drawRoad(camera: Camera, road: Road, from: number, to: number): void {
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

/** The view from above. It turns with the road, so that the ego always drives to the right. */
export class Scene {
  readonly #canvas = element<HTMLCanvasElement>('scene');
  readonly #road: Road;
  readonly #playback: Playback;
  /** That of time zero, if it came. */
  readonly #first: ReplayFrame | undefined;
  readonly #layers: readonly Layer[];
  readonly #overview: Overview | undefined;
  #scale = clamp(this.#canvas.clientWidth / 90, 6, 14);

  constructor(data: ReplayData, playback: Playback) {
    const { arcs, lanes, end } = data.road;
    this.#road = new Road(
      new ReferenceLine(arcs),
      lanes.map((shape) => new Lane(shape)),
      end,
    );
    this.#playback = playback;
    this.#first = data.frames.find(({ outside }) => !outside);
    this.#layers = layersOf(data);
    this.#overview = data.journey?.route.length ? new Overview(data.journey, data.frames) : undefined;
    const draw = (): void => this.#draw();
    playback.onChange(draw);
    onLookChange(this.#canvas, draw);
    for (const { name } of this.#layers) if (name) switchOf(name)?.addEventListener('change', draw);
    this.#canvas.addEventListener('wheel', (event) => {
      // A pinch on a touchpad arrives as Ctrl and the wheel; the plain wheel is left to scroll the page.
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -25, 25) / 100));
    });
  }

  zoom(factor: number): void {
    this.#scale = clamp(this.#scale * factor, MIN_SCALE, MAX_SCALE);
    this.#draw();
  }

  #draw(): void {
    const { frame } = this.#playback;
    const camera = this.#cameraFor(frame);
    camera.context.lineJoin = 'round';
    const reach = norm(this.#canvas.clientWidth, this.#canvas.clientHeight) / this.#scale;
    const behind = frame.outside?.phase === 'lead-in' ? ROAD_BEHIND_START : reach;
    if (this.#first) drawRoad(camera, this.#road, frame.s - behind, frame.s + reach);
    for (const { name, draw } of this.#layers) {
      if (!name || switchOf(name)?.checked) draw(camera, frame);
    }
    this.#drawScaleBar(camera);
    this.#overview?.draw(frame, switchOf('route')?.checked ?? false);
  }

  #cameraFor(frame: ReplayFrame): Camera {
    const { clientWidth, clientHeight } = this.#canvas;
    const anchor = { x: EGO_PLACE * clientWidth, y: clientHeight / 2 };
    return new Camera(freshContext(this.#canvas), this.#viewpoint(frame), anchor, this.#scale);
  }

  /** Until there is a road it rides with the ego, as far to its side as it will be at time zero. */
  #viewpoint(frame: ReplayFrame): Pose {
    const ego = boxOf(frame.ego);
    if (!this.#first) return ego;
    if (frame.outside?.phase !== 'lead-in') return this.#overRoad(frame);
    const [start, view] = [boxOf(this.#first.ego), this.#overRoad(this.#first)];
    const aside = rotateInto(start.heading, view.x - start.x, view.y - start.y).y;
    return { ...offsetFrom(ego, 0, aside), heading: ego.heading };
  }

  /** Holds the road's middle still, which shows a swerve best, until the ego would leave the picture. */
  #overRoad(frame: ReplayFrame): Pose {
    const { clientHeight } = this.#canvas;
    const road = this.#road;
    const { s, offset } = road.line.project(boxOf(frame.ego), frame.s);
    const leeway = (0.25 * clientHeight) / this.#scale;
    const middle = (road.rightEdge(s) + road.leftEdge(s)) / 2;
    return road.line.poseAt(s, clamp(middle, offset - leeway, offset + leeway));
  }

  #drawScaleBar({ context, scale }: Camera): void {
    const metres = SCALE_BAR_LENGTHS.findLast((length) => length * scale <= 100) ?? 1;
    const y = this.#canvas.clientHeight - 14;
    Object.assign(context, { fillStyle: theme('muted'), textAlign: 'left' });
    context.fillRect(14, y, metres * scale, 2);
    context.fillText(`${metres} m`, 20 + metres * scale, y + 5);
  }
}
