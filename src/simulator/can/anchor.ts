import { offsetFrom, type Point, type Pose, rotateInto } from '../../geometry/box.js';
import { wrapAngle } from '../../math/scalar.js';

/** The point that lies to `to` as `point` lies to `from`. */
function carried(point: Point, from: Pose, to: Pose): Point {
  const { x, y } = rotateInto(from.heading, point.x - from.x, point.y - from.y);
  return offsetFrom(to, x, y);
}

/**
 * Lays the scenario down so that its `start` is where the car is at time zero. It is the direction of travel
 * that is matched, since in a turn the body points elsewhere by its slip angle.
 */
export class Anchor {
  /** The scenario's start, in the car's coordinates. */
  readonly car: Pose;
  readonly #start: Pose;

  constructor({ x, y }: Point, course: number, start: Pose) {
    this.car = { x, y, heading: course };
    this.#start = start;
  }

  /** From the coordinates that the car reports in. */
  toScenario<State extends Pose & { readonly vx: number; readonly vy: number }>(reported: State): State {
    const turn = this.#start.heading - this.car.heading;
    const { x: vx, y: vy } = rotateInto(-turn, reported.vx, reported.vy);
    const heading = wrapAngle(reported.heading + turn);
    return { ...reported, ...carried(reported, this.car, this.#start), heading, vx, vy };
  }

  toCar(point: Point): Point {
    return carried(point, this.#start, this.car);
  }
}
