import { describe, expect, it } from 'vitest';
import {
  act,
  at,
  body,
  build,
  event,
  lane,
  laneChange,
  laneOffset,
  link,
  onState,
  play,
  position,
  road,
  speed,
  story,
  tag,
  teleport,
} from './writing.js';

const near = (value, digits = 6) => expect.closeTo(value, digits);
const SHAPES = ['linear', 'cubic', 'sinusoidal'];
const performing = (maxAcceleration, maxDeceleration) =>
  body('Vehicle', tag('Performance', { maxSpeed: 70, maxAcceleration, maxDeceleration }));
const bodies = { Ego: performing(10, 10), Car: performing(10, 10) };
const carAt = (value) => ({ Car: [teleport(lane(-1, 150)), speed(value)] });

describe('a change of speed in no time or distance', () => {
  const instants = SHAPES.flatMap((shape) => ['time', 'distance'].map((dimension) => [shape, dimension, 0]));
  it.each(instants)('is a step, though it is called %s in %s', (...how) => {
    const init = {
      Ego: [teleport(lane(-2, 20)), speed(30, how)],
      Car: [teleport(lane(-1, 80)), speed(20, how)],
    };
    const { scenario, car } = play({ init, bodies, events: event('e', speed(5, how), at(1)) }, 2);
    expect([scenario.ego.speed, car(0).speed, car(1.05).speed]).toEqual([30, 20, 5]);
  });

  it('warns of a rate of 0 in Init, which is no step', () => {
    const init = { Car: [teleport(lane(-1, 80)), speed(20, ['linear', 'rate', 0])] };
    expect(build({ init }).warnings).toEqual([expect.stringMatching(/rate of 0 .*test.xosc:\d+/)]);
  });
});

describe('reversing', () => {
  it.each(SHAPES)('takes the whole distance of a %s change through zero', (shape) => {
    const events = event('e', speed(-3, [shape, 'distance', 20]));
    const { frames } = play({ init: carAt(6), bodies, events }, 12);
    const changing = frames.slice(1).filter(([{ vx }]) => vx > -3);
    expect(changing.reduce((sum, [{ vx }]) => sum + Math.abs(vx) * 0.05, 0)).toBeCloseTo(20, 0);
  });

  it('esmini 384: is where esmini has it after a reversal by distance', () => {
    const init = { Car: [teleport(lane(-1, 100)), speed(5.556)] };
    const events = event('e', speed(-5.556, ['linear', 'distance', 20]), at(1));
    expect(play({ init, bodies, events }, 15).car(15).x).toBeCloseTo(67.5, 1);
  });

  it('gathers speed backwards no faster than it can', () => {
    const events = event('e', speed(-4, ['linear', 'time', 0.1]));
    const { car } = play({ init: carAt(6), bodies: { Car: performing(2, 10) }, events });
    expect(car(4).speed).toBeCloseTo(-2);
  });

  it.each([
    [-2, 'delta', -1, -3],
    [-2, 'factor', 2, -4],
    [2, 'factor', -1, -2],
    [0, 'delta', -1, 0],
  ])('beside one at %d m/s, takes a %s of %d as %d', (other, speedTargetValueType, value, expected) => {
    const init = { Lead: [teleport(lane(-3, 300)), speed(other)] };
    const target = { entityRef: 'Lead', value, speedTargetValueType, continuous: false };
    expect(play({ init, events: event('e', speed(target)) }, 1).car(1).speed).toBeCloseTo(expected);
  });

  it.each([
    ['a lane change by time', laneChange(-2, ['sinusoidal', 'time', 4]), -6],
    ['a lane change by distance', laneChange(-2, ['cubic', 'distance', 20]), -6],
    ['a lane offset', laneOffset(-1, 'sinusoidal', 0.3), -3],
  ])('leads with its tail through %s', (_, action, y) => {
    const { car } = play({ init: carAt(-5), events: event('e', action) });
    expect(car(2).heading).toBeGreaterThan(0.05);
    expect(car(6)).toMatchObject({ x: near(120.3, 0), y: near(y), speed: near(-5) });
  });

  const limits = tag('DynamicConstraints', { maxAcceleration: 2, maxDeceleration: 4, maxSpeed: 20 });
  const keeping = (constraints) => {
    const spacing = { entityRef: 'Lead', distance: 20, freespace: false, continuous: true };
    return event('e', act('LongitudinalAction', tag('LongitudinalDistanceAction', spacing, constraints)));
  };

  it.each([[[]], [[limits]]])('keeps its distance from one that backs towards it', (constraints) => {
    const init = { ...carAt(0), Lead: [teleport(lane(-1, 170)), speed(-3)] };
    const { car } = play({ init, events: keeping(constraints) }, 15);
    expect(car(15)).toMatchObject({ x: near(105, 1), speed: near(-3, 1) });
  });

  it('brakes out of reverse within its limits, to follow one that drives off', () => {
    const init = { ...carAt(-6), Lead: [teleport(lane(-1, 170)), speed(5)] };
    expect(play({ init, events: keeping(limits) }, 1).car(1).speed).toBeCloseTo(-2);
  });
});

describe('the running state of what ends as it starts', () => {
  const watcher = (edge, type, name) =>
    story('Car', event('seen', speed(0), onState(name, 'runningState', { edge }, type)));
  const watched = {
    'scenario_runner 1067: an event of the ego': story('Ego', event('e', laneChange(-3), at(2))),
    'a step': story('Car', event('e', speed(12), at(2)), { name: 'other' }),
  };

  it.each(Object.entries(watched))('%s is seen once, from before it in the file or after', (_, other) => {
    const timeOf = (...stories) => play({ stories }, 3).firedAt('seen');
    expect(timeOf(other, watcher('none', 'event', 'e'))).toBe(2);
    expect(timeOf(watcher('rising', 'action', 'e0'), other)).toBe(2.05);
    expect(timeOf(other, watcher('falling', 'event', 'e'))).toBe(2.05);
  });
});

describe('a move across the lane by a car that stands', () => {
  const offset = laneOffset(-1.5, 'sinusoidal', 0.3);

  it('esmini 180: is reported as not carried out', () => {
    const { director } = play({ init: carAt(0), events: event('e', offset, at(1)) });
    expect(director.events).toMatchObject([{ firedAt: null, name: expect.stringContaining('stood still') }]);
  });

  it.each([[offset], [laneChange(-2)]])('stays so if it is stopped before the car drives off', (action) => {
    const stories = [
      story('Car', event('e', action, at(1)), { stop: at(3) }),
      story('Car', event('off', speed(5), at(4)), { name: 'later' }),
    ];
    expect(play({ init: carAt(0), stories }).firedAt('e')).toBeNull();
  });

  it('counts once the car drives off, or if it is a step', () => {
    const events = [event('e', offset, at(1)), event('off', speed(5), at(4))];
    expect(play({ init: carAt(0), events }).firedAt('e')).toBe(1);
    const step = event('e', laneOffset(-1.5, 'step', 1, true), at(1));
    expect(play({ init: carAt(0), events: step }).firedAt('e')).toBe(1);
  });
});

describe('waypoints in a junction', () => {
  const connecting = (id, to, more) =>
    road({
      id,
      x: 100,
      lanes: 1,
      junction: 9,
      links: [link('predecessor', 1, 'end'), link('successor', to, 'start')],
      ...more,
    }).replace('<lane id="-1" type="driving">', '$&<link><predecessor id="-1"/><successor id="-1"/></link>');
  const connection = (id) =>
    tag(
      'connection',
      { id, incomingRoad: 1, connectingRoad: id, contactPoint: 'start' },
      tag('laneLink', { from: -1, to: -1 }),
    );
  const roads = [
    road({ length: 100, lanes: 1, links: [link('successor', 9, undefined, 'junction')] }),
    connecting(11, 2, { length: 40 }),
    connecting(12, 3, { length: 10 * Math.PI, shape: '<arc curvature="-0.05"/>' }),
    road({ id: 2, x: 140, lanes: 1 }),
    road({ id: 3, x: 120, y: -20, hdg: -Math.PI / 2, lanes: 1 }),
    tag('junction', { id: 9 }, connection(11), connection(12)),
  ];
  const points = [
    [60, -1.75],
    [102.73, -1.95],
    [107.11, -3.19],
    [113.09, -7.29],
    [117.01, -13.39],
    [118.25, -60],
  ];
  const waypoints = points.map(([x, y]) => tag('Waypoint', {}, position('World', { x, y })));
  const route = act('RoutingAction/AssignRouteAction', tag('Route', { name: 'r', closed: false }, waypoints));

  it('esmini 501: traffic and the ego take the turn on which they lie', () => {
    const init = {
      Ego: [teleport(lane(-1, 5)), speed(5), route],
      Car: [teleport(lane(-1, 60)), speed(10), route],
    };
    const { car, scenario } = play({ roads, init });
    expect(car(10)).toMatchObject({ x: near(118), heading: near(-Math.PI / 2) });
    expect(scenario.road.line.poseAt(scenario.ego.s + 150).heading).toBeCloseTo(-Math.PI / 2, 1);
  });

  const within = teleport(position('World', { x: 101, y: -1.8, h: 0 }));
  const onward = act('RoutingAction/AssignRouteAction', tag('Route', { name: 'r' }, waypoints.slice(1)));

  it('traffic that starts at a point where the ways have not yet parted takes the turn', () => {
    const init = { Ego: [teleport(lane(-1, 5))], Car: [within, speed(10), onward] };
    expect(play({ roads, init }).car(10).heading).toBeCloseTo(-Math.PI / 2);
  });

  it('so does the ego', () => {
    const { road, ego } = build({ roads, init: { Ego: [within, speed(5), onward], Car: undefined } });
    expect(road.line.poseAt(ego.s + 50).heading).toBeCloseTo(-Math.PI / 2, 1);
  });
});

it.each([
  [-2.5, -3.5],
  [2.5, -8.5],
])("takes the side of a lateral distance of %d from its sign, in CARLA's dialect", (distance, y) => {
  const spacing = { entityRef: 'Ego', distance, freespace: false, continuous: false };
  const events = event('e', act('LateralAction', tag('LateralDistanceAction', spacing)));
  expect(play({ events, description: 'CARLA:test' }, 1).car(1).y).toBeCloseTo(y);
});

describe('a lane offset that reaches into the next lane', () => {
  it.each([true, false])('leaves the car its own lane to come back to (continuous: %s)', (continuous) => {
    const events = [
      event('out', laneOffset(-3.5, 'cubic', 3, continuous), at(0.5)),
      event('back', laneOffset(0, 'sinusoidal', 2, true), at(5)),
    ];
    const { car } = play({ init: carAt(10), events });
    expect([car(4.5).y, car(9).y]).toEqual([near(car(0).y - 3.5), near(car(0).y)]);
  });
});

describe('a continuous target that is relative to its own actor', () => {
  it('is an offset from where it was', () => {
    const events = event('it', laneOffset({ entityRef: 'Car', value: -1 }, 'linear', 1, true));
    expect(play({ events }).car(10).y).toBeCloseTo(-3);
  });

  it('is a change from the speed that it had', () => {
    const faster = { entityRef: 'Car', value: 2, speedTargetValueType: 'delta', continuous: true };
    expect(play({ events: event('it', speed(faster)) }).car(10).speed).toBeCloseTo(12);
  });
});
