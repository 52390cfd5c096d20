import { clamp, norm } from '../../../../math/scalar.js';
import { ControlLimits } from '../../../../vehicle/control-limits.js';
import { slipAfter, slipGained, slipKept, trailAt } from '../../../../vehicle/slip.js';
import { Rollout } from './layout.js';

const SMALL_ANGLE: f64 = 0.07; // rad; below it the series in `step` are good to 1e-14
const TIGHTENING: f64 = 1; // s over which the bound on lateral acceleration falls to `sustained`

/** The four-state model of eq. 2, with its controls held inside hard limits if it has any. */
export class Model {
  readonly limits: ControlLimits = new ControlLimits(0, 0, 0, 0, 0, 0, 0);
  isLimited: bool = false;
  /** A bound on jerk: the first acceleration lies between these two, and each step widens them by `widening`. */
  firstLowest: f64 = -f64.MAX_VALUE;
  firstHighest: f64 = f64.MAX_VALUE;
  widening: f64 = 0;
  /** The lateral acceleration of later steps. With the rest, later plans make up for a car that trails this one. */
  sustained: f64 = 0;

  constructor(
    readonly dt: f64,
    /** How far into a step speed and heading are read. */
    readonly lead: f64,
    /** m behind the centre; zero for a body that lies along its course. */
    readonly rearAxle: f64,
  ) {}

  @inline
  lowestAccel(k: i32, speed: f64): f64 {
    const limits = this.limits;
    return clamp(this.firstLowest - this.widening * k, limits.lowestAccel(speed, this.dt), limits.accel);
  }

  @inline
  highestAccel(k: i32, speed: f64): f64 {
    const limits = this.limits;
    return clamp(this.firstHighest + this.widening * k, limits.lowestAccel(speed, this.dt), limits.accel);
  }

  /** The bound on the yaw rate at step k. */
  @inline
  mostTurn(k: i32, speed: f64): f64 {
    const turn = this.limits.yawRateAt(speed);
    const later = Math.min(1, (k * this.dt) / TIGHTENING);
    const lateral = (1 - later) * this.limits.lateralAccel + later * this.sustained;
    return speed * turn > lateral ? lateral / speed : turn;
  }

  /** Bounds control k of the rollout, and fills in state k + 1. */
  step(rollout: Rollout, k: i32): void {
    const dt = this.dt;
    const lead = this.lead;
    const limits = this.limits;
    const speed = rollout.speed[k];
    let accel = rollout.accel[k];
    let yawRate = rollout.yawRate[k];
    let nextSpeed = speed + accel * dt;
    if (this.isLimited) {
      const turn = this.mostTurn(k, speed);
      accel = clamp(accel, this.lowestAccel(k, speed), this.highestAccel(k, speed));
      yawRate = clamp(yawRate, -turn, turn);
      const used = norm(accel, speed * yawRate);
      if (used > limits.grip) {
        accel *= limits.grip / used;
        yawRate *= limits.grip / used;
      }
      nextSpeed = Math.max(0, speed + accel * dt);
      rollout.accel[k] = accel;
      rollout.yawRate[k] = yawRate;
    }

    // Two rotations by half the step's turn take the place of four calls to sine and cosine.
    const half = (yawRate * dt) / 2;
    const square = half * half;
    const small = Math.abs(half) < SMALL_ANGLE;
    const cos = small ? 1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720))) : Math.cos(half);
    const sin = small
      ? half * (1 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040))))
      : Math.sin(half);
    const middleCos = rollout.cos[k] * cos - rollout.sin[k] * sin;
    const middleSin = rollout.sin[k] * cos + rollout.cos[k] * sin;
    const courseCos = lead > 0 ? middleCos : rollout.cos[k];
    const courseSin = lead > 0 ? middleSin : rollout.sin[k];

    const distance = (speed + accel * lead) * dt;
    rollout.courseCos[k] = courseCos;
    rollout.courseSin[k] = courseSin;
    rollout.x[k + 1] = rollout.x[k] + distance * courseCos;
    rollout.y[k + 1] = rollout.y[k] + distance * courseSin;
    rollout.speed[k + 1] = nextSpeed;
    rollout.heading[k + 1] = rollout.heading[k] + yawRate * dt;
    rollout.cos[k + 1] = middleCos * cos - middleSin * sin;
    rollout.sin[k + 1] = middleSin * cos + middleCos * sin;
    this.stepSlip(rollout, k, distance);
  }

  private stepSlip(rollout: Rollout, k: i32, distance: f64): void {
    const dt = this.dt;
    const trail = trailAt(this.rearAxle, rollout.speed[k]);
    if (trail === 0) {
      rollout.slip[k + 1] = 0;
      rollout.slipBySlip[k] = 0;
      rollout.slipBySpeed[k] = 0;
      rollout.slipByYawRate[k] = 0;
      return;
    }
    const slip = slipAfter(rollout.slip[k], rollout.yawRate[k] * dt, distance, trail);
    const gained = slipGained(distance / trail);
    rollout.slip[k + 1] = slip;
    rollout.slipBySlip[k] = slipKept(distance / trail);
    rollout.slipBySpeed[k] = (-(slip + rollout.slip[k]) * gained * dt) / (2 * trail);
    rollout.slipByYawRate[k] = gained * dt;
  }
}
