import type { Road } from '../road/road.js';
import { LineCursor } from './line-cursor.js';
import type { Manoeuvre } from './manoeuvres.js';
import { blankFuture, type Future, type Horizon } from './prediction.js';
import { stretchAt, type Track } from './track.js';

const SLIP_FADE = 1; // s, of the difference between heading and course
const WANDER_FADE = 1.2; // s, of an error in the sideways speed
const ROLLING = 1; // m/s; slower than this, the course says nothing about the heading

// What no filter can know, as standard deviations after t seconds.
const ALONG_SIGMA = 0.35; // m, times t^1.5
const ACROSS_SIGMA = 0.12; // m, times t, levelling off at LANE_SIGMA for those who follow lanes
const LANE_SIGMA = 0.6;
const CHANGE_SIGMA = 0.15; // s of doubt in the timing of a lane change, per √s
const WALKER_SIGMA = 0.25; // m, times t
// More for a wholly erratic actor.
const SURGE_SIGMA = 0.5; // m, times t^1.5
const SWAY_SIGMA = 0.3; // m, times √t

/** Turns manoeuvres into Gaussians over the horizon. */
export class Forecaster {
  readonly #line: LineCursor;
  readonly #fixedVariance: number | undefined;

  /** `fixedVariance` replaces the estimated covariance. */
  constructor(road: Road, fixedVariance?: number) {
    this.#line = new LineCursor(road.line);
    this.#fixedVariance = fixedVariance;
  }

  forecast(track: Track, manoeuvre: Manoeuvre, horizon: Horizon): Future {
    const line = this.#line;
    const fixedVariance = this.#fixedVariance;
    const { actor, followsLanes, erratic } = track;
    const along = track.along.estimate;
    const across = track.across.estimate;
    const { forwards, sideways, steeringSpeed } = manoeuvre;
    const future = blankFuture(manoeuvre.intent, manoeuvre.weight, horizon.steps);
    sideways.moveTo(0);
    const slip = track.headingToRoad - Math.atan2(sideways.velocity, Math.max(along.v, ROLLING));
    let { headingToRoad } = track;
    let { s } = track.place;
    let former = 0;
    let steered = 0;
    let travelled = 0;
    line.jumpTo(s);
    const surge = ALONG_SIGMA ** 2 + erratic * SURGE_SIGMA ** 2;
    const sway = erratic * SWAY_SIGMA ** 2;

    for (let k = 0; k <= horizon.steps; k++) {
      const t = horizon.startTime + k * horizon.dt - track.time;
      forwards.moveTo(t);
      const grip = steeringSpeed > 0 ? Math.min(1, Math.abs(forwards.velocity) / steeringSpeed) : 1;
      steered += grip * (t - former);
      former = t;
      sideways.moveTo(steered);
      const drift = grip * sideways.velocity;
      const offset = sideways.position;
      s += (forwards.position - travelled) / stretchAt(line.curvature, offset);
      travelled = forwards.position;
      if (followsLanes && forwards.velocity > ROLLING) {
        headingToRoad = drift === 0 ? 0 : Math.atan(drift / forwards.velocity);
        if (slip !== 0) headingToRoad += slip * Math.exp(-t / SLIP_FADE);
      }

      const wander = actor.kind === 'pedestrian' ? WALKER_SIGMA * t : ACROSS_SIGMA * t;
      const fading = (WANDER_FADE * t) / (WANDER_FADE + t);
      const alongVariance =
        fixedVariance ??
        along.pp +
          t * (2 * along.pv + t * along.vv) +
          (actor.kind === 'vehicle' ? surge * t * t * t : wander ** 2);
      const acrossVariance =
        fixedVariance ??
        across.pp +
          fading * (2 * across.pv + fading * across.vv) +
          sway * t +
          (followsLanes ? wander ** 2 / (1 + (wander / LANE_SIGMA) ** 2) : wander ** 2) +
          (CHANGE_SIGMA * drift) ** 2 * t;

      line.moveTo(s);
      const { cos, sin } = line;
      future.x[k] = line.x - offset * sin;
      future.y[k] = line.y + offset * cos;
      future.heading[k] = line.heading + headingToRoad;
      future.varianceX[k] = alongVariance * cos * cos + acrossVariance * sin * sin;
      future.varianceY[k] = alongVariance * sin * sin + acrossVariance * cos * cos;
      future.covarianceXY[k] = (alongVariance - acrossVariance) * cos * sin;
      future.s[k] = s;
      future.offset[k] = offset;
      future.headingToRoad[k] = headingToRoad;
    }
    return future;
  }
}
