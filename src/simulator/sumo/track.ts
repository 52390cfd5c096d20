import type { Point } from '../../geometry/box.js';
import { norm, wrapAngle } from '../../math/scalar.js';
import type { ActorState } from '../../vehicle/state.js';
import type { Sample } from './protocol.js';

/** How far behind the front bumper the rear axle is, as a share of the length. */
const REAR_AXLE = 0.8;

/**
 * One of SUMO's vehicles, from a front bumper every step to a box at any time.
 *
 * The bumper runs on the uniform cubic B-spline of its samples, which has a continuous acceleration, never runs
 * backwards, and does not lag. The body trails it as a rigid one whose rear axle does not slip. So the heading and
 * the velocity are those of the path, which SUMO's own angle and speed are not.
 */
export class Track {
  readonly #sample: Sample;
  /** The last four, oldest first. The present lies between the middle two. */
  readonly #knots: Sample[];
  #front: Point | undefined;
  #heading = 0;

  constructor(sample: Sample) {
    this.#sample = sample;
    this.#knots = [sample];
  }

  get isReady(): boolean {
    return this.#knots.length === 4;
  }

  add(sample: Sample): void {
    if (this.isReady) this.#knots.shift();
    this.#knots.push(sample);
  }

  /** At `u` of the way through the present step, which lasts `step` s. Call it for each tick, in order. */
  moveTo(u: number, step: number): ActorState {
    const [id, , , , length, width] = this.#sample;
    const [a, b, c, d] = this.#knots;
    const v = 1 - u;
    // From differences, so that a car that stands has exactly no speed.
    const along = (axis: 1 | 2): [number, number] => {
      const [early, middle, late] = [b[axis] - a[axis], c[axis] - b[axis], d[axis] - c[axis]];
      return [
        b[axis] + (-early * v ** 3 + middle * (1 + u * (3 + u * (3 - 2 * u))) + late * u ** 3) / 6,
        (early * v * v + middle * (1 + 2 * u * v) + late * u * u) / (2 * step),
      ];
    };
    const [[x, vx], [y, vy]] = [along(1), along(2)];
    const arm = REAR_AXLE * length;
    this.#heading = this.#front ? trailed(this.#heading, x - this.#front.x, y - this.#front.y, arm) : b[3];
    this.#front = { x, y };

    const heading = this.#heading;
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    const swing = ((vy * cos - vx * sin) / arm) * (length / 2);
    return {
      id,
      kind: 'vehicle',
      x: x - (length / 2) * cos,
      y: y - (length / 2) * sin,
      heading,
      length,
      width,
      vx: vx + swing * sin,
      vy: vy - swing * cos,
    };
  }
}

/** The tractrix: over a straight move of the front, tan(θ/2) of the body's angle to it decays by e per `arm`. */
function trailed(heading: number, dx: number, dy: number, arm: number): number {
  const course = Math.atan2(dy, dx);
  const moved = norm(dx, dy);
  if (moved === 0) return heading;
  return wrapAngle(course + 2 * Math.atan(Math.tan((heading - course) / 2) * Math.exp(-moved / arm)));
}
