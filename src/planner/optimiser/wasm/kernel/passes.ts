import { ControlStep } from './control-step.js';
import { Expansion, expansionIn, Rollout } from './layout.js';
import { Model } from './model.js';

/** Eq. 9 at one step: for a and then for r, H followed by G's row. */
@unmanaged
class Gains {
  a: f64;
  ax: f64;
  ay: f64;
  av: f64;
  ah: f64;
  r: f64;
  rx: f64;
  ry: f64;
  rv: f64;
  rh: f64;
}

/**
 * Eqs. 7 to 10, written out for this model. f_x is the identity but for the four entries by which speed
 * and heading move the position, and f_u = lead·(f_x − I)·E + dt·E, where E picks (v, h).
 * On a tree, each branch is run first, and its value function is added to the trunk's at the fork.
 * Suffixes name the variables as in `Expansion`; V is the value function and P the paper's perturbation.
 */
export class BackwardPass {
  /** The value function at the rollout's fork, after a run. */
  private readonly value: Expansion = changetype<Expansion>(heap.alloc(offsetof<Expansion>()));
  private readonly gains: usize;
  /** A copy of the trunk's expansions with its branches' values added, which the next run takes in their place. */
  private readonly joined: usize;
  private isJoined: bool = false;
  private readonly step: ControlStep = new ControlStep();

  constructor(
    readonly model: Model,
    steps: i32,
    private readonly adjustPosition: f64,
    private readonly adjustSpeed: f64,
    private readonly adjustHeading: f64,
  ) {
    this.gains = heap.alloc(steps * offsetof<Gains>());
    this.joined = heap.alloc((steps + 1) * offsetof<Expansion>());
  }

  @inline
  gainsAt(k: i32): Gains {
    return changetype<Gains>(this.gains + k * offsetof<Gains>());
  }

  /** For the next run on `trunk`. `branch` has just been run from step `fork`. */
  graft(trunk: Rollout, branch: BackwardPass, fork: i32, weight: f64): void {
    if (!this.isJoined) memory.copy(this.joined, trunk.expansion, (trunk.steps + 1) * offsetof<Expansion>());
    this.isJoined = true;
    expansionIn(this.joined, fork).addStateTerms(branch.value, weight);
  }

  /** Returns the fall in cost that the quadratic model promises for a full step. */
  run(rollout: Rollout, damping: f64): f64 {
    const model = this.model;
    const dt = model.dt;
    const lead = model.lead;
    const limits = model.limits;
    const isLimited = model.isLimited;
    const adjustPosition = this.adjustPosition;
    const adjustSpeed = this.adjustSpeed;
    const adjustHeading = this.adjustHeading;
    const step = this.step;
    const expansions = this.isJoined ? this.joined : rollout.expansion;
    this.isJoined = false;

    const end = expansionIn(expansions, rollout.steps);
    let Vx = end.x;
    let Vy = end.y;
    let Vv = end.v;
    let Vh = end.h;
    let Vxx = end.xx;
    let Vxy = end.xy;
    let Vxv = end.xv;
    let Vxh = end.xh;
    let Vyy = end.yy;
    let Vyv = end.yv;
    let Vyh = end.yh;
    let Vvv = end.vv;
    let Vvh = end.vh;
    let Vhh = end.hh;
    let promised: f64 = 0;

    for (let k = rollout.steps - 1; k >= rollout.fork; k--) {
      const l = expansionIn(expansions, k);
      const speed = rollout.speed[k];
      const accel = rollout.accel[k];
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
      step.ga = l.a + lead * pushV + dt * Vv;
      step.gr = l.r + lead * pushH + dt * Vh;
      step.haa = l.aa + lead * (lead * pushVV + 2 * dt * vPushV) + dt * dt * Vvv;
      step.har = lead * (lead * pushVH + dt * (hPushV + vPushH)) + dt * dt * Vvh;
      step.hrr = l.rr + lead * (lead * pushHH + 2 * dt * hPushH) + dt * dt * Vhh;
      step.regularise(damping);
      step.solve();
      if (isLimited) {
        const lowest = model.lowestAccel(k, speed);
        const highest = model.highestAccel(k, speed);
        step.bound(limits, dt, speed, accel, rollout.yawRate[k], lowest, highest, model.mostTurn(k, speed));
      }
      const a = step.a;
      const r = step.r;
      const ga = step.ga;
      const gr = step.gr;
      const haa = step.haa;
      const har = step.har;
      const hrr = step.hrr;

      // A control on a bound gets no feedback, except that it follows a bound which moves with the speed.
      const Iaa = step.iaa;
      const Iar = step.iar;
      const Irr = step.irr;
      const pullA = Pav + har * step.rBySpeed;
      const pullR = Prv + har * step.aBySpeed;
      const Gax = Iaa * Pax + Iar * Prx;
      const Gay = Iaa * Pay + Iar * Pry;
      const Gav = step.aBySpeed + Iaa * pullA + Iar * pullR;
      const Gah = Iaa * Pah + Iar * Prh;
      const Grx = Iar * Pax + Irr * Prx;
      const Gry = Iar * Pay + Irr * Pry;
      const Grv = step.rBySpeed + Iar * pullA + Irr * pullR;
      const Grh = Iar * Pah + Irr * Prh;

      const gains = this.gainsAt(k);
      gains.a = a;
      gains.ax = Gax;
      gains.ay = Gay;
      gains.av = Gav;
      gains.ah = Gah;
      gains.r = r;
      gains.rx = Grx;
      gains.ry = Gry;
      gains.rv = Grv;
      gains.rh = Grh;

      // V_x = P_x + P_uxᵀH + Gᵀ(P_uu H + P_u) and V_xx = P_xx + P_uxᵀG + Gᵀ(P_uu G + P_ux). The brackets vanish
      // for a free control, and a held one has feedback on v alone, so only v's row needs them.
      const restA = ga + haa * a + har * r;
      const restR = gr + har * a + hrr * r;
      const restAv = Pav + haa * Gav + har * Grv;
      const restRv = Prv + har * Gav + hrr * Grv;
      promised -= (a * (ga + restA) + r * (gr + restR)) / 2;
      Vx += l.x + Pax * a + Prx * r;
      Vy += l.y + Pay * a + Pry * r;
      Vv += l.v + pushV + Pav * a + Prv * r + Gav * restA + Grv * restR;
      Vh += l.h + pushH + Pah * a + Prh * r;
      Vxx += l.xx + adjustPosition + Pax * Gax + Prx * Grx;
      Vxy += l.xy + Pax * Gay + Prx * Gry;
      Vxv += l.xv + xPushV + Pax * Gav + Prx * Grv;
      Vxh += l.xh + xPushH + Pax * Gah + Prx * Grh;
      Vyy += l.yy + adjustPosition + Pay * Gay + Pry * Gry;
      Vyv += l.yv + yPushV + Pay * Gav + Pry * Grv;
      Vyh += l.yh + yPushH + Pay * Gah + Pry * Grh;
      Vvv += l.vv + adjustSpeed + pushVV + 2 * vPushV + Gav * (Pav + restAv) + Grv * (Prv + restRv);
      Vvh += l.vh + pushVH + hPushV + vPushH + Pah * Gav + Prh * Grv;
      Vhh += l.hh + adjustHeading + pushHH + 2 * hPushH + Pah * Gah + Prh * Grh;
    }
    const value = this.value;
    value.x = Vx;
    value.y = Vy;
    value.v = Vv;
    value.h = Vh;
    value.xx = Vxx;
    value.xy = Vxy;
    value.xv = Vxv;
    value.xh = Vxh;
    value.yy = Vyy;
    value.yv = Vyv;
    value.yh = Vyh;
    value.vv = Vvv;
    value.vh = Vvh;
    value.hh = Vhh;
    return promised;
  }
}

/** Eq. 9: δu = α·H + G·δx. The trial's state at the fork is set. */
export function forwardPass(backward: BackwardPass, rollout: Rollout, alpha: f64, trial: Rollout): void {
  for (let k = rollout.fork; k < rollout.steps; k++) {
    const dx = trial.x[k] - rollout.x[k];
    const dy = trial.y[k] - rollout.y[k];
    const dv = trial.speed[k] - rollout.speed[k];
    const dh = trial.heading[k] - rollout.heading[k];
    const gains = backward.gainsAt(k);
    const accelFeedback = gains.ax * dx + gains.ay * dy + gains.av * dv + gains.ah * dh;
    const yawFeedback = gains.rx * dx + gains.ry * dy + gains.rv * dv + gains.rh * dh;
    trial.accel[k] = rollout.accel[k] + alpha * gains.a + accelFeedback;
    trial.yawRate[k] = rollout.yawRate[k] + alpha * gains.r + yawFeedback;
    backward.model.step(trial, k);
  }
}
