import type { Road } from '../road/road.js';
import { significant } from './axis-filter.js';
import { Drift, LaneChange, type Motion, SpeedChange } from './motion.js';
import { blankPrediction, type Horizon, type Prediction } from './prediction.js';
import { stretchAt, type Track } from './track.js';

const WANDER_FADE = 1.2; // s, of sideways speed within a lane
const ACCEL_FADE = 1.5; // s
const FADE_PER_DECEL = 1.5; // s per m/s²: hard braking is kept up for longer
const SLIP_FADE = 1; // s, of the difference between heading and course
const ROLLING = 1; // m/s; slower than this, the course says nothing about the heading

// What no filter can know, as standard deviations after t seconds.
const ALONG_SIGMA = 0.35; // m, times t^1.5
const ACROSS_SIGMA = 0.12; // m, times t, levelling off at LANE_SIGMA for those who follow lanes
const LANE_SIGMA = 0.6;
const CHANGE_SIGMA = 0.15; // s of doubt in the timing of a lane change, per √s
const WALKER_SIGMA = 0.25; // m, times t

function motionAlong({ along, followsLanes }: Track): Motion {
  // Noise must not make a standing car roll back into the one behind it.
  const doubt = (followsLanes && along.v < 0 ? 6 : 3) * Math.sqrt(along.vv);
  const speed = Math.abs(along.v) < doubt ? 0 : along.v;
  const accel = speed === 0 ? 0 : significant(along.a, 2 * along.aa);
  const fade = ACCEL_FADE + (accel * speed < 0 ? FADE_PER_DECEL * Math.abs(accel) : 0);
  return new SpeedChange(0, speed, accel, fade);
}

function motionAcross(track: Track, road: Road): Motion {
  const { across, laneChange } = track;
  if (laneChange) {
    return new LaneChange(across.p, across.v, across.a, road.lanes[laneChange.lane].centre(track.s));
  }
  const crossing = track.actor.kind !== 'vehicle' || Math.abs(Math.cos(track.headingToRoad)) < Math.SQRT1_2;
  const speed = significant(across.v, 4 * across.vv);
  if (crossing) return new Drift(across.p, speed, Number.POSITIVE_INFINITY);
  // A drift that is being checked already dies away sooner.
  const checking = speed * across.a < 0 ? -speed / significant(across.a, across.aa) : WANDER_FADE;
  return new Drift(across.p, speed, Math.min(WANDER_FADE, checking));
}

/** A track's future over the horizon. `fixedVariance` replaces the estimated covariance. */
export function forecast(track: Track, road: Road, horizon: Horizon, fixedVariance?: number): Prediction {
  const { along, across, actor, followsLanes } = track;
  const prediction = blankPrediction(actor, horizon.steps);
  const forwards = motionAlong(track);
  const sideways = motionAcross(track, road);
  sideways.moveTo(0);
  const slip = track.headingToRoad - Math.atan2(sideways.velocity, Math.max(along.v, ROLLING));
  let { s, headingToRoad } = track;
  let curvature = road.line.curvatureAt(s);
  let travelled = 0;

  for (let k = 0; k <= horizon.steps; k++) {
    const t = horizon.startTime + k * horizon.dt - track.time;
    forwards.moveTo(t);
    sideways.moveTo(t);
    const offset = sideways.position;
    s += (forwards.position - travelled) / stretchAt(curvature, offset);
    travelled = forwards.position;
    if (followsLanes && forwards.velocity > ROLLING) {
      headingToRoad = sideways.velocity === 0 ? 0 : Math.atan(sideways.velocity / forwards.velocity);
      if (slip !== 0) headingToRoad += slip * Math.exp(-t / SLIP_FADE);
    }

    const wander = actor.kind === 'pedestrian' ? WALKER_SIGMA * t : ACROSS_SIGMA * t;
    const fading = (WANDER_FADE * t) / (WANDER_FADE + t);
    const alongVariance =
      fixedVariance ??
      along.pp +
        t * (2 * along.pv + t * along.vv) +
        (actor.kind === 'vehicle' ? ALONG_SIGMA ** 2 * t ** 3 : wander ** 2);
    const acrossVariance =
      fixedVariance ??
      across.pp +
        fading * (2 * across.pv + fading * across.vv) +
        (followsLanes ? wander ** 2 / (1 + (wander / LANE_SIGMA) ** 2) : wander ** 2) +
        (CHANGE_SIGMA * sideways.velocity) ** 2 * t;

    const pose = road.line.poseAt(s, offset);
    const cos = Math.cos(pose.heading);
    const sin = Math.sin(pose.heading);
    curvature = pose.curvature;
    prediction.x[k] = pose.x;
    prediction.y[k] = pose.y;
    prediction.heading[k] = pose.heading + headingToRoad;
    prediction.varianceX[k] = alongVariance * cos * cos + acrossVariance * sin * sin;
    prediction.varianceY[k] = alongVariance * sin * sin + acrossVariance * cos * cos;
    prediction.covarianceXY[k] = (alongVariance - acrossVariance) * cos * sin;
    prediction.s[k] = s;
    prediction.offset[k] = offset;
    prediction.headingToRoad[k] = headingToRoad;
  }
  return prediction;
}
