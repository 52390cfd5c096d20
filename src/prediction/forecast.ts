import { offsetFrom, type Pose } from '../geometry/box.js';
import { wrapAngle } from '../math/scalar.js';
import type { Lane, Road } from '../road/road.js';
import { laneShift } from './lanes.js';
import { LineCursor } from './line-cursor.js';
import type { Manoeuvre } from './manoeuvres.js';
import { blankFuture, type Future, type Horizon } from './prediction.js';
import { footOf, stretchAt, type Track } from './track.js';
import type { Way } from './way.js';

const SLIP_FADE = 1; // s, of the difference between heading and course
const WANDER_FADE = 1.2; // s, of an error in the sideways speed
const ROLLING = 1; // m/s; slower than this, the course says nothing about the heading

// What no filter can know, as standard deviations after t seconds.
const ALONG_SIGMA = 0.35; // m, times t^1.5
const ACCEL_SIGMA = 0.12; // share of the distance that the acceleration makes
const ACROSS_SIGMA = 0.12; // m, times t, levelling off at LANE_SIGMA for those who follow lanes
const LANE_SIGMA = 0.6;
const CHANGE_SIGMA = 0.15; // s of doubt in the timing of a lane change, per √s
const WALKER_SIGMA = 0.25; // m, times t
const TURNING_SIGMA = 0.04; // rad/s, times the speed and t², for a vehicle whose road is unknown
// More for a wholly restless driver.
const SURGE_SIGMA = 0.8; // m, times t^1.5
const WAVE_SIGMA = 0.33; // m, times t²: a wave in the traffic
const SWAY_SIGMA = 0.3; // m, times √t

type Blank = ReturnType<typeof blankFuture>;
type Course = Pick<Way, 'poseAt'>;

function straightOn(axes: Pose): Course {
  return { poseAt: (distance) => ({ heading: axes.heading, ...offsetFrom(axes, distance, 0) }) };
}

/** Turns manoeuvres into Gaussians over the horizon. */
export class Forecaster {
  readonly #road: Road;
  readonly #line: LineCursor;
  readonly #fixedVariance: number | undefined;

  /** `fixedVariance` replaces the estimated covariance. */
  constructor(road: Road, fixedVariance?: number) {
    this.#road = road;
    this.#line = new LineCursor(road.line);
    this.#fixedVariance = fixedVariance;
  }

  forecast(track: Track, manoeuvre: Manoeuvre, horizon: Horizon, egoS: number): Future {
    const future = blankFuture(manoeuvre.intent, manoeuvre.weight, horizon.steps);
    this.#unroll(track, manoeuvre, horizon, future);
    const course = manoeuvre.way ?? (track.ownAxes && straightOn(track.ownAxes));
    if (course) this.#layAlong(course, track, egoS, future);
    else this.#layAlongRoad(track.place.s, track.guide, future);
    return future;
  }

  /** Fills in the future in the track's axes: `s` is the distance travelled, and X and Y are along and across. */
  #unroll(
    track: Track,
    { forwards, sideways, steeringSpeed, way }: Manoeuvre,
    horizon: Horizon,
    future: Blank,
  ): void {
    const fixedVariance = this.#fixedVariance;
    const { actor } = track;
    const followsLanes = track.followsLanes || way !== undefined;
    const { restless } = track.habits;
    const along = track.along.estimate;
    const across = track.across.estimate;
    const vehicle = actor.kind === 'vehicle';
    sideways.moveTo(0);
    let heading = way ? wrapAngle(actor.heading - way.poseAt(0).heading) : track.heading;
    const slip = heading - Math.atan2(sideways.velocity, Math.max(along.v, ROLLING));
    const surge = ALONG_SIGMA ** 2 + restless * SURGE_SIGMA ** 2;
    const wave = restless * WAVE_SIGMA ** 2;
    const sway = restless * SWAY_SIGMA ** 2;
    const turning = vehicle && track.ownAxes && !way ? TURNING_SIGMA * along.v : 0;
    const wanderRate = (actor.kind === 'pedestrian' ? WALKER_SIGMA : ACROSS_SIGMA) ** 2;
    const first = horizon.startTime - track.time;
    const slipDecay = Math.exp(-horizon.dt / SLIP_FADE);
    let slipLeft = slip * Math.exp(-first / SLIP_FADE);
    let steered = 0;

    for (let k = 0; k <= horizon.steps; k++) {
      const t = first + k * horizon.dt;
      forwards.moveTo(t);
      const grip = steeringSpeed > 0 ? Math.min(1, Math.abs(forwards.velocity) / steeringSpeed) : 1;
      steered += grip * (k === 0 ? first : horizon.dt);
      sideways.moveTo(steered);
      const drift = grip * sideways.velocity;
      if (followsLanes && forwards.velocity > ROLLING)
        heading = (drift === 0 ? 0 : Math.atan(drift / forwards.velocity)) + slipLeft;
      slipLeft *= slipDecay;
      future.s[k] = forwards.position;
      future.offset[k] = sideways.position;
      future.headingToRoad[k] = heading;

      const wander = wanderRate * t * t;
      const fading = (WANDER_FADE * t) / (WANDER_FADE + t);
      const byAccel = ACCEL_SIGMA * (forwards.position - along.v * t);
      const byTiming = CHANGE_SIGMA * drift;
      const byTurning = turning * t * t;
      future.varianceX[k] =
        fixedVariance ??
        along.pp +
          t * (2 * along.pv + t * along.vv) +
          (vehicle ? (surge + wave * t) * t * t * t + byAccel * byAccel : wander);
      future.varianceY[k] =
        fixedVariance ??
        across.pp +
          fading * (2 * across.pv + fading * across.vv) +
          (sway + byTiming * byTiming) * t +
          (followsLanes ? wander / (1 + wander / (LANE_SIGMA * LANE_SIGMA)) : wander) +
          byTurning * byTurning;
    }
  }

  #layAlongRoad(start: number, guide: Lane | undefined, future: Blank): void {
    const line = this.#line;
    let s = start;
    let travelled = 0;
    let shift = 0;
    let slope = guide ? laneShift(guide, s, s + 1) : 0;
    line.jumpTo(s);
    for (let k = 0; k < future.s.length; k++) {
      const step = (future.s[k] - travelled) / stretchAt(line.curvature, future.offset[k] + shift);
      s += step;
      travelled = future.s[k];
      if (guide) {
        const further = laneShift(guide, s - step, s);
        shift += further;
        if (Math.abs(step) > 1e-3) slope = further / step;
        future.offset[k] += shift;
        future.headingToRoad[k] += slope;
      }
      const offset = future.offset[k];
      line.moveTo(s);
      future.s[k] = s;
      future.x[k] = line.x - offset * line.sin;
      future.y[k] = line.y + offset * line.cos;
      future.heading[k] = line.heading + future.headingToRoad[k];
      turnCovariance(future, k, line.cos, line.sin);
    }
  }

  /** Along a course that is not the road's. */
  #layAlong(course: Course, { place, actor }: Track, egoS: number, future: Blank): void {
    let near = place.s;
    let { heading } = actor;
    for (let k = 0; k < future.s.length; k++) {
      const pose = course.poseAt(future.s[k]);
      const [cos, sin] = [Math.cos(pose.heading), Math.sin(pose.heading)];
      const point = { x: pose.x - future.offset[k] * sin, y: pose.y + future.offset[k] * cos };
      const foot = footOf(this.#road, point, near, egoS);
      near = foot.s;
      heading += wrapAngle(pose.heading + future.headingToRoad[k] - heading);
      future.x[k] = point.x;
      future.y[k] = point.y;
      future.heading[k] = heading;
      future.s[k] = foot.s;
      future.offset[k] = foot.offset;
      future.headingToRoad[k] = wrapAngle(heading - foot.heading);
      turnCovariance(future, k, cos, sin);
    }
  }
}

function turnCovariance(future: Blank, k: number, cos: number, sin: number): void {
  const along = future.varianceX[k];
  const across = future.varianceY[k];
  future.varianceX[k] = along * cos * cos + across * sin * sin;
  future.varianceY[k] = along * sin * sin + across * cos * cos;
  future.covarianceXY[k] = (along - across) * cos * sin;
}
