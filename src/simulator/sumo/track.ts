import { offsetFrom, type Point, type Pose } from '../../geometry/box.js';
import { clamp, norm, wrapAngle } from '../../math/scalar.js';
import type { ActorState } from '../../vehicle/state.js';
import type { Sample } from './protocol.js';

/** How far behind the front bumper the rear axle is, as a share of the length. */
const REAR_AXLE = 0.8;
/** The most by which a car's acceleration may differ from the one that SUMO means it to have. */
const UNEXPLAINED = 1.5; // m/s²
const CATCHING_UP = 1; // s

/**
 * One of SUMO's vehicles, from a front bumper every step to a box at any time.
 *
 * The bumper runs on the uniform cubic B-spline of its samples, which has a continuous acceleration, never runs
 * backwards, and does not lag. The body trails it as a rigid one whose rear axle does not slip. So the heading and
 * the velocity are those of the path, which SUMO's own angle and speed are not.
 */
export class Track {
  readonly #step: number;
  /** The last four, oldest first. The present lies between the middle two. */
  readonly #knots: Pose[];
  #latest: Sample;
  /** Over the last step: how far the knots moved, and how far SUMO's speed would have had them move, m. */
  #stride: { readonly taken: number; readonly nominal: number } | undefined;
  /** Of the newest knot behind its sample, m. */
  #lag = 0;
  #front: Point | undefined;
  #heading = 0;

  /** `step` is the time between samples, s. */
  constructor(sample: Sample, step: number) {
    const [, x, y, heading] = sample;
    this.#step = step;
    this.#latest = sample;
    this.#knots = [{ x, y, heading }];
  }

  get isReady(): boolean {
    return this.#knots.length === 4;
  }

  /**
   * SUMO takes all lanes of an edge to be equally long, so where a bend begins, a car in an outer lane jumps in speed.
   * Such a jump is spread out, which leaves the knots a little behind or ahead for a while.
   */
  add(sample: Sample): void {
    const [, x, y, heading, speed] = sample;
    const [, lastX, lastY, , lastSpeed] = this.#latest;
    const step = this.#step;
    const moved = norm(x - lastX, y - lastY);
    const nominal = ((speed + lastSpeed) / 2) * step;
    const expected = this.#stride ? this.#stride.taken + nominal - this.#stride.nominal : moved;
    const slack = UNEXPLAINED * step * step;
    const wanted = moved + (this.#lag * step) / CATCHING_UP;
    const taken = Math.max(0, clamp(wanted, expected - slack, expected + slack));
    this.#lag += moved - taken;
    this.#stride = { taken, nominal };
    this.#latest = sample;
    if (this.isReady) this.#knots.shift();
    this.#knots.push({ heading, ...offsetFrom({ x, y, heading }, -this.#lag, 0) });
  }

  /** At `u` of the way through the present step. Call it for each tick, in order. */
  moveTo(u: number): ActorState {
    const [id, , , , , length, width] = this.#latest;
    const step = this.#step;
    const [a, b, c, d] = this.#knots;
    const v = 1 - u;
    // From differences, so that a car that stands has exactly no speed.
    const along = (axis: 'x' | 'y'): [number, number] => {
      const [early, middle, late] = [b[axis] - a[axis], c[axis] - b[axis], d[axis] - c[axis]];
      return [
        b[axis] + (-early * v * v * v + middle * (1 + u * (3 + u * (3 - 2 * u))) + late * u * u * u) / 6,
        (early * v * v + middle * (1 + 2 * u * v) + late * u * u) / (2 * step),
      ];
    };
    const [[x, vx], [y, vy]] = [along('x'), along('y')];
    const arm = REAR_AXLE * length;
    this.#heading = this.#front
      ? trailed(this.#heading, x - this.#front.x, y - this.#front.y, arm)
      : b.heading;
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
