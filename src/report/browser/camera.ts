import { type Point, type Pose, rotateInto } from '../../geometry/box.js';

/** Maps the scenario's metres to a canvas. Doubles do the work, since a canvas's own transform has floats. */
export class Camera {
  readonly context: CanvasRenderingContext2D;
  /** Pixels per metre. */
  readonly scale: number;
  readonly #pose: Pose;
  readonly #anchor: Point;

  /** `pose` appears at the pixel `anchor`, heading to the right. */
  constructor(context: CanvasRenderingContext2D, pose: Pose, anchor: Point, scale: number) {
    this.context = context;
    this.scale = scale;
    this.#pose = pose;
    this.#anchor = anchor;
  }

  pixelOf(point: Point): Point {
    const { x, y } = rotateInto(this.#pose.heading, point.x - this.#pose.x, point.y - this.#pose.y);
    return { x: this.#anchor.x + x * this.scale, y: this.#anchor.y - y * this.scale };
  }

  /** A canvas measures angles clockwise. */
  angleOf(heading: number): number {
    return this.#pose.heading - heading;
  }

  /** Begins a new path through the points. */
  trace(points: readonly Point[]): void {
    this.context.beginPath();
    for (const point of points) {
      const { x, y } = this.pixelOf(point);
      this.context.lineTo(x, y);
    }
  }

  fill(colour: string, opacity = 1): void {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity });
    this.context.fill();
  }

  stroke(colour: string, pixels: number, opacity = 1): void {
    Object.assign(this.context, { strokeStyle: colour, lineWidth: pixels, globalAlpha: opacity });
    this.context.stroke();
  }
}
