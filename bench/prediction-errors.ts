import { horizonFrom } from '../src/loop/stages.js';
import { TICK, type Tick } from '../src/loop/tick.js';
import { norm } from '../src/math/scalar.js';
import { Predictor } from '../src/prediction/predictor.js';
import { Sensor } from '../src/prediction/sensor.js';
import type { Scenario } from '../src/scenario/scenario.js';
import type { Settings } from '../src/settings/schema.js';
import { EGO_ID } from '../src/vehicle/state.js';

const SECONDS_AHEAD = [1, 3, 5];
/** The squared Mahalanobis distance that holds 95% of a Gaussian in two dimensions. */
const ELLIPSE_95 = -2 * Math.log(0.05);

type Seen = Pick<Tick, 'time' | 'actors' | 'predictions'> & {
  readonly plan: Pick<Tick['plan'], 'startTime' | 'dt'>;
};

/** Predicts all of a scenario's traffic, at any range, for an ego that stays where it starts. */
export function watchTraffic(scenario: Scenario, settings: Settings): Seen[] {
  const director = scenario.createDirector();
  const sensor = new Sensor({ ...settings.sensor, range: Number.POSITIVE_INFINITY }, 1);
  const predictor = new Predictor(scenario.road, settings);
  const ego = { ...scenario.ego, id: EGO_ID, kind: 'vehicle', vx: 0, vy: 0 } as const;
  return Array.from({ length: Math.round(scenario.duration / TICK) + 1 }, (_, i) => {
    const time = i * TICK;
    const { actors } = director;
    const plan = horizonFrom(time, settings);
    const predictions = predictor.predict(sensor.observe(time, ego, actors), { time, ego }, ego.s, plan);
    director.advance(ego, TICK);
    return { time, actors, predictions, plan };
  });
}

/** Holds predictions against what the actors then did, and against constant velocity from the true state. */
export class Calibration {
  readonly #sums = SECONDS_AHEAD.map((ahead) => ({ ahead, count: 0, error: 0, plainError: 0, inside: 0 }));

  /** The ticks of one run, at an even step. */
  add(ticks: readonly Seen[]): void {
    const step = ticks[1].time - ticks[0].time;
    for (const { time, actors, predictions, plan } of ticks) {
      for (const sums of this.#sums) {
        const k = Math.round(sums.ahead / plan.dt);
        const due = plan.startTime + k * plan.dt;
        for (const prediction of predictions) {
          const now = actors.find(({ id }) => id === prediction.id);
          const truth = ticks[Math.round(due / step)]?.actors.find(({ id }) => id === prediction.id);
          if (!now || !truth) continue;
          const [dx, dy] = [truth.x - prediction.x[k], truth.y - prediction.y[k]];
          const [xx, xy, yy] = [prediction.varianceX[k], prediction.covarianceXY[k], prediction.varianceY[k]];
          sums.count++;
          sums.error += norm(dx, dy);
          sums.plainError += norm(
            truth.x - now.x - now.vx * (due - time),
            truth.y - now.y - now.vy * (due - time),
          );
          if ((yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / (xx * yy - xy * xy) < ELLIPSE_95)
            sums.inside++;
        }
      }
    }
  }

  /** Mean errors in m, at the horizons that the runs were long enough for. */
  rows(): { ahead: number; count: number; error: number; plainError: number; inside: number }[] {
    return this.#sums
      .filter(({ count }) => count > 0)
      .map(({ ahead, count, error, plainError, inside }) => ({
        ahead,
        count,
        error: error / count,
        plainError: plainError / count,
        inside: inside / count,
      }));
  }

  describe(): string {
    const lines = this.rows().map(
      ({ ahead, count, error, plainError, inside }) =>
        `${ahead} s ahead: ${error.toFixed(2)} m off, constant velocity ${plainError.toFixed(2)} m; ` +
        `${(100 * inside).toFixed(1)}% of ${count} inside the 95% ellipse`,
    );
    return lines.join('\n');
  }
}
