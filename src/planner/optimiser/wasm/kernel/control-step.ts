import { clamp, norm } from '../../../../math/scalar.js';
import { ControlLimits } from '../../../../vehicle/control-limits.js';

const ROUNDING: f64 = 1e-6;
const MOST_NEWTON_STEPS = 8;

/** What a circle leaves beside `used`, with the sign of `side`. */
function beside(radius: f64, used: f64, side: f64): f64 {
  return Math.sign(side) * Math.sqrt(Math.max(0, radius * radius - used * used));
}

/**
 * The problem that the backward pass solves at each step, for the change δu = (a, r) of the controls:
 *
 *     minimise ½ δuᵀ H δu + gᵀ δu   subject to   low ≤ δu ≤ high, and u + δu inside the friction circle.
 *
 * With two unknowns the box has a closed form.
 */
export class ControlStep {
  haa: f64 = 0;
  har: f64 = 0;
  hrr: f64 = 0;
  ga: f64 = 0;
  gr: f64 = 0;

  a: f64 = 0;
  r: f64 = 0;
  /** Minus the inverse of the free controls' block of H. */
  iaa: f64 = 0;
  iar: f64 = 0;
  irr: f64 = 0;
  /** How a control on a bound follows that bound as the speed changes; zero for a free one. */
  aBySpeed: f64 = 0;
  rBySpeed: f64 = 0;

  /** Eq. 33: negative eigenvalues of H become zero, then the Levenberg-Marquardt λ is added to both. */
  regularise(damping: f64): void {
    const haa = this.haa;
    const har = this.har;
    const hrr = this.hrr;
    if (haa < 0 || hrr < 0 || haa * hrr < har * har) {
      const mean = (haa + hrr) / 2;
      const radius = norm((haa - hrr) / 2, har);
      const lesser = mean - radius;
      // H − lesser·I is 2·radius times the projector onto the greater eigenvalue's vector.
      const scale = mean + radius > 0 ? (mean + radius) / (2 * radius) : 0;
      this.haa = scale * (haa - lesser);
      this.har = scale * har;
      this.hrr = scale * (hrr - lesser);
    }
    this.haa += damping;
    this.hrr += damping;
  }

  /** Without bounds. Needs a positive definite H. */
  solve(): void {
    const inverse = 1 / (this.haa * this.hrr - this.har * this.har);
    this.a = (this.har * this.gr - this.hrr * this.ga) * inverse;
    this.r = (this.har * this.ga - this.haa * this.gr) * inverse;
    this.iaa = -this.hrr * inverse;
    this.iar = this.har * inverse;
    this.irr = -this.haa * inverse;
    this.aBySpeed = 0;
    this.rBySpeed = 0;
  }

  /**
   * Turns the solution into that within the limits, for a step that now has this speed and these controls.
   * The acceleration must also lie from `lowest` to `highest`, and the yaw rate within ±`turn`.
   */
  bound(
    limits: ControlLimits,
    dt: f64,
    speed: f64,
    accel: f64,
    yawRate: f64,
    lowest: f64,
    highest: f64,
    turn: f64,
  ): void {
    const lowA = lowest - accel;
    const highA = highest - accel;
    const lowR = -turn - yawRate;
    const highR = turn - yawRate;
    if (!(this.a > lowA && this.a < highA && this.r > lowR && this.r < highR)) {
      this.moveInto(lowA, highA, lowR, highR);
      const heldA = this.a === lowA || this.a === highA;
      const heldR = this.r === lowR || this.r === highR;
      this.iaa = heldA ? 0 : -1 / this.haa;
      this.iar = 0;
      this.irr = heldR ? 0 : -1 / this.hrr;
      if (this.a === lowA && lowest === -speed / dt) this.aBySpeed = -1 / dt;
      if (heldR) this.rBySpeed = (this.r === lowR ? -1 : 1) * limits.yawRateSlopeAt(speed, turn);
    }
    const grip = limits.grip;
    if (norm(accel + this.a, speed * (yawRate + this.r)) <= grip * (1 + ROUNDING)) return;

    this.moveOntoCircle(grip, speed, accel, yawRate);
    // If the circle's best is outside the box, as the box's was outside the circle, the optimum is where they cross.
    const a = clamp(this.a, lowA, highA);
    const r = clamp(this.r, lowR, highR);
    if (a === this.a && r === this.r) return;
    if (a === this.a) this.a = beside(grip, speed * (yawRate + r), accel + a) - accel;
    else this.a = a;
    this.r = clamp(beside(grip, accel + this.a, yawRate + r) / speed - yawRate, lowR, highR);
    this.iaa = 0;
    this.iar = 0;
    this.irr = 0;
  }

  /**
   * With z = (a, v·r), solves (H + μI)·z = b for the multiplier μ at which |z| is the grip, by Newton's method on 1/|z|
   * (Moré and Sorensen, 1983). Feedback is then along the circle's tangent alone.
   */
  private moveOntoCircle(grip: f64, speed: f64, accel: f64, yawRate: f64): void {
    const hxy = this.har / speed;
    const bx = this.haa * accel + this.har * yawRate - this.ga;
    const by = (this.har * accel + this.hrr * yawRate - this.gr) / speed;
    let hxx = this.haa;
    let hyy = this.hrr / (speed * speed);
    let x: f64 = 0;
    let y: f64 = 0;
    for (let i = 0; i < MOST_NEWTON_STEPS; i++) {
      const inverse = 1 / (hxx * hyy - hxy * hxy);
      x = (hyy * bx - hxy * by) * inverse;
      y = (hxx * by - hxy * bx) * inverse;
      const length = norm(x, y);
      if (length <= grip * (1 + ROUNDING)) break;
      const more =
        ((length / grip - 1) * length * length) / ((hyy * x * x - 2 * hxy * x * y + hxx * y * y) * inverse);
      hxx += more;
      hyy += more;
    }
    const stiffness = hxx * y * y - 2 * hxy * x * y + hyy * x * x;
    this.a = x - accel;
    this.r = y / speed - yawRate;
    this.iaa = (-y * y) / stiffness;
    this.iar = (x * y) / (speed * stiffness);
    this.irr = (-x * x) / (speed * speed * stiffness);
    this.aBySpeed = 0;
    this.rBySpeed = 0;
  }

  /** The optimum lies on a side of the box that the free optimum is beyond, and equals that bound exactly. */
  private moveInto(lowA: f64, highA: f64, lowR: f64, highR: f64): void {
    const heldA = clamp(this.a, lowA, highA);
    const heldR = clamp(this.r, lowR, highR);
    if (heldA === this.a && heldR === this.r) return;
    const besideA = clamp(-(this.gr + this.har * heldA) / this.hrr, lowR, highR);
    const besideR = clamp(-(this.ga + this.har * heldR) / this.haa, lowA, highA);
    const holdA =
      heldR === this.r || (heldA !== this.a && this.valueAt(heldA, besideA) < this.valueAt(besideR, heldR));
    this.a = holdA ? heldA : besideR;
    this.r = holdA ? besideA : heldR;
  }

  private valueAt(a: f64, r: f64): f64 {
    return a * (this.ga + (this.haa * a) / 2 + this.har * r) + r * (this.gr + (this.hrr * r) / 2);
  }
}
