import { ControlStep } from './control-step.js';
import { SLOTS } from './expansion.js';
import type { Model } from './model.js';
import type { Rollout } from './rollout.js';

const { X, Y, V, H, A, R, XX, XY, XV, XH, YY, YV, YH, VV, VH, HH, AA, RR, ROW } = SLOTS;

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
 * Suffixes name the variables as in `SLOTS`; V is the value function and P the paper's perturbation.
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

    const end = steps * ROW;
    let Vx = l[end + X];
    let Vy = l[end + Y];
    let Vv = l[end + V];
    let Vh = l[end + H];
    let Vxx = l[end + XX];
    let Vxy = l[end + XY];
    let Vxv = l[end + XV];
    let Vxh = l[end + XH];
    let Vyy = l[end + YY];
    let Vyv = l[end + YV];
    let Vyh = l[end + YH];
    let Vvv = l[end + VV];
    let Vvh = l[end + VH];
    let Vhh = l[end + HH];
    let promised = 0;

    for (let k = steps - 1; k >= 0; k--) {
      const row = k * ROW;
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
      step.ga = l[row + A] + lead * pushV + dt * Vv;
      step.gr = l[row + R] + lead * pushH + dt * Vh;
      step.haa = l[row + AA] + lead * (lead * pushVV + 2 * dt * vPushV) + dt * dt * Vvv;
      step.har = lead * (lead * pushVH + dt * (hPushV + vPushH)) + dt * dt * Vvh;
      step.hrr = l[row + RR] + lead * (lead * pushHH + 2 * dt * hPushH) + dt * dt * Vhh;
      if (limits !== undefined) {
        const turn = limits.yawRateAt(speed);
        step.lowA = limits.lowestAccel(speed, dt) - accel;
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
        if (heldR) Grv = (r === step.lowR ? -1 : 1) * limits.yawRateSlopeAt(speed);
      }
      // Minus the inverse of the free controls' block of P_uu.
      const inverse = heldA || heldR ? 0 : -step.inverseDeterminant;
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
      Vx += l[row + X] + Pax * a + Prx * r;
      Vy += l[row + Y] + Pay * a + Pry * r;
      Vv += l[row + V] + pushV + Pav * a + Prv * r + Gav * restA + Grv * restR;
      Vh += l[row + H] + pushH + Pah * a + Prh * r;
      Vxx += l[row + XX] + adjustPosition + Pax * Gax + Prx * Grx;
      Vxy += l[row + XY] + Pax * Gay + Prx * Gry;
      Vxv += l[row + XV] + xPushV + Pax * Gav + Prx * Grv;
      Vxh += l[row + XH] + xPushH + Pax * Gah + Prx * Grh;
      Vyy += l[row + YY] + adjustPosition + Pay * Gay + Pry * Gry;
      Vyv += l[row + YV] + yPushV + Pay * Gav + Pry * Grv;
      Vyh += l[row + YH] + yPushH + Pay * Gah + Pry * Grh;
      Vvv += l[row + VV] + adjustSpeed + pushVV + 2 * vPushV + Gav * (Pav + restAv) + Grv * (Prv + restRv);
      Vvh += l[row + VH] + pushVH + hPushV + vPushH + Pah * Gav + Prh * Grv;
      Vhh += l[row + HH] + adjustHeading + pushHH + 2 * hPushH + Pah * Gah + Prh * Grh;
    }
    this.promised = promised;
  }
}
