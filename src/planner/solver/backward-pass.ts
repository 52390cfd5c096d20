import { yawRateLimit, yawRateLimitSlope } from '../control-limits.js';
import { ControlStep } from './control-step.js';
import type { Model } from './model.js';
import type { Rollout } from './rollout.js';

/** Weights of the adjusting cost (eq. 15). It is zero where it is expanded, so only its Hessian is left. */
export interface AdjustingWeights {
  readonly adjustPosition: number;
  readonly adjustSpeed: number;
  readonly adjustHeading: number;
}

/** Numbers per step in `BackwardPass.gains`: for a and then for r, H followed by G's row (x, y, v, h). */
export const GAINS_PER_STEP = 10;

/**
 * Eqs. 7 to 10, written out for this model. f_x is the identity but for the four entries by which speed
 * and heading move the position, and f_u = lead·(f_x − I)·E + dt·E, where E picks (v, h).
 * Suffixes name the variables as in `Expansion`; V is the value function and P the paper's perturbation.
 */
export class BackwardPass {
  readonly gains: Float64Array;
  /** The fall in cost that the quadratic model promises for a full step. */
  promised = 0;
  damping = 0;

  readonly #model: Model;
  readonly #adjusting: AdjustingWeights;
  readonly #step = new ControlStep();

  constructor(model: Model, steps: number, adjusting: AdjustingWeights) {
    this.#model = model;
    this.#adjusting = adjusting;
    this.gains = new Float64Array(steps * GAINS_PER_STEP);
  }

  run(rollout: Rollout): void {
    const { dt, lead, limits } = this.#model;
    const { adjustPosition, adjustSpeed, adjustHeading } = this.#adjusting;
    const { expansion: l, steps } = rollout;
    const { gains } = this;
    const step = this.#step;
    step.damping = this.damping;

    let Vx = l.x[steps];
    let Vy = l.y[steps];
    let Vv = l.v[steps];
    let Vh = l.h[steps];
    let Vxx = l.xx[steps];
    let Vxy = l.xy[steps];
    let Vxv = l.xv[steps];
    let Vxh = l.xh[steps];
    let Vyy = l.yy[steps];
    let Vyv = l.yv[steps];
    let Vyh = l.yh[steps];
    let Vvv = l.vv[steps];
    let Vvh = l.vh[steps];
    let Vhh = l.hh[steps];
    let promised = 0;

    for (let k = steps - 1; k >= 0; k--) {
      const speed = rollout.speed[k];
      const accel = rollout.accel[k];
      const yawRate = rollout.yawRate[k];
      const xByV = rollout.courseCos[k] * dt;
      const yByV = rollout.courseSin[k] * dt;
      const xByH = -(speed + accel * lead) * yByV;
      const yByH = (speed + accel * lead) * xByV;

      // The value's expansion along the two directions in which speed and heading move the position.
      const pushV = Vx * xByV + Vy * yByV;
      const pushH = Vx * xByH + Vy * yByH;
      const xPushV = Vxx * xByV + Vxy * yByV;
      const yPushV = Vxy * xByV + Vyy * yByV;
      const vPushV = Vxv * xByV + Vyv * yByV;
      const hPushV = Vxh * xByV + Vyh * yByV;
      const xPushH = Vxx * xByH + Vxy * yByH;
      const yPushH = Vxy * xByH + Vyy * yByH;
      const vPushH = Vxv * xByH + Vyv * yByH;
      const hPushH = Vxh * xByH + Vyh * yByH;
      const pushVV = xPushV * xByV + yPushV * yByV;
      const pushVH = xPushV * xByH + yPushV * yByH;
      const pushHH = xPushH * xByH + yPushH * yByH;

      const Pax = lead * xPushV + dt * Vxv;
      const Pay = lead * yPushV + dt * Vyv;
      const Pav = lead * (pushVV + vPushV) + dt * (vPushV + Vvv);
      const Pah = lead * (pushVH + hPushV) + dt * (vPushH + Vvh);
      const Prx = lead * xPushH + dt * Vxh;
      const Pry = lead * yPushH + dt * Vyh;
      const Prv = lead * (pushVH + vPushH) + dt * (hPushV + Vvh);
      const Prh = lead * (pushHH + hPushH) + dt * (hPushH + Vhh);
      step.ga = l.a[k] + lead * pushV + dt * Vv;
      step.gr = l.r[k] + lead * pushH + dt * Vh;
      step.haa = l.aa[k] + lead * (lead * pushVV + 2 * dt * vPushV) + dt * dt * Vvv;
      step.har = lead * (lead * pushVH + dt * (hPushV + vPushH)) + dt * dt * Vvh;
      step.hrr = l.rr[k] + lead * (lead * pushHH + 2 * dt * hPushH) + dt * dt * Vhh;
      if (limits !== undefined) {
        const turn = yawRateLimit(limits, speed);
        step.lowA = Math.max(-limits.decel, -speed / dt) - accel;
        step.highA = limits.accel - accel;
        step.lowR = -turn - yawRate;
        step.highR = turn - yawRate;
      }
      step.regularise();
      step.solve();
      const { a, r, ga, gr, haa, har, hrr } = step;

      // A control on a bound gets no feedback, except that it follows a bound which moves with the speed.
      const heldA = a === step.lowA || a === step.highA;
      const heldR = r === step.lowR || r === step.highR;
      let Gav = 0;
      let Grv = 0;
      if (limits !== undefined) {
        if (a === step.lowA && speed < limits.decel * dt) Gav = -1 / dt;
        if (heldR) Grv = (r === step.lowR ? -1 : 1) * yawRateLimitSlope(limits, speed);
      }
      // Minus the inverse of the free controls' block of P_uu.
      const inverse = heldA || heldR ? 0 : -1 / (haa * hrr - har * har);
      const Iaa = heldA ? 0 : heldR ? -1 / haa : hrr * inverse;
      const Irr = heldR ? 0 : heldA ? -1 / hrr : haa * inverse;
      const Iar = -har * inverse;
      const pullA = Pav + har * Grv;
      const pullR = Prv + har * Gav;
      const Gax = Iaa * Pax + Iar * Prx;
      const Gay = Iaa * Pay + Iar * Pry;
      const Gah = Iaa * Pah + Iar * Prh;
      const Grx = Iar * Pax + Irr * Prx;
      const Gry = Iar * Pay + Irr * Pry;
      const Grh = Iar * Pah + Irr * Prh;
      Gav += Iaa * pullA + Iar * pullR;
      Grv += Iar * pullA + Irr * pullR;

      const at = k * GAINS_PER_STEP;
      gains[at] = a;
      gains[at + 1] = Gax;
      gains[at + 2] = Gay;
      gains[at + 3] = Gav;
      gains[at + 4] = Gah;
      gains[at + 5] = r;
      gains[at + 6] = Grx;
      gains[at + 7] = Gry;
      gains[at + 8] = Grv;
      gains[at + 9] = Grh;

      // V_x = P_x + P_uxᵀH + Gᵀ(P_uu H + P_u) and V_xx = P_xx + P_uxᵀG + Gᵀ(P_uu G + P_ux). The brackets vanish
      // for a free control, and a held one has feedback on v alone, so only v's row needs them.
      const restA = ga + haa * a + har * r;
      const restR = gr + har * a + hrr * r;
      const restAv = Pav + haa * Gav + har * Grv;
      const restRv = Prv + har * Gav + hrr * Grv;
      promised -= (a * (ga + restA) + r * (gr + restR)) / 2;
      Vx += l.x[k] + Pax * a + Prx * r;
      Vy += l.y[k] + Pay * a + Pry * r;
      Vv += l.v[k] + pushV + Pav * a + Prv * r + Gav * restA + Grv * restR;
      Vh += l.h[k] + pushH + Pah * a + Prh * r;
      Vxx += l.xx[k] + adjustPosition + Pax * Gax + Prx * Grx;
      Vxy += l.xy[k] + Pax * Gay + Prx * Gry;
      Vxv += l.xv[k] + xPushV + Pax * Gav + Prx * Grv;
      Vxh += l.xh[k] + xPushH + Pax * Gah + Prx * Grh;
      Vyy += l.yy[k] + adjustPosition + Pay * Gay + Pry * Gry;
      Vyv += l.yv[k] + yPushV + Pay * Gav + Pry * Grv;
      Vyh += l.yh[k] + yPushH + Pay * Gah + Pry * Grh;
      Vvv += l.vv[k] + adjustSpeed + pushVV + 2 * vPushV + Gav * (Pav + restAv) + Grv * (Prv + restRv);
      Vvh += l.vh[k] + pushVH + hPushV + vPushH + Pah * Gav + Prh * Grv;
      Vhh += l.hh[k] + adjustHeading + pushHH + 2 * hPushH + Pah * Gah + Prh * Grh;
    }
    this.promised = promised;
  }
}
