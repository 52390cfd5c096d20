import { inverse, Matrix, solve } from 'ml-matrix';
import { rotateInto } from '../geometry/box.js';
import { clamp, wrapAngle } from '../math/scalar.js';
import type { MotionControl, MotionState } from '../vehicle/trajectory.js';

/** Errors and a correction that are equally bad (Bryson's rule): m, m/s and m/s². */
interface Tolerances {
  readonly position: number;
  readonly velocity: number;
  readonly acceleration: number;
}

const ALONG: Tolerances = { position: 2, velocity: 0.8, acceleration: 1 };
const ACROSS: Tolerances = { position: 0.3, velocity: 0.7, acceleration: 1 };
const MAX_CORRECTION = 3; // m/s², either way
/** Larger errors are closed as fast as these, m. */
const MAX_ALONG_ERROR = 3;
const MAX_ACROSS_ERROR = 1;
/** Below this speed, m/s, a lateral error is closed over a fixed distance and not in a fixed time. */
const MANOEUVRING_SPEED = 5;

const MAX_DOUBLINGS = 40;

/**
 * The gain K for which u = −K·x minimises Σ xᵀQx + uᵀRu under x′ = A·x + B·u. The Riccati equation is solved
 * by doubling (Anderson, 1978): each pass doubles the horizon, so a dozen do the work of thousands.
 */
export function lqrGain(A: Matrix, B: Matrix, Q: Matrix, R: Matrix): Matrix {
  const identity = Matrix.eye(A.rows);
  let transition = A;
  let reach = B.mmul(solve(R, B.transpose()));
  let cost = Q;
  for (let pass = 0; pass < MAX_DOUBLINGS; pass++) {
    const coupling = inverse(Matrix.add(identity, reach.mmul(cost)));
    const closed = coupling.mmul(transition);
    const growth = transition.transpose().mmul(cost).mmul(closed);
    cost = Matrix.add(cost, growth);
    if (growth.norm() <= 1e-12 * cost.norm()) {
      const weighted = B.transpose().mmul(cost);
      return solve(Matrix.add(R, weighted.mmul(B)), weighted.mmul(A));
    }
    reach = Matrix.add(reach, transition.mmul(coupling).mmul(reach).mmul(transition.transpose()));
    transition = transition.mmul(closed);
  }
  throw new Error('The Riccati equation has no solution: the inputs cannot stabilise the system.');
}

/** LQR gains on the position and velocity of a double integrator. */
function gainsFor({ position, velocity, acceleration }: Tolerances, dt: number): number[] {
  const A = Matrix.from1DArray(2, 2, [1, dt, 0, 1]);
  const B = Matrix.columnVector([dt ** 2 / 2, dt]);
  const Q = Matrix.diag([position ** -2, velocity ** -2]);
  return lqrGain(A, B, Q, Matrix.diag([acceleration ** -2])).getRow(0);
}

/** Every run has the same time step, so they are solved for once. */
let gains: { readonly dt: number; readonly along: number[]; readonly across: number[] } | undefined;

/** Steers a state back to its trajectory. Along and across the path, the error is a double integrator. */
export class PathFeedback {
  readonly #along: number[];
  readonly #across: number[];

  constructor(dt: number) {
    if (gains?.dt !== dt) gains = { dt, along: gainsFor(ALONG, dt), across: gainsFor(ACROSS, dt) };
    this.#along = gains.along;
    this.#across = gains.across;
  }

  /** The trajectory's own control, corrected for the error of `state` against `target`. */
  correct(control: MotionControl, target: MotionState, state: MotionState): MotionControl {
    const [x, y, speed, heading] = state;
    const [targetX, targetY, targetSpeed, targetHeading] = target;
    const error = rotateInto(targetHeading, x - targetX, y - targetY);
    const flooredSpeed = Math.max(speed, MANOEUVRING_SPEED);
    const drift = flooredSpeed * wrapAngle(heading - targetHeading);
    const along = correction(
      this.#along,
      clamp(error.x, -MAX_ALONG_ERROR, MAX_ALONG_ERROR),
      speed - targetSpeed,
    );
    const across = correction(this.#across, clamp(error.y, -MAX_ACROSS_ERROR, MAX_ACROSS_ERROR), drift);
    return [control[0] + along, control[1] + (across * speed) / flooredSpeed ** 2];
  }
}

function correction(gain: readonly number[], position: number, velocity: number): number {
  return clamp(-gain[0] * position - gain[1] * velocity, -MAX_CORRECTION, MAX_CORRECTION);
}
