import type { DrivingTask, PlanStatus } from '../../driver/contract.js';
import { ordinaryLimits } from '../../driver/grip.js';
import { type Box, corners, offsetFrom, rotateInto, type Size } from '../../geometry/box.js';
import { measureBoxes } from '../../geometry/box-distance.js';
import { ConeProbability } from '../../geometry/cone-probability.js';
import { closestApproach } from '../../geometry/sweep.js';
import { lerp, norm } from '../../math/scalar.js';
import { type Prediction, settledStep } from '../../prediction/prediction.js';
import type { RoadPosition } from '../../road/reference-line.js';
import type { Lane } from '../../road/road.js';
import { trailAt } from '../../vehicle/slip.js';
import type { Trajectory } from '../../vehicle/trajectory.js';
import { turningCircleOf } from '../../vehicle/turning-circle.js';
import { gapAtLeast, gapThroughout, reachAtMost } from './bounds.js';

export interface Assessment {
  readonly status: Exclude<PlanStatus, 'unchecked'>;
  /** How far the least gap, between steps too, falls short of a safe one, m. */
  readonly shortfall: number;
  /** Relative speed at the first predicted contact; undefined without one. */
  readonly impactSpeed: number | undefined;
  /** How far the body goes past an edge, m. */
  readonly excursion: number;
  readonly peakDecel: number;
}

export type Motion = Pick<Trajectory, 'dt' | 'states' | 'controls'>;

/** A barrier is soft, so a plan counts as safe at this share of `limits.minDistance`. */
const SAFE_SHARE = 0.9;
const NEAR_EDGE = 0.25; // m; closer than this, each corner is placed on the road exactly
const GENTLE = 0.02; // 1/m; in a tighter bend too
const TOLERANCE = 1e-6;
const CHORDS = 3; // to a step
/** Where along its side the inside of a bend may reach a body, in lengths from the centre. */
const FLANK = [-0.375, -0.25, -0.125, 0, 0.125, 0.25, 0.375];

/** Not a literal: V8 shares their layouts with every other `{ x, y, … }`, and converts each one anew once that has changed. */
class Body implements Box {
  readonly x: number;
  readonly y: number;
  readonly heading: number;
  readonly length: number;
  readonly width: number;

  constructor(x: number, y: number, heading: number, { length, width }: Size) {
    this.x = x;
    this.y = y;
    this.heading = heading;
    this.length = length;
    this.width = width;
  }
}

function boxOf(prediction: Prediction, k: number): Box {
  return new Body(prediction.x[k], prediction.y[k], prediction.heading[k], prediction);
}

/**
 * Judges a plan by the hard constraints alone. It reads the plan, the road and the predictions as any driver
 * gives and gets them, so it shares no culling, table or barrier with the optimiser.
 */
export class PlanCheck {
  readonly #task: DrivingTask;
  readonly #limits: ReturnType<typeof ordinaryLimits>;
  readonly #rightmost: Lane;
  readonly #leftmost: Lane;
  readonly #rearAxle: number;
  readonly #cone: ConeProbability | undefined;

  /** With `holdsRisk`, a safe plan also keeps each step's collision probability under `limits.risk`. */
  constructor(task: DrivingTask, holdsRisk: boolean) {
    const lanes = task.settings.planner.keepLane ? [task.road.lanes[task.lane]] : task.road.lanes;
    this.#task = task;
    this.#rightmost = lanes[0];
    this.#leftmost = lanes[lanes.length - 1];
    this.#limits = ordinaryLimits(task.settings, task.profile);
    this.#rearAxle = turningCircleOf(task.profile).rearAxle;
    this.#cone = holdsRisk ? new ConeProbability() : undefined;
  }

  /** The predictions are on the plan's time grid, and `s` is near its start. There the body trails its course by `slip`. */
  assess(plan: Motion, s: number, predictions: readonly Prediction[], slip = 0): Assessment {
    const { settings } = this.#task;
    const bodies = this.#bodiesOf(plan, slip);
    const { shortfall, impactSpeed } = this.#encounters(plan, bodies, predictions);
    const excursion = this.#excursion(bodies, s);
    const { peakDecel, excess } = this.#effort(plan);

    let status: Assessment['status'] = 'safe';
    if (shortfall > 0 || this.#greatestRisk(plan, bodies, predictions) > settings.limits.risk)
      status = 'tight';
    if (excess > TOLERANCE) status = 'emergency';
    // Written so that a NaN anywhere in the plan fails.
    if (impactSpeed !== undefined || !(excursion <= TOLERANCE && excess >= 0)) status = 'unsafe';
    return { status, shortfall, impactSpeed, excursion, peakDecel };
  }

  /** A slow car's centre drags its rear axle along each chord of the plan, on a tractrix. */
  #bodiesOf({ states }: Motion, slip: number): Box[] {
    const bodies: Box[] = [];
    let heading = states[0][3] - slip;
    for (let k = 0; k < states.length; k++) {
      const state = states[k];
      const last = states[Math.max(0, k - 1)];
      const trail = trailAt(this.#rearAxle, last[2]);
      if (trail === 0) heading = state[3];
      else if (k > 0) {
        const kept = Math.exp(-norm(state[0] - last[0], state[1] - last[1]) / (CHORDS * trail));
        for (let i = 0.5; i < CHORDS; i++) {
          const direction = lerp(last[3], state[3], i / CHORDS);
          heading = direction - 2 * Math.atan(Math.tan((direction - heading) / 2) * kept);
        }
      }
      bodies.push(new Body(state[0], state[1], heading, this.#task.size));
    }
    return bodies;
  }

  #encounters(
    { dt, states }: Motion,
    bodies: readonly Box[],
    predictions: readonly Prediction[],
  ): Pick<Assessment, 'shortfall' | 'impactSpeed'> {
    const safeGap = SAFE_SHARE * this.#task.settings.limits.minDistance;
    let clearance = safeGap;
    let contactStep = Number.POSITIVE_INFINITY;
    let impactSpeed: number | undefined;
    const near = predictions.filter((prediction) => !(gapThroughout(bodies, prediction) > safeGap));
    for (let k = 0; k + 1 < bodies.length; k++) {
      const from = bodies[k];
      const to = bodies[k + 1];
      const cos = Math.cos(from.heading);
      const sin = Math.sin(from.heading);
      const step = { from, to, cos, sin };
      for (const prediction of near) {
        if (gapAtLeast(step, prediction, k) > safeGap) continue;
        const { x, y } = prediction;
        const { distance, contact } = closestApproach(
          [from, to],
          [boxOf(prediction, k), boxOf(prediction, k + 1)],
        );
        clearance = Math.min(clearance, distance);
        if (contact === undefined || k + contact >= contactStep) continue;
        const speed = lerp(states[k][2], states[k + 1][2], contact);
        contactStep = k + contact;
        impactSpeed = norm(speed * cos - (x[k + 1] - x[k]) / dt, speed * sin - (y[k + 1] - y[k]) / dt);
      }
    }
    return { shortfall: safeGap - clearance, impactSpeed };
  }

  /** A car that is over an edge already is judged by whether it goes further. */
  #excursion(bodies: readonly Box[], start: number): number {
    let near = start;
    let atStart: number | undefined;
    let furthest = 0;
    for (const body of bodies) {
      const centre = this.#task.road.line.project(body, near);
      furthest = Math.max(furthest, this.#overhang(body, centre));
      atStart ??= furthest;
      near = centre.s;
    }
    return furthest - (atStart ?? 0);
  }

  /** How far the point furthest out lies beyond an edge; negative inside. */
  #overhang(body: Box, centre: RoadPosition): number {
    const { s, offset } = centre;
    const { along, across } = reachAtMost(body, centre);
    const roughly = across + Math.max(this.#beyond(s - along, offset), this.#beyond(s + along, offset));
    const { line } = this.#task.road;
    const isEven = [s - along, s + along].every((end) => Math.abs(line.curvatureAt(end)) < GENTLE);
    if (isEven && Math.abs(centre.curvature) < GENTLE && roughly < -NEAR_EDGE) return roughly;
    const inside = (Math.sign(centre.curvature) * body.width) / 2;
    const flank = inside === 0 ? [] : FLANK.map((share) => offsetFrom(body, share * body.length, inside));
    const places = [...corners(body), ...flank].map((point) => this.#task.road.line.project(point, s));
    return Math.max(...places.map((place) => this.#beyond(place.s, place.offset)));
  }

  #beyond(s: number, offset: number): number {
    return Math.max(
      offset - this.#leftmost.left(s),
      this.#rightmost.right(s) - offset,
      s - this.#task.road.end,
    );
  }

  /** `excess` is by how much the controls pass the ordinary limits. */
  #effort({ states, controls }: Motion): { peakDecel: number; excess: number } {
    const limits = this.#limits;
    let peakDecel = 0;
    let excess = 0;
    for (let k = 0; k < controls.length; k++) {
      const accel = controls[k][0];
      const overTurn = Math.abs(controls[k][1]) - limits.yawRateAt(states[k][2]);
      peakDecel = Math.max(peakDecel, -accel);
      excess = Math.max(excess, accel - limits.accel, -accel - limits.decel, overTurn);
    }
    return { peakDecel, excess };
  }

  /** At any step after the start. */
  #greatestRisk({ dt }: Motion, bodies: readonly Box[], predictions: readonly Prediction[]): number {
    const cone = this.#cone;
    if (!cone) return 0;
    let greatest = 0;
    for (const prediction of predictions) {
      for (let k = 1; k < bodies.length; k++) {
        const at = Math.min(k, settledStep(dt));
        const { varianceX, covarianceXY, varianceY, heading } = prediction;
        // Σ in the actor's axes is Rᵀ·Σ·R: turn its columns, and then the rows.
        const first = rotateInto(heading[k], varianceX[at], covarianceXY[at]);
        const second = rotateInto(heading[k], covarianceXY[at], varianceY[at]);
        const along = rotateInto(heading[k], first.x, second.x);
        const across = rotateInto(heading[k], first.y, second.y);
        if (cone.evaluate(measureBoxes(bodies[k], boxOf(prediction, k)), along.x, along.y, across.y))
          greatest = Math.max(greatest, cone.value);
      }
    }
    return greatest;
  }
}
