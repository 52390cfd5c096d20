import { describe, expect, it } from 'vitest';
import { Calibration, trafficOf, watchTraffic } from '../../bench/prediction-errors.js';
import {
  braking,
  LANE,
  move,
  NOISY,
  ROAD,
  SHAPES,
  watchScripted,
  weightOf,
} from '../../bench/scripted-moves.js';
import { labelled } from '../../src/input/located.js';
import { ReferenceLine } from '../../src/road/reference-line.js';
import { Lane, Road } from '../../src/road/road.js';
import { resolveSettings } from '../../src/settings/layers.js';
import { RECORDINGS, recordingRoot, scenarioOf } from '../scenario/commonroad/documents.js';
import { outsideData } from '../support/outside-data.js';

const settingsWith = (config) => resolveSettings([labelled(config, 'test')]);
const CLEAN = settingsWith({});
const THROUGH_NOISE = settingsWith({ sensor: NOISY });
const SHAPE_NAMES = Object.keys(SHAPES);
const car = (y, ahead = 0, speed = 20) => ({
  x: (time) => ahead + speed * time,
  y: typeof y === 'number' ? () => y : y,
});

/** The first actor's predictions, each with its true place as `at`. */
const watch = (scripts, seconds, settings = CLEAN, options = {}) =>
  watchScripted(scripts, seconds, settings, options).map(({ actors, predictions }) => ({
    ...predictions.find(({ id }) => id === '0'),
    at: actors[0],
  }));
const last = (...args) => watch(...args).at(-1);
const other = (prediction, intent) => prediction.alternatives.find((future) => future.intent === intent);
const intents = (run) =>
  run.map(({ intent }) => intent).filter((intent, i, all) => intent && intent !== all[i - 1]);
const speedAt = ({ x }, k) => (x[k + 1] - x[k]) / 0.25;

describe('a vehicle that keeps its lane', () => {
  it("might change briskly towards the ego, or brake as hard as the road's grip allows", () => {
    const prediction = last([car(0)], 2, settingsWith({ road: { friction: 0.5 } }));
    expect(prediction.intent).toBe('keep');
    expect(prediction.alternatives.map(({ intent }) => intent)).toEqual(['brake', 'change']);
    const [brake, change] = prediction.alternatives;
    expect([brake.weight, change.weight]).toEqual([expect.closeTo(0.01, 3), expect.closeTo(0.005, 3)]);
    expect(speedAt(brake, 0) - speedAt(brake, 4)).toBeCloseTo(0.7 * 0.5 * 9.81, 1);
    expect(change.y[16]).toBeCloseTo(LANE, 1);
  });

  it('is likelier to leave it behind a slow leader, and less so with the ego alongside', () => {
    const weight = (scripts, options) => other(last(scripts, 1, CLEAN, options), 'change').weight;
    expect(weight([car(0), car(0, 40, 10)])).toBeGreaterThan(3 * weight([car(0)]));
    expect(weight([car(0)], { ego: car(LANE) })).toBeLessThan(0.7 * weight([car(0)]));
  });

  it('is likelier to leave it where it ends', () => {
    const ending = new Lane({ stations: [60, 80], right: [-7, -3.5], left: [-3.5, -3.5] });
    const road = new Road(ROAD.line, [ending, ...ROAD.lanes.slice(1)]);
    expect(other(last([car(0)], 1, CLEAN, { road }), 'change').weight).toBeGreaterThan(0.03);
  });

  it('is likelier to brake once its leader does', () => {
    const leader = { x: (time) => 30 + braking(20, 1, 5)(time), y: () => 0 };
    expect(other(last([car(0), leader], 1.5), 'brake').weight).toBeGreaterThan(0.1);
  });

  it('follows a lane that moves across the reference line', () => {
    const lanes = [0, 1].map((i) => {
      const right = [-7 + i * LANE, 3 + i * LANE];
      return new Lane({ stations: [0, 200], right, left: right.map((offset) => offset + LANE) });
    });
    const run = watch([car((time) => time)], 3, CLEAN, { road: new Road(ROAD.line, lanes) });
    expect(intents(run)).toEqual(['keep']);
    expect(run.at(-1).y[20]).toBeCloseTo(8, 1);
  });

  it("is not swept sideways where the map's lanes fold away", () => {
    const folding = ROAD.lanes.map(
      ({ shape }) => new Lane({ stations: [60, 61], right: [shape.right[0], 7], left: [shape.left[0], 7] }),
    );
    expect(last([car(0)], 1, CLEAN, { road: new Road(ROAD.line, folding) }).y[20]).toBeCloseTo(0, 1);
  });

  it.each(SHAPE_NAMES)('may shift 0.5 m in 1 s, %s', (shape) => {
    const run = watch([car(move(shape, 1, 1, 0.5))], 3);
    expect(intents(run)).toEqual(['keep']);
    expect(Math.max(...run.map((each) => weightOf(each, ({ y }) => y[20] > 1.2)))).toBeLessThan(0.3);
  });

  it('may do so through noise too', () => {
    const runs = Array.from({ length: 40 }, (_, seed) =>
      watch([car(move(SHAPE_NAMES[seed % 5], 1, 1 + seed / 40, 0.45))], 3, THROUGH_NOISE, { seed }),
    );
    expect(runs.filter((run) => intents(run).includes('change')).length).toBeLessThanOrEqual(2);
  });
});

describe('a lane change', () => {
  it.each(
    SHAPE_NAMES.flatMap((shape) => [
      [shape, 1.5, 0.45],
      [shape, 4, 0.5],
      [shape, 10, 0.7],
    ]),
  )(
    'that is %s and takes %f s is likeliest within %f m, and is not taken for a crossing',
    (shape, duration, within) => {
      const run = watch([car(move(shape, 1, duration, LANE))], duration + 2);
      expect(intents(run)).toEqual(['keep', 'change', 'keep']);
      expect(run.findLast(({ at, intent }) => at.y < LANE / 2 && intent === 'keep').at.y).toBeLessThan(
        within,
      );
      expect(Math.max(...run.map(({ y }) => y[20]))).toBeLessThan(LANE + 0.5);
    },
  );

  it('might be carried on, given up or braked in, with weights in order that sum to 1', () => {
    const prediction = last([car(move('cubic', 1, 4, LANE))], 2.5);
    const weights = [prediction, ...prediction.alternatives].map(({ weight }) => weight);
    expect(weights).toEqual(weights.toSorted((a, b) => b - a));
    expect(weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(0.995, 2);
    expect(other(prediction, 'cross').y[20]).toBeCloseTo(2 * LANE, 0);
    expect(other(prediction, 'brake').y[20]).toBeGreaterThan(3);
    expect(weightOf(prediction, ({ intent, y }) => intent === 'return' && y[20] < 0.3)).toBeGreaterThan(0.02);
    expect(JSON.parse(JSON.stringify(prediction.alternatives))[0].x).toEqual(prediction.alternatives[0].x);
  });

  it.each([
    ['without noise', CLEAN, 2.3],
    ['through noise', THROUGH_NOISE, 3.2],
  ])('across two lanes is told from one, %s', (_, settings, within) => {
    const run = watch([car(move('cosine', 1, 4.5, 2 * LANE))], 4, settings);
    expect(run.find(({ intent }) => intent === 'cross').at.y).toBeLessThan(within);
  });

  it('that stops astride the line is expected to stay, or to go either way', () => {
    const prediction = last([car(move('cosine', 1, 2.5, LANE / 2))], 3.7);
    expect(prediction.y[20]).toBeCloseTo(LANE / 2, 1);
    expect(other(prediction, 'change').weight).toBeGreaterThan(0.1);
    expect(other(prediction, 'return').weight).toBeGreaterThan(0.1);
  });

  it('is known for one at first sight', () => {
    expect(last([car(move('cosine', -1.2, 3, LANE))], 0).intent).toBe('change');
  });
});

describe('speed', () => {
  it.each([
    [2, CLEAN, 0.2],
    [7, CLEAN, 0.1],
    [6, THROUGH_NOISE, 0.7],
  ])('that falls by %f m/s² is expected to go on falling', (decel, settings, after) => {
    const prediction = last([{ x: braking(35, 2, decel), y: () => 0 }], 2 + after, settings);
    expect((speedAt(prediction, 0) - speedAt(prediction, 12)) / 3 / decel).toBeGreaterThan(0.8);
  });

  const fidgeting = { x: (time) => 20 * time + Math.sin(6 * time) / 15, y: () => 0 };

  it('that fidgets is expected to stay, with more doubt', () => {
    const prediction = last([fidgeting], 3.4);
    expect(Math.abs(speedAt(prediction, 19) - 20)).toBeLessThan(0.7);
    expect(prediction.varianceX[20]).toBeGreaterThan(2 * last([car(0)], 3.4).varianceX[20]);
  });

  it('that fidgets tends to that of the car ahead, and not of one beside or behind', () => {
    expect(speedAt(last([fidgeting, car(0, 45, 15)], 3.4), 19)).toBeLessThan(17);
    expect(speedAt(last([fidgeting, car(LANE, 45, 15), car(0, -20, 15)], 3.4), 19)).toBeGreaterThan(19);
  });
});

it('expects a pedestrian who stands to cross perhaps, and one who walks to stop perhaps', () => {
  const walker = {
    kind: 'pedestrian',
    length: 0.5,
    width: 0.5,
    x: () => 0,
    y: (time) => 1.2 * Math.max(0, time - 1),
  };
  const run = watch([walker], 2);
  expect(run[10].alternatives.map(({ intent }) => intent)).toEqual(['cross']);
  expect(run[10].alternatives[0].y[12]).toBeGreaterThan(LANE);
  expect(run[40].y[20]).toBeCloseTo(7.2, 1);
  expect(other(run[40], 'brake').y[20]).toBeLessThan(1.7);
});

it("does not bend the course of a car on another street with the ego's road", () => {
  const line = ReferenceLine.fromSegments({ x: 0, y: 0, heading: 0 }, [{ length: 40, curvature: 1 / 25 }]);
  const prediction = last([car(-20, 0, 10)], 1, CLEAN, { road: Road.uniform(line, 1, LANE) });
  expect([prediction.x[20], prediction.y[20]]).toEqual([expect.closeTo(60, 2), expect.closeTo(-20, 2)]);
  expect(prediction.offset[20]).toBeCloseTo(line.project({ x: 60, y: -20 }).offset, 2);
});

it('gives alternatives to the ten nearest only, and to none that is out of reach', () => {
  const crowd = Array.from({ length: 14 }, (_, i) => car(0, 12 * i));
  const withAlternatives = (scripts) =>
    watchScripted(scripts, 0.2, CLEAN, { ego: car(LANE, -20) })
      .at(-1)
      .predictions.filter(({ alternatives }) => alternatives.length > 0)
      .map(({ id }) => Number(id));
  expect(withAlternatives(crowd)).toEqual([0, 1, 2, 3, 4, 5]);
  expect(withAlternatives(crowd.flatMap((each) => [each, { ...each, y: () => 2 * LANE }]))).toHaveLength(10);
});

for (const [label, settings] of [
  ['without', CLEAN],
  ['with', THROUGH_NOISE],
])
  outsideData.it(
    `beats constant velocity on recordings ${label} noise, with 90 to 99% inside the 95% ellipse`,
    () => {
      const calibration = new Calibration();
      for (const name of RECORDINGS)
        calibration.add(watchTraffic(trafficOf(scenarioOf(recordingRoot(name))), settings), settings.sensor);
      expect(calibration.rows().map(({ ahead }) => ahead)).toEqual([1, 3, 5]);
      for (const { error, plainError, filteredError, inside } of calibration.rows()) {
        expect(error).toBeLessThan(Math.min(plainError, filteredError));
        expect(inside).toBeGreaterThanOrEqual(0.9);
        expect(inside).toBeLessThanOrEqual(0.99);
      }
    },
  );
