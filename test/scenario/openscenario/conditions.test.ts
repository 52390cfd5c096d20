import { describe, expect, it } from 'vitest';
import {
  at,
  byEntity,
  byValue,
  event,
  globally,
  lane,
  laneChange,
  link,
  MARK,
  play,
  road,
  speed,
  story,
  tag,
  teleport,
} from './writing.js';

const firing = (when, { others = [], ...spec } = {}) =>
  play({ ...spec, events: [...others, event('it', MARK, when)] }).firedAt('it');
const test = (name, attributes, ...children) => tag(`${name}Condition`, attributes, ...children);
const toCar = { entityRef: 'Car', freespace: false, rule: 'lessOrEqual' };
const along = { ...toCar, relativeDistanceType: 'longitudinal' };
const inFront = { init: { Car: [teleport(lane(-2, 150)), speed(10)] } };
const braking = { others: [event('brake', speed(0, ['linear', 'rate', 5]), at(1))] };

describe('conditions on entities', () => {
  // The ego closes from 50 m at 10 m/s, one 4 m lane to the right. Boxes are 4 by 2 m.
  it.each([
    ['RelativeDistance', { ...along, value: 20 }, 3],
    ['RelativeDistance', { ...along, value: 20, coordinateSystem: 'road', freespace: true }, 2.6],
    ['RelativeDistance', { ...toCar, value: 5, relativeDistanceType: 'cartesianDistance' }, 4.7],
    [
      'RelativeDistance',
      { ...toCar, value: 2.5, relativeDistanceType: 'euclidianDistance', freespace: true },
      4.45,
    ],
    ['RelativeDistance', { ...toCar, value: 3, relativeDistanceType: 'lateral' }, null],
    ['RelativeDistance', { ...toCar, value: 2, relativeDistanceType: 'lateral', freespace: true }, 0],
    ['TimeHeadway', { ...along, value: 1 }, 3],
    ['TimeHeadway', { ...toCar, value: 1, alongRoute: true, freespace: true }, 2.6],
    ['TimeHeadway', { ...along, value: 2.6, rule: 'greaterThan' }, null],
    ['RelativeSpeed', { entityRef: 'Car', value: 10, rule: 'equalTo' }, 0],
    ['RelativeSpeed', { entityRef: 'Car', value: 0, rule: 'notEqualTo', direction: 'lateral' }, null],
    ['TraveledDistance', { value: 50 }, 2.5],
  ])('%s %j holds from %d s', (name, attributes, time) => {
    expect(firing(byEntity('Ego', test(name, attributes)))).toBe(time);
  });

  it('measures to a position', () => {
    const reach = { value: 10, freespace: true, rule: 'lessOrEqual' };
    expect(firing(byEntity('Ego', test('Distance', reach, lane(-2, 153.5))))).toBe(2);
    expect(firing(byEntity('Ego', test('ReachPosition', { tolerance: 5 }, lane(-1, 163))))).toBe(3);
  });

  it('times a collision with an entity or a position, but only while closing', () => {
    const within = (target, spec?) =>
      firing(
        byEntity(
          'Ego',
          test(
            'TimeToCollision',
            { value: 2, freespace: true, rule: 'lessOrEqual' },
            tag('TimeToCollisionConditionTarget', {}, target),
          ),
        ),
        spec,
      );
    const car = tag('EntityRef', { entityRef: 'Car' });
    expect(within(car, inFront)).toBe(2.6);
    expect(within(lane(-2, 203.5))).toBe(3);
    expect(within(car, { init: { Car: [teleport(lane(-2, 110)), speed(21)] } })).toBeNull();
  });

  it.each([
    ['entity', 206 * Math.sin(0.5)],
    ['road', 100],
    ['lane', 103],
  ])('measures round a bend in the %s system', (coordinateSystem, distance) => {
    const spec = {
      roads: [road({ shape: '<arc curvature="0.005"/>' })],
      init: { Car: [teleport(lane(-2, 300))], Lead: [teleport(lane(-2, 400))] },
    };
    const under = (value) =>
      firing(
        byEntity('Car', test('RelativeDistance', { ...along, entityRef: 'Lead', coordinateSystem, value })),
        spec,
      );
    expect([under(distance - 0.01), under(distance + 0.01)]).toEqual([null, 0]);
  });

  it('measures along the road into the next one', () => {
    const roads = [
      road({ length: 120, links: [link('successor', 2, 'start')] }),
      road({
        id: 2,
        x: 120,
        shape: '<arc curvature="0.01"/>',
        length: 200,
        links: [link('predecessor', 1, 'end')],
      }),
    ];
    const spec = { roads, init: { Car: [teleport(lane(-1, 150, { roadId: 2 }))] } };
    const when = byEntity(
      'Ego',
      test('RelativeDistance', { ...along, coordinateSystem: 'road', value: 160.5 }),
    );
    expect(play({ ...spec, events: event('it', speed(0), when) }).firedAt('it')).toBe(0.5);
  });

  it.each([
    ['Speed', { value: 5, rule: 'lessOrEqual' }, 2],
    ['Acceleration', { value: -4, rule: 'lessThan' }, 1.05],
    ['StandStill', { duration: 1.5 }, 4.5],
  ])('%s %j holds for a braking car from %d s', (name, attributes, time) => {
    expect(firing(byEntity('Car', test(name, attributes)), braking)).toBe(time);
  });

  it('sees a collision with an entity or a type', () => {
    const hits = (target, spec?) => firing(byEntity('Ego', test('Collision', {}, target)), spec);
    expect(hits(tag('EntityRef', { entityRef: 'Car' }), inFront)).toBe(4.6);
    expect(hits(tag('ByType', { type: 'vehicle' }), inFront)).toBe(4.6);
    expect(hits(tag('ByType', { type: 'pedestrian' }), inFront)).toBeNull();
    expect(hits(tag('EntityRef', { entityRef: 'Car' }))).toBeNull();
  });

  it('sees the end of the road', () => {
    const init = { Car: [teleport(lane(-1, 980.2)), speed(10)] };
    expect(firing(byEntity('Car', test('EndOfRoad', { duration: 1 })), { init })).toBe(3);
    const ending = { init: { Ego: [teleport(lane(-2, 951.7)), speed(20)] } };
    expect(firing(byEntity('Ego', test('EndOfRoad', { duration: 0 })), ending)).toBe(2);
  });

  it.each([
    ['a teleport', teleport(lane(-1, 300)), null],
    ['a step into the next lane', laneChange(-2, ['step', 'time', 0]), 4],
  ])('knows whether %s has left the end of the road', (_, move, time) => {
    const spec = {
      init: { Car: [teleport(lane(-1, 980.2)), speed(10)] },
      others: [event('move', move, at(3))],
    };
    expect(firing(byEntity('Car', test('EndOfRoad', { duration: 2 })), spec)).toBe(time);
  });

  it('waits for a lane to be clear, which a lane that is not there never is', () => {
    const clear = (lanes) =>
      firing(
        byEntity(
          'Car',
          test(
            'RelativeClearance',
            { distanceForward: 10.2, distanceBackward: 60, freeSpace: false, oppositeLanes: false },
            tag('RelativeLaneRange', { from: lanes, to: lanes }),
          ),
        ),
      );
    expect([clear(-1), clear(-2), clear(1)]).toEqual([6.05, 0, null]);
  });

  it('needs any or all of the triggering entities', () => {
    const travelled = (rule) =>
      firing(byEntity(['Ego', 'Car'], test('TraveledDistance', { value: 40 }), undefined, rule));
    expect([travelled('any'), travelled('all')]).toEqual([2, 4]);
  });

  it('sees the real ego, not the one that Init describes', () => {
    const when = byEntity('Ego', test('Speed', { value: 15, rule: 'lessThan' }));
    const { director, egoAt, firedAt } = play(
      { events: event('it', laneChange({ entityRef: 'Ego', value: 0 }), when) },
      1,
    );
    for (let tick = 0; tick < 60; tick++) director.advance({ ...egoAt(1), y: -10, vx: 14 }, 0.05);
    expect(firedAt('it')).toBe(1);
    expect(director.actors[0].y).toBeCloseTo(-10);
  });
});

describe('conditions on values', () => {
  it.each([
    ['greaterThan', 2, 2.05],
    ['greaterOrEqual', 2, 2],
    ['equalTo', 2.02, 2.05],
    ['lessThan', 2, 0],
  ])('time %s %d holds from %d s', (rule, value, time) => {
    expect(firing(byValue('SimulationTime', { rule, value }))).toBe(time);
  });

  it.each(['Parameter', 'Variable'])('sets, adds to, multiplies and tests a %s', (kind) => {
    const lower = kind.toLowerCase();
    const named = { [`${lower}Ref`]: 'n' };
    const head = tag(
      `${kind}Declarations`,
      {},
      tag(`${kind}Declaration`, { name: 'n', [`${lower}Type`]: 'double', value: 0 }),
    );
    const change = (content) => globally(`${kind}Action`, named, content);
    const modify = (rule, value) =>
      change(`<ModifyAction><Rule>${tag(rule, { value })}</Rule></ModifyAction>`);
    const changes = [
      change(tag('SetAction', { value: 2 })),
      modify('AddValue', 3),
      modify('MultiplyByValue', 4),
    ];
    const stories = [
      story(
        '',
        changes.map((action, i) => event(`e${i}`, action, at(i + 1))),
        { name: 'sums' },
      ),
    ];
    expect(firing(byValue(kind, { ...named, rule: 'equalTo', value: 20 }), { head, stories })).toBe(3.05);
  });
});
