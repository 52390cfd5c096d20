import { describe, expect, it } from 'vitest';
import { labelled } from '../../src/input/located.js';
import { Predictor } from '../../src/prediction/predictor.js';
import { ReferenceLine } from '../../src/road/reference-line.js';
import { Road } from '../../src/road/road.js';
import { buildScenario } from '../../src/scenario/native/build.js';
import { resolveSettings } from '../../src/settings/layers.js';
import { CROSSROADS, poseOnWay } from '../road/crossroads.js';
import { scratchTree } from '../support/xosc.js';

const CAR = { id: 'car', kind: 'vehicle', length: 4.5, width: 1.8 };
const moving = (pose, speed) => ({
  ...CAR,
  ...pose,
  vx: speed * Math.cos(pose.heading),
  vy: speed * Math.sin(pose.heading),
});
const horizonAt = (startTime) => ({ startTime, dt: 0.25, steps: 20 });

/** After watching for 1.5 s up to time zero, from the west on the way straight across. */
function futuresOf(stateAt) {
  const source = {
    duration: 20,
    road: { file: scratchTree({ 'x.xodr': CROSSROADS })('x.xodr') },
    ego: { start: poseOnWay('west', 'straight', -45), speed: 10 },
  };
  const { road, laneGraph, ego } = buildScenario(labelled(source, 'test'));
  const predictor = new Predictor(road, resolveSettings([]), laneGraph);
  let prediction = null;
  for (let tick = -30; tick <= 0; tick++) {
    const time = tick / 20;
    [prediction] = predictor.predict(
      { time, actors: [stateAt(time)] },
      { time, ego: moving(ego, 10) },
      0,
      horizonAt(time),
    );
  }
  return [prediction, ...prediction.alternatives];
}

const driving =
  (from, turn, distance, speed, accel = 0) =>
  (t) =>
    moving(poseOnWay(from, turn, distance + speed * t + (accel * t * t) / 2), speed + accel * t);

/** The weight of the futures that end on a way, past its fork. */
function weightOn(futures, from, turn) {
  const way = Array.from({ length: 400 }, (_, i) => poseOnWay(from, turn, 8 + i / 4));
  return futures
    .filter(({ x, y }) => way.some((pose) => Math.hypot(pose.x - x[20], pose.y - y[20]) < 0.5))
    .reduce((sum, { weight }) => sum + weight, 0);
}

describe('a vehicle at a junction', () => {
  it.each(['south', 'east', 'west'])('that comes from the %s gets a future for each way on', (from) => {
    const futures = futuresOf(driving(from, 'straight', -12, 6));
    expect(weightOn(futures.slice(0, 1), from, 'straight')).toBeGreaterThan(0.55);
    expect(weightOn(futures, from, 'left')).toBeCloseTo(0.19, 1);
    expect(weightOn(futures, from, 'right')).toBeCloseTo(0.19, 1);
    expect(futures.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(0.997, 2);
  });

  it('is unlikely to turn if it is too fast to, and likelier if it slows', () => {
    expect(weightOn(futuresOf(driving('south', 'straight', -10, 14)), 'south', 'straight')).toBeGreaterThan(
      0.95,
    );
    expect(weightOn(futuresOf(driving('south', 'left', -6, 7.5, -1)), 'south', 'left')).toBeGreaterThan(0.25);
  });

  it.each([
    ['east', 'left'],
    ['south', 'right'],
    ['west', 'left'],
  ])('from the %s that has begun to turn %s is followed round', (from, turn) => {
    const [{ x, y, heading, weight }] = futuresOf(driving(from, turn, 6, 5));
    const truth = poseOnWay(from, turn, 6 + 5 * 3);
    expect(weight).toBeGreaterThan(0.9);
    expect(Math.hypot(x[12] - truth.x, y[12] - truth.y)).toBeLessThan(1);
    expect(Math.cos(heading[12] - truth.heading)).toBeGreaterThan(0.999);
  });

  it('slows for the bend of its way', () => {
    const futures = futuresOf(driving('south', 'straight', -20, 10));
    const { x, y } = futures.find((future) => weightOn([future], 'south', 'right') > 0);
    const slowest = Math.min(...x.slice(1).map((_, k) => 4 * Math.hypot(x[k + 1] - x[k], y[k + 1] - y[k])));
    expect(slowest).toBeCloseTo(Math.sqrt(4 * 8.25), 0);
  });

  it('goes straight on if it heads across the lanes', () => {
    const [{ x, y }] = futuresOf((t) =>
      moving({ x: 1.75 - 3 * t, y: -30 + 4 * t, heading: Math.atan2(4, -3) }, 5),
    );
    expect([x[8], y[8]]).toEqual([expect.closeTo(-4.25, 1), expect.closeTo(-22, 1)]);
  });
});

it('finds an actor on the far side of a block once the ego has come round to it', () => {
  const segments = [100, 20 * Math.PI, 100].map((length, i) => ({ length, curvature: i === 1 ? 1 / 20 : 0 }));
  const road = Road.uniform(ReferenceLine.fromSegments({ x: 0, y: 0, heading: 0 }, segments), 1, 3.5);
  const predictor = new Predictor(road, resolveSettings([]));
  const actors = [moving(road.line.poseAt(230), 0)];
  const seen = [0, 60, 120, 180].map((s, time) =>
    predictor.predict({ time, actors }, { time, ego: moving(road.line.poseAt(s), 0) }, s, horizonAt(time)),
  );
  expect(seen[3][0].s[0]).toBeCloseTo(230, 1);
});
