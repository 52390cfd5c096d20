import { describe, expect, it } from 'vitest';
import {
  act,
  at,
  build,
  byEntity,
  event,
  lane,
  play,
  position,
  speed,
  TICK,
  tag,
  teleport,
} from './writing.js';

const near = (value, digits = 3) => expect.closeTo(value, digits);
const target = (name, s) => tag(name, {}, tag('LanePosition', { roadId: 1, laneId: -1, s }));
const absolute = (value, ...steady) => tag('AbsoluteSpeed', { value }, steady);

/** The ego reaches s = 300 at 10 s. */
const synchronize = (s, final?, attributes = {}) =>
  tag(
    'PrivateAction',
    {},
    tag(
      'SynchronizeAction',
      { masterEntityRef: 'Ego', ...attributes },
      target('TargetPositionMaster', 300),
      target('TargetPosition', s),
      final ? tag('FinalSpeed', {}, final) : [],
    ),
  );
const doing = (action, more = {}) => play({ events: event('it', action, at(0)), ...more }, 12);

describe('synchronizing', () => {
  // Car starts at s = 150 and 10 m/s.
  it.each([
    ['one acceleration', 300, undefined, 15, 20],
    ['a ramp', 300, absolute(20), 15, 20],
    ['a rush', 300, absolute(10), 20, 10],
    ['lingering', 220, absolute(10), 4, 10],
    ['a stop and a wait', 180, absolute(10), 0, 10],
    ['a hard stop', 170, absolute(5), 0.45, 5],
    [
      'a difference',
      250,
      tag('RelativeSpeedToMaster', { value: -10, speedTargetValueType: 'delta' }),
      10,
      10,
    ],
    ['a factor', 250, tag('RelativeSpeedToMaster', { value: 0.5, speedTargetValueType: 'factor' }), 10, 10],
  ])('arrives on time by %s', (_, s, final, halfway, last) => {
    const { car } = doing(synchronize(s, final));
    expect(Math.abs(car(10).x - s)).toBeLessThan(0.1);
    expect(Math.abs(car(5).speed - halfway)).toBeLessThan(0.3);
    expect(Math.abs(car(11).speed - last)).toBeLessThan(0.3);
  });

  it.each([tag('TargetDistanceSteadyState', { distance: 24 }), tag('TargetTimeSteadyState', { time: 3 })])(
    'is at its final speed throughout %s',
    (steady) => {
      const { car } = doing(synchronize(260, absolute(8, steady)));
      expect(car(6.5).speed).toBeGreaterThan(8.5);
      for (const time of [7 + TICK, 8, 10])
        expect(car(time)).toMatchObject({ speed: near(8), x: near(180 + 8 * time, 1) });
    },
  );

  it('aims at the edges of the tolerances', () => {
    const { car } = doing(synchronize(260, absolute(8), { targetTolerance: 5, targetToleranceMaster: 40 }));
    expect(car(8)).toMatchObject({ x: near(255, 1), speed: near(8) });
  });

  it('waits for a master that stands', () => {
    const { car } = doing(synchronize(300), { init: { Ego: [teleport(lane(-2, 100)), speed(0)] } });
    expect(car(5)).toMatchObject({ x: near(150), speed: 0 });
  });

  it('shares no state with a fork', () => {
    const { director, egoAt, car } = play({ events: event('it', synchronize(300, absolute(10)), at(0)) }, 2);
    const ends = [director.fork(), director].map((each) => {
      for (let tick = 40; tick < 180; tick++) each.advance(egoAt(tick * TICK), TICK);
      return each.actors[0].x;
    });
    expect(ends[0]).toBeGreaterThan(car(2).x);
    expect(ends[1]).toBe(ends[0]);
  });

  it.each([
    [synchronize(300, undefined, { masterEntityRef: 'Eg' }), /xosc:\d+: .*masterEntityRef is "Eg"/],
    [synchronize(300, absolute(-1)), /value is -1; it cannot be negative/],
    [synchronize(300, undefined, { masterEntityRef: 'Car' }), /Car as its own master/],
  ])('refuses bad input %#', (action, message) => {
    expect(() => build({ init: { Car: [teleport(lane(-1, 150)), action] } })).toThrow(message);
  });
});

describe('speed profiles', () => {
  const profile = (entries, attributes = {}, limits = '') =>
    act(
      'LongitudinalAction',
      tag(
        'SpeedProfileAction',
        { followingMode: 'position', ...attributes },
        limits,
        entries.map(([speed, time]) => tag('SpeedProfileEntry', { speed, time })),
      ),
    );
  const LIMITS = tag('DynamicConstraints', { maxAcceleration: 2, maxDeceleration: 4 });

  it.each([
    [
      'times from the entry before',
      profile([
        [14, 2],
        [6, 4],
      ]),
      [12, 14, 10, 6],
    ],
    [
      'a first entry at time 0',
      profile([
        [0, 0],
        [4, 4],
      ]),
      [1, 2, 4, 4],
    ],
    ['its limits', profile([[18], [6, 1]], {}, LIMITS), [12, 14, 18, 6]],
    ['speeds relative to an entity', profile([[-2, 4]], { entityRef: 'Ego' }), [12, 14, 18, 18]],
  ])('keeps to %s', (_, action, speeds) => {
    const { car } = doing(action);
    expect([1, 2, 4, 8].map((time) => car(time).speed)).toEqual(speeds.map((value) => near(value)));
  });
});

describe('angle and off-road conditions', () => {
  const firing = (test, h) =>
    play({
      init: { Car: [teleport(lane(-1, 150)), speed(10)] },
      events: [
        event('turn', teleport(position('World', { x: 200, y: 2.2, h })), at(1)),
        event('seen', speed(10), byEntity('Car', test)),
      ],
    }).firedAt('seen');
  const heading = { angleType: 'heading', angleTolerance: 0.01 };

  it.each([
    [tag('AngleCondition', { ...heading, angle: 1 }), 1],
    [tag('AngleCondition', { ...heading, angle: 1 + 2 * Math.PI, coordinateSystem: 'road' }), 1],
    [tag('AngleCondition', { ...heading, angle: 1 - Math.PI, coordinateSystem: 'lane' }), 1],
    [tag('RelativeAngleCondition', { ...heading, angle: 1, entityRef: 'Ego' }), 1],
    // 9.8 m to the edge, at 10 sin 1 m/s.
    [tag('OffroadCondition', { duration: 2 }), 4.2],
  ])('meets %s', (test, time) => {
    expect(Math.abs(firing(test, 1) - time)).toBeLessThan(1.5 * TICK);
  });

  it('misses an angle outside the tolerance', () => {
    expect(firing(tag('AngleCondition', { ...heading, angle: 1 }), 1.02)).toBeNull();
  });
});
