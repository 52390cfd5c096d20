import type { MotionControl, MotionState } from '../../vehicle/trajectory.js';

/** Hands out arrays of one length that lie side by side in one buffer. */
export function columns(count: number, length: number): { buffer: Float64Array; next: () => Float64Array } {
  const buffer = new Float64Array(count * length);
  let used = 0;
  return { buffer, next: () => buffer.subarray(used * length, ++used * length) };
}

/**
 * Gradient and Hessian of the cost at each step: the ℓ terms of eq. 7. Suffixes name the variables:
 * x, y, v, h (heading), a and r. No cost couples a state with a control, or a with r.
 */
export class Expansion {
  readonly #buffer: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly v: Float64Array;
  readonly h: Float64Array;
  readonly a: Float64Array;
  readonly r: Float64Array;
  readonly xx: Float64Array;
  readonly xy: Float64Array;
  readonly xv: Float64Array;
  readonly xh: Float64Array;
  readonly yy: Float64Array;
  readonly yv: Float64Array;
  readonly yh: Float64Array;
  readonly vv: Float64Array;
  readonly vh: Float64Array;
  readonly hh: Float64Array;
  readonly aa: Float64Array;
  readonly rr: Float64Array;

  constructor(steps: number) {
    const { buffer, next } = columns(18, steps + 1);
    this.#buffer = buffer;
    [this.x, this.y, this.v, this.h, this.a, this.r] = Array.from({ length: 6 }, next);
    [this.xx, this.xy, this.xv, this.xh, this.yy, this.yv] = Array.from({ length: 6 }, next);
    [this.yh, this.vv, this.vh, this.hh, this.aa, this.rr] = Array.from({ length: 6 }, next);
  }

  clear(): void {
    this.#buffer.fill(0);
  }

  /** Adds the Gauss-Newton expansion of f(g(x, y, h)), given f′, f″ and ∇g. */
  addPoseTerm(k: number, slope: number, curvature: number, gx: number, gy: number, gh: number): void {
    this.x[k] += slope * gx;
    this.y[k] += slope * gy;
    this.h[k] += slope * gh;
    this.xx[k] += curvature * gx * gx;
    this.xy[k] += curvature * gx * gy;
    this.xh[k] += curvature * gx * gh;
    this.yy[k] += curvature * gy * gy;
    this.yh[k] += curvature * gy * gh;
    this.hh[k] += curvature * gh * gh;
  }
}

/** A trajectory as the solver holds it: one array per quantity, indexed by step, allocated once. */
export class Rollout {
  readonly steps: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly speed: Float64Array;
  readonly heading: Float64Array;
  readonly accel: Float64Array;
  readonly yawRate: Float64Array;
  /** Of the heading. */
  readonly cos: Float64Array;
  readonly sin: Float64Array;
  /** Of the direction in which step k moves. */
  readonly courseCos: Float64Array;
  readonly courseSin: Float64Array;

  /** Road coordinates, filled in by `Corridor.locate`. */
  readonly s: Float64Array;
  readonly offset: Float64Array;
  readonly roadHeading: Float64Array;
  readonly roadCos: Float64Array;
  readonly roadSin: Float64Array;
  readonly curvature: Float64Array;

  readonly expansion: Expansion;
  cost = Number.NaN;
  /** The part of the cost that stems from barriers. */
  hazard = Number.NaN;

  readonly #buffer: Float64Array;

  constructor(steps: number) {
    const { buffer, next } = columns(16, steps + 1);
    this.steps = steps;
    this.#buffer = buffer;
    this.expansion = new Expansion(steps);
    [this.x, this.y, this.speed, this.heading, this.accel, this.yawRate] = Array.from({ length: 6 }, next);
    [this.cos, this.sin, this.courseCos, this.courseSin] = Array.from({ length: 4 }, next);
    [this.s, this.offset, this.roadHeading] = Array.from({ length: 3 }, next);
    [this.roadCos, this.roadSin, this.curvature] = Array.from({ length: 3 }, next);
  }

  /** `s` need only be roughly the start's distance along the road. */
  startAt([x, y, speed, heading]: MotionState, s: number): void {
    this.x[0] = x;
    this.y[0] = y;
    this.speed[0] = speed;
    this.heading[0] = heading;
    this.cos[0] = Math.cos(heading);
    this.sin[0] = Math.sin(heading);
    this.s[0] = s;
  }

  /** Copies all but the expansion. */
  copy(other: Rollout): void {
    this.#buffer.set(other.#buffer);
    this.cost = other.cost;
    this.hazard = other.hazard;
  }

  states(): MotionState[] {
    const states: MotionState[] = [];
    for (let k = 0; k <= this.steps; k++) states.push([this.x[k], this.y[k], this.speed[k], this.heading[k]]);
    return states;
  }

  controls(): MotionControl[] {
    const controls: MotionControl[] = [];
    for (let k = 0; k < this.steps; k++) controls.push([this.accel[k], this.yawRate[k]]);
    return controls;
  }
}
