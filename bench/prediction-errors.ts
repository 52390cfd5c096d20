import { horizonFrom } from '../src/loop/stages.js';
import { TICK, type Tick } from '../src/loop/tick.js';
import { norm } from '../src/math/scalar.js';
import type { Prediction } from '../src/prediction/prediction.js';
import { Predictor } from '../src/prediction/predictor.js';
import { type Observation, Sensor } from '../src/prediction/sensor.js';
import type { Road } from '../src/road/road.js';
import type { Scenario } from '../src/scenario/scenario.js';
import type { Settings } from '../src/settings/schema.js';
import { type ActorState, EGO_ID } from '../src/vehicle/state.js';

const SECONDS_AHEAD = [1, 3, 5];
/** The squared Mahalanobis distance that holds 95% of a Gaussian in two dimensions. */
const ELLIPSE_95 = -2 * Math.log(0.05);
/** Spectral density of the filtered baseline's acceleration, m²/s³: its best on the recordings used for tuning. */
const BASELINE_ACCEL = 0.4;
const CROWD = 4; // vehicles, from which one can be spared as the ego

type Seen = Pick<Tick, 'time' | 'actors' | 'predictions'> & {
  readonly plan: Pick<Tick['plan'], 'startTime' | 'dt'>;
  /** Without it, the baselines are given the true states. */
  readonly observation?: Observation;
};

/** The true traffic at each tick. */
export interface Traffic {
  readonly road: Road;
  readonly laneGraph?: Scenario['laneGraph'];
  readonly ticks: readonly { readonly ego: ActorState; readonly actors: readonly ActorState[] }[];
}

/** In a crowd the vehicle that stays longest stands in for the ego, and is not predicted. Otherwise the ego waits. */
export function trafficOf(scenario: Scenario): Traffic {
  const director = scenario.createDirector();
  let ego: ActorState = { ...scenario.ego, id: EGO_ID, kind: 'vehicle', vx: 0, vy: 0 };
  const all = Array.from({ length: Math.round(scenario.duration / TICK) + 1 }, () => {
    const { actors } = director;
    director.advance(ego, TICK);
    return actors;
  });
  const stay = ({ id }: ActorState): number =>
    all.findLastIndex((actors) => actors.some((actor) => actor.id === id));
  const vehicles = all[0].filter(({ kind }) => kind === 'vehicle').sort((a, b) => stay(b) - stay(a));
  const host = vehicles.length >= CROWD ? vehicles[0].id : undefined;
  const ticks = all.map((actors) => {
    ego = actors.find(({ id }) => id === host) ?? ego;
    return { ego, actors: actors.filter(({ id }) => id !== host) };
  });
  return { road: scenario.road, laneGraph: scenario.laneGraph, ticks };
}

/** Predicts all of the traffic, at any range. */
export function watchTraffic({ road, laneGraph, ticks }: Traffic, settings: Settings): Seen[] {
  const sensor = new Sensor({ ...settings.sensor, range: Number.POSITIVE_INFINITY }, 1);
  const predictor = new Predictor(road, settings, laneGraph);
  let s: number | undefined;
  return ticks.map(({ ego, actors }, i) => {
    const time = i * TICK;
    const plan = horizonFrom(time, settings);
    const observation = sensor.observe(time, ego, actors);
    s = road.line.project(ego, s).s;
    return {
      time,
      actors,
      observation,
      plan,
      predictions: predictor.predict(observation, { time, ego }, s, plan),
    };
  });
}

/** Constant velocity from the last report, and from a Kalman filter over all reports. It shares no code with ours. */
class Baseline {
  report: ActorState;
  time: number;
  readonly filtered: { x: number; y: number; vx: number; vy: number };
  readonly #noise: readonly [number, number];
  #covariance: readonly [number, number, number];

  constructor(report: ActorState, time: number, { positionNoise, velocityNoise }: Settings['sensor']) {
    this.report = report;
    this.time = time;
    this.filtered = { x: report.x, y: report.y, vx: report.vx, vy: report.vy };
    this.#noise = [positionNoise ** 2 + 1e-9, velocityNoise ** 2 + 1e-9];
    this.#covariance = [this.#noise[0], 0, this.#noise[1]];
  }

  update(report: ActorState, time: number): void {
    const dt = time - this.time;
    if (dt <= 0) return;
    const q = BASELINE_ACCEL * dt;
    const [r, w] = this.#noise;
    let [pp, pv, vv] = this.#covariance;
    [pp, pv, vv] = [pp + 2 * dt * pv + dt * dt * (vv + q / 3), pv + dt * (vv + q / 2), vv + q];
    // The gain P·(P + R)⁻¹, after which the covariance is gain·R.
    const det = (pp + r) * (vv + w) - pv * pv;
    const gain = [pp * (vv + w) - pv * pv, pv * r, pv * w, vv * (pp + r) - pv * pv].map(
      (value) => value / det,
    );
    for (const [p, v] of [
      ['x', 'vx'],
      ['y', 'vy'],
    ] as const) {
      const expected = this.filtered[p] + this.filtered[v] * dt;
      const [dp, dv] = [report[p] - expected, report[v] - this.filtered[v]];
      this.filtered[p] = expected + gain[0] * dp + gain[1] * dv;
      this.filtered[v] += gain[2] * dp + gain[3] * dv;
    }
    this.#covariance = [gain[0] * r, gain[1] * w, gain[3] * w];
    this.report = report;
    this.time = time;
  }
}

export interface ErrorRow {
  readonly ahead: number;
  count: number;
  error: number;
  plainError: number;
  filteredError: number;
  inside: number;
}

/** Holds the likeliest futures against what the actors then did, and against constant velocity. */
export class Calibration {
  readonly #sums: ErrorRow[] = SECONDS_AHEAD.map((ahead) => ({
    ahead,
    count: 0,
    error: 0,
    plainError: 0,
    filteredError: 0,
    inside: 0,
  }));

  /** The ticks of one run, at an even step. */
  add(ticks: readonly Seen[], sensor: Settings['sensor']): void {
    const step = ticks[1].time - ticks[0].time;
    const baselines = new Map<string, Baseline>();
    for (const { time, actors, predictions, plan, observation = { time, actors } } of ticks) {
      for (const report of observation.actors) {
        if (!baselines.has(report.id))
          baselines.set(report.id, new Baseline(report, observation.time, sensor));
        baselines.get(report.id)?.update(report, observation.time);
      }
      for (const sums of this.#sums) {
        const k = Math.round(sums.ahead / plan.dt);
        const due = plan.startTime + k * plan.dt;
        for (const prediction of predictions) {
          const baseline = baselines.get(prediction.id);
          const truth = ticks[Math.round(due / step)]?.actors.find(({ id }) => id === prediction.id);
          if (!baseline || !truth) continue;
          const missOf = ({ x, y, vx, vy }: Baseline['filtered']): number =>
            norm(truth.x - x - vx * (due - baseline.time), truth.y - y - vy * (due - baseline.time));
          const [dx, dy] = [truth.x - prediction.x[k], truth.y - prediction.y[k]];
          const [xx, xy, yy] = [prediction.varianceX[k], prediction.covarianceXY[k], prediction.varianceY[k]];
          sums.count++;
          sums.error += norm(dx, dy);
          sums.plainError += missOf(baseline.report);
          sums.filteredError += missOf(baseline.filtered);
          if ((yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / (xx * yy - xy * xy) < ELLIPSE_95)
            sums.inside++;
        }
      }
    }
  }

  /** Mean errors in m, at the horizons that the runs were long enough for. */
  rows(): ErrorRow[] {
    return this.#sums
      .filter(({ count }) => count > 0)
      .map(({ ahead, count, error, plainError, filteredError, inside }) => ({
        ahead,
        count,
        error: error / count,
        plainError: plainError / count,
        filteredError: filteredError / count,
        inside: inside / count,
      }));
  }

  describe(): string {
    const lines = this.rows().map(
      ({ ahead, count, error, plainError, filteredError, inside }) =>
        `${ahead} s ahead: ${error.toFixed(2)} m off, constant velocity ${plainError.toFixed(2)} m, ` +
        `filtered ${filteredError.toFixed(2)} m; ${(100 * inside).toFixed(1)}% of ${count} inside the 95% ellipse`,
    );
    return lines.join('\n');
  }
}

const WEIGHED_AHEAD = 3; // s
const BINS = [0, 0.02, 0.1, 0.3, 0.7];

/** Holds the weights against one event: that a vehicle's centre is in another lane 3 s later. */
export class WeightScore {
  readonly #pairs: { weight: number; happened: number }[] = [];

  /** Only vehicles that are on the road and were given alternatives count. */
  add(ticks: readonly Seen[], road: Road): void {
    const later = Math.round(WEIGHED_AHEAD / (ticks[1].time - ticks[0].time));
    ticks.forEach(({ actors, predictions, plan }, i) => {
      const k = Math.round(WEIGHED_AHEAD / plan.dt);
      for (const prediction of predictions) {
        const [now, then] = [actors, ticks[i + later]?.actors].map((list) =>
          list?.find(({ id }) => id === prediction.id),
        );
        if (!now || !then || now.kind !== 'vehicle' || !prediction.alternatives?.length) continue;
        const [from, to] = [
          road.line.project(now, prediction.s[0]),
          road.line.project(then, prediction.s[k]),
        ];
        if ([from, to].some(({ s, offset }) => offset < road.rightEdge(s) || offset > road.leftEdge(s)))
          continue;
        const lane = road.laneAt(from.s, from.offset);
        const away = ({ s, offset }: Pick<Prediction, 's' | 'offset'>): boolean =>
          road.laneAt(s[k], offset[k]) !== lane;
        this.#pairs.push({
          weight: [prediction, ...prediction.alternatives]
            .filter(away)
            .reduce((sum, { weight = 1 }) => sum + weight, 0),
          happened: Number(road.laneAt(to.s, to.offset) !== lane),
        });
      }
    });
  }

  /** The prior is the event's frequency in these very runs. */
  brier(): { count: number; score: number; ofPrior: number } {
    const count = this.#pairs.length;
    const prior = this.#pairs.reduce((sum, { happened }) => sum + happened, 0) / count;
    const score =
      this.#pairs.reduce((sum, { weight, happened }) => sum + (weight - happened) ** 2, 0) / count;
    return { count, score, ofPrior: prior * (1 - prior) };
  }

  describe(): string {
    const { count, score, ofPrior } = this.brier();
    const bins = BINS.flatMap((low, i) => {
      const pairs = this.#pairs.filter(({ weight }) => weight >= low && weight < (BINS[i + 1] ?? 2));
      const mean = (key: 'weight' | 'happened'): string =>
        (pairs.reduce((sum, pair) => sum + pair[key], 0) / pairs.length).toFixed(3);
      return pairs.length > 0
        ? [`  weight ${mean('weight')}: happened in ${mean('happened')} of ${pairs.length}`]
        : [];
    });
    const head = `In another lane after 3 s: Brier score ${score.toFixed(4)}, the prior's ${ofPrior.toFixed(4)}, of ${count}`;
    return [head, ...bins].join('\n');
  }
}
