import { describe, expect, it } from 'vitest';
import { labelled } from '../../src/input/located.js';
import { Predictor } from '../../src/prediction/predictor.js';
import { Sensor } from '../../src/prediction/sensor.js';
import { buildScenario } from '../../src/scenario/native/build.js';
import { resolveSettings } from '../../src/settings/layers.js';
import { changeLane, changeSpeed, NOISY, scenario, THREE_LANES } from '../support/scenarios.js';

/** Watches one scripted actor. `alter` may change what is seen of it. */
function watch(actor, { seconds = 10, road = THREE_LANES, config = {}, alter = (actors) => actors } = {}) {
  const source = scenario({ road, ego: { speed: 0 }, traffic: [{ ahead: 20, ...actor }] });
  const built = buildScenario(labelled(source, 'test'));
  const settings = resolveSettings([labelled({ sensor: { range: 2000 } }, 'test'), labelled(config, 'test')]);
  const director = built.createDirector();
  const sensor = new Sensor(settings.sensor, 1);
  const predictor = new Predictor(built.road, settings);
  const ego = { ...built.ego, vx: 0, vy: 0 };
  const ticks = [];
  for (let i = 0; i <= seconds * 20; i++) {
    const time = i / 20;
    const observation = sensor.observe(time, ego, alter(director.actors, time));
    const [prediction] = predictor.predict(observation, { time, ego }, 0, {
      startTime: time,
      dt: 0.25,
      steps: 20,
    });
    ticks.push({ prediction, truth: director.actors[0] });
    director.advance(ego, 0.05);
  }
  const at = (time) => ticks[Math.round(time * 20)];
  const error = (time, ahead) => {
    const { truth } = at(time + ahead);
    return Math.hypot(at(time).prediction.x[4 * ahead] - truth.x, at(time).prediction.y[4 * ahead] - truth.y);
  };
  return { ticks, at, error };
}

describe('the predictor', () => {
  it.each([2, 3, 4.5])(
    'notices a lane change of %f s by the time it has moved 0.4 m, and ends it in the target lane',
    (duration) => {
      const { ticks, at, error } = watch({ lane: 1, speed: 20, events: [changeLane(1, duration)] });
      expect(at(1).prediction.y.at(-1)).toBeCloseTo(-3.5, 2);
      const noticed = ticks.findIndex(({ truth }) => truth.y > -3.1) / 20;
      for (let time = noticed; time < 8; time += 0.05)
        expect(Math.abs(at(time).prediction.y.at(-1))).toBeLessThan(0.2);
      expect(error(noticed, 1)).toBeLessThan(0.3);
      expect(at(noticed).prediction.heading[2]).toBeGreaterThan(0.03);
    },
  );

  it('tells a change that starts on the line from one across two lanes', () => {
    const single = watch({ lane: 1, offset: 1.75, speed: 10, events: [changeLane(0, 2)] });
    expect(Math.max(...single.ticks.map(({ prediction }) => prediction.y.at(-1)))).toBeLessThan(0.2);
    const double = watch({ lane: 1, speed: 10, events: [changeLane(0, 4, 3)] });
    expect(double.at(1.7).prediction.y.at(-1)).toBeCloseTo(3.5, 1);
  });

  it('lets go of a lane change that is given up', () => {
    const { at } = watch({ lane: 1, speed: 20, events: [changeLane(1, 3), changeLane(2, 2, 1)] });
    expect(at(2.6).prediction.y.at(-1)).toBeCloseTo(-3.5, 0);
  });

  it('sees no lane change in noise', () => {
    const { ticks } = watch({ speed: 10 }, { seconds: 120, config: { sensor: NOISY } });
    const alarms = ticks.filter(({ prediction }) => Math.abs(prediction.y.at(-1)) > 1);
    expect(alarms.length / ticks.length).toBeLessThan(0.002);
  });

  it('carries braking forward to a stop, and not beyond', () => {
    const { at, error } = watch({ speed: 15, events: [changeSpeed(1, 0, 5)] });
    const { x } = at(1.3).prediction;
    // At constant speed the error would be 49 m.
    expect(error(1.3, 5)).toBeLessThan(3);
    expect(x.every((value, k) => k === 0 || value >= x[k - 1])).toBe(true);
  });

  it('follows a bend, and turns the covariance with it', () => {
    const road = { ...THREE_LANES, curve: { turn: 'left', radius: 100 } };
    const { at, error } = watch({ lane: 3, speed: 20 }, { road });
    const { varianceX, varianceY, covarianceXY, heading } = at(1).prediction;
    expect(error(1, 5)).toBeLessThan(0.05);
    expect(Math.atan2(2 * covarianceXY[20], varianceX[20] - varianceY[20]) / 2).toBeCloseTo(heading[20], 3);
  });

  it('makes up for a late sensor', () => {
    expect(watch({ speed: 30 }, { config: { sensor: { delay: 0.3 } } }).error(2, 1)).toBeLessThan(0.01);
  });

  it('picks up an actor at first sight, and forgets one that vanishes', () => {
    const { at, error } = watch(
      { speed: 20 },
      { alter: (actors, time) => (time >= 1 && time <= 3 ? actors : []) },
    );
    expect(at(0.95).prediction).toBeUndefined();
    expect(error(1, 3)).toBeLessThan(0.01);
    expect(error(3.2, 1)).toBeLessThan(0.01);
    expect(at(3.4).prediction).toBeUndefined();
  });

  it('bridges drop-outs', () => {
    const { ticks } = watch({ speed: 20 }, { seconds: 60, config: { sensor: { dropout: 0.6 } } });
    expect(ticks.slice(20).every(({ prediction }) => prediction)).toBe(true);
  });

  it('starts afresh after a teleport', () => {
    const alter = (actors, time) => actors.map((actor) => ({ ...actor, x: actor.x + (time >= 2 ? 50 : 0) }));
    const { prediction, truth } = watch({ speed: 10 }, { alter }).at(2);
    expect(prediction.x.at(-1)).toBeCloseTo(truth.x + 50 + 50, 2);
  });

  it("has the paper's Σ = 0.25·I in the fixed mode", () => {
    const { prediction } = watch({ speed: 20 }, { config: { prediction: { mode: 'fixed' } } }).at(1);
    expect(new Set([...prediction.varianceX, ...prediction.varianceY])).toEqual(new Set([0.25]));
    expect(new Set(prediction.covarianceXY)).toEqual(new Set([0]));
  });
});

describe('the sensor', () => {
  const actor = { id: 'a', x: 10, y: 0, heading: 0, vx: 5, vy: 0 };
  const sensorWith = (sensor, seed = 1) =>
    new Sensor(resolveSettings([labelled({ sensor }, 'test')]).sensor, seed);
  const reports = (sensor) =>
    Array.from({ length: 4000 }, (_, i) => sensor.observe(i / 20, { x: 0, y: 0 }, [actor]));
  const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

  it('has the noise, delay and drop-outs that were set', () => {
    const all = reports(sensorWith({ ...NOISY, dropout: 0.25 }));
    const seen = all.flatMap(({ actors }) => actors);
    expect(all[100].time).toBe(4.9);
    expect(seen.length / all.length).toBeCloseTo(0.75, 1);
    expect(rms(seen.map(({ x }) => x - 10)) / 0.2).toBeCloseTo(1, 1);
    expect(rms(seen.map(({ vy }) => vy)) / 0.3).toBeCloseTo(1, 1);
  });

  it('repeats with the same seed only', () => {
    expect(reports(sensorWith(NOISY, 5))).toEqual(reports(sensorWith(NOISY, 5)));
    expect(reports(sensorWith(NOISY, 5))[9]).not.toEqual(reports(sensorWith(NOISY, 6))[9]);
  });

  it('sees nothing beyond its range', () => {
    expect(reports(sensorWith({ range: 9 }))[0].actors).toEqual([]);
  });
});
