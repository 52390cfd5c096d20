import { describe, expect, it } from 'vitest';
import {
  act,
  at,
  body,
  build,
  byEntity,
  event,
  FORK,
  globally,
  lane,
  laneChange,
  laneOffset,
  link,
  MARK,
  onState,
  play,
  position,
  road,
  speed,
  story,
  TICK,
  tag,
  teleport,
} from './writing.js';

const SHAPES = [
  ['linear', (u) => u, 1],
  ['cubic', (u) => 3 * u ** 2 - 2 * u ** 3, 1.5],
  ['sinusoidal', (u) => Math.sin((Math.PI * u) / 2) ** 2, Math.PI / 2],
];
const near = (value, digits = 6) => expect.closeTo(value, digits);
/** Car does `action` at 1 s; `firedAt('next')` is when that ended. */
const doing = (action, spec = {}, seconds = 10) =>
  play({ events: [event('it', action, at(1)), event('next', MARK, onState('it'))], ...spec }, seconds);

describe.each(SHAPES)('the %s shape', (shape, curve, peak) => {
  it.each([
    ['time', 4],
    ['distance', 56],
    ['rate', 2 * peak],
    ['rate', -2 * peak],
  ])('goes from 10 to 18 m/s in 4 s by a %s of %d', (dimension, value) => {
    const { car, firedAt } = doing(speed(18, [shape, dimension, value]));
    for (const time of [0, 1, 2, 3, 4]) expect(car(1 + time).speed).toBeCloseTo(10 + 8 * curve(time / 4), 9);
    // Each step is driven at its final speed, which is half a step early.
    expect(car(5).x - car(1).x).toBeCloseTo(56 + (8 * TICK) / 2, 6);
    expect(firedAt('next')).toBe(5);
  });

  it.each([
    ['time', 4],
    ['rate', peak],
  ])('changes lane in 4 s by a %s of %d, with its speed along the path', (dimension, value) => {
    const { car, firedAt } = doing(laneChange(-2, [shape, dimension, value]));
    for (const time of [0, 1, 2, 3, 4]) expect(car(1 + time).y).toBeCloseTo(-2 - 4 * curve(time / 4), 9);
    const [from, to] = [car(3), car(3 + TICK)];
    expect(Math.hypot(to.x - from.x, to.y - from.y)).toBeCloseTo(10 * TICK, 9);
    expect(to.heading).toBeCloseTo(-Math.asin(peak / 10), 3);
    expect(firedAt('next')).toBe(5);
    expect(car(6).heading).toBe(0);
  });

  it('changes lane over a distance along the road, whatever the speed does', () => {
    const { car } = doing([laneChange(-2, [shape, 'distance', 40]), speed(20, ['linear', 'time', 3])]);
    for (const time of [1.5, 2, 3, 3.5])
      expect(car(time).y).toBeCloseTo(-2 - 4 * curve((car(time).x - 160) / 40), 2);
  });
});

describe('speed', () => {
  it('steps at once, and holds at a rate of zero', () => {
    expect(doing(speed(3, ['step', 'time', 5])).car(1.05).speed).toBe(3);
    expect(doing(speed(3, ['linear', 'rate', 0])).car(10).speed).toBe(10);
  });

  it("keeps within the vehicle's performance", () => {
    const bodies = {
      Car: body('Vehicle', tag('Performance', { maxSpeed: 16, maxAcceleration: 2, maxDeceleration: 4 })),
    };
    const { car } = doing(speed(30, ['linear', 'time', 1]), { bodies });
    expect([car(2).speed, car(9).speed]).toEqual([near(12), near(16)]);
    expect(doing(speed(0, ['linear', 'rate', 9]), { bodies }).car(2).speed).toBeCloseTo(6);
  });

  it.each([
    ['delta', -5, false, 15],
    ['factor', 0.5, false, 10],
    ['delta', -5, true, 25],
  ])(
    'takes a %s of %d from another entity; continuous: %s',
    (speedTargetValueType, value, continuous, expected) => {
      const init = { Lead: [teleport(lane(-3, 300)), speed(20)] };
      const stories = [story('Lead', event('faster', speed(30), at(3)))];
      const { car } = doing(speed({ entityRef: 'Lead', value, speedTargetValueType, continuous }), {
        init,
        stories,
      });
      expect(car(5).speed).toBeCloseTo(expected);
    },
  );

  it('reverses', () => {
    expect(doing(speed(-2)).car(6)).toMatchObject({ x: near(150), heading: 0, vx: -2 });
  });
});

describe('moves across the lane', () => {
  it('steps into a lane, to the target offset', () => {
    expect(doing(laneChange(-3, ['step', 'time', 0], 0.5)).car(1.05)).toMatchObject({
      x: near(160.5),
      y: -9.5,
      heading: 0,
    });
  });

  it('counts a relative lane from the entity that it names, and skips lane 0', () => {
    expect(doing(laneChange({ entityRef: 'Ego', value: -1 })).car(4).y).toBeCloseTo(-10);
    expect(doing(laneChange({ entityRef: 'Car', value: 1 })).car(4).y).toBeCloseTo(2);
  });

  it('never moves sideways faster than it drives', () => {
    const { car, firedAt } = doing(laneChange(-2, ['linear', 'time', 1]), {
      init: { Car: [teleport(lane(-1, 150)), speed(1)] },
    });
    expect(car(3).y).toBeCloseTo(-4);
    expect(firedAt('next')).toBe(5);
  });

  it.each([
    ['sinusoidal', Math.PI * Math.sqrt(1.5 / (2 * 0.5))],
    ['cubic', Math.sqrt((6 * 1.5) / 0.5)],
    ['linear', 2 * Math.sqrt(1.5 / 0.5)],
    ['step', 0],
  ])('reaches a %s offset in the time that its acceleration allows', (shape, seconds) => {
    const { car, firedAt } = doing(laneOffset(1.5, shape, 0.5));
    expect(Math.abs(firedAt('next') - 1 - seconds)).toBeLessThanOrEqual(TICK);
    expect(car(8).y).toBeCloseTo(-0.5);
  });

  it('follows a continuous offset from another entity', () => {
    const init = { Lead: [teleport(lane(-2, 300)), speed(10)] };
    const stories = [story('Lead', event('away', laneChange(-3), at(5)))];
    const { car } = doing(laneOffset({ entityRef: 'Lead', value: 1 }, 'cubic', 2, true), { init, stories });
    expect([car(5).y, car(9).y]).toEqual([near(-5), near(-9)]);
  });

  it("gives the velocity of the box's centre, which swings about the axle", () => {
    const { frames } = doing(laneChange(-2, ['sinusoidal', 'time', 4]));
    const [[before], [now], [next]] = frames.slice(29, 32);
    expect(now.vy).toBeCloseTo((next.y - before.y) / (2 * TICK), 1);
    expect(now.vy).toBeLessThan(10 * Math.sin(now.heading) - 0.1);
  });
});

describe('distances', () => {
  const keep = (way, attributes, constraints?) =>
    act(
      `${way}Action`,
      tag(
        `${way}DistanceAction`,
        { entityRef: 'Ego', freespace: false, continuous: false, ...attributes },
        constraints ? tag('DynamicConstraints', constraints) : [],
      ),
    );
  const leading = { displacement: 'leadingReferencedEntity' };

  it.each([
    [{ distance: 30, ...leading }, 30],
    [{ distance: 30, freespace: true, ...leading }, 34],
    [{ timeGap: 2, ...leading }, 40],
    [{ distance: 30, freespace: true }, -34],
    [{ distance: 30, displacement: 'any', coordinateSystem: 'road' }, 30],
  ])('puts the car at %j', (attributes, ahead) => {
    expect(doing(keep('Longitudinal', attributes)).car(1.05).x).toBeCloseTo(120 + ahead + 10 * TICK);
  });

  it('holds a continuous gap', () => {
    expect(doing(keep('Longitudinal', { distance: 30, continuous: true, ...leading })).car(8)).toMatchObject({
      x: near(290),
      speed: near(20),
    });
  });

  it('closes a gap within its constraints, and then ends', () => {
    const limits = { maxAcceleration: 3, maxDeceleration: 2, maxSpeed: 24 };
    const { car, frames, firedAt } = doing(
      keep('Longitudinal', { distance: 50, ...leading }, limits),
      {},
      25,
    );
    const speeds = frames.map(([{ vx }]) => vx);
    const rates = speeds.slice(1).map((value, i) => (value - speeds[i]) / TICK);
    expect([Math.max(...speeds), Math.max(...rates)]).toEqual([24, near(3)]);
    expect(Math.min(...rates)).toBeGreaterThanOrEqual(-2);
    expect(firedAt('next')).toBeLessThan(25);
    expect(car(25).x).toBeCloseTo(650, 1);
  });

  it.each([
    [{ distance: 3 }, undefined, -3],
    [{ distance: 1, freespace: true, displacement: 'rightToReferencedEntity' }, undefined, -9],
    [{ distance: 0.5, freespace: true, continuous: true }, undefined, -3.5],
    [
      { distance: 1, freespace: true, displacement: 'rightToReferencedEntity' },
      { maxAcceleration: 2, maxDeceleration: 2, maxSpeed: 2 },
      -9,
    ],
  ])('keeps to the side at %j within %j', (attributes, limits, y) => {
    const { car } = doing(keep('Lateral', attributes, limits));
    expect(car(10).y).toBeCloseTo(y, 1);
    if (limits) expect(car(3).y).toBeCloseTo(-5, 0);
  });

  describe('of an entity that stands crosswise', () => {
    const across = teleport(
      position('Lane', { roadId: 1, laneId: -1, s: 150 }, { type: 'relative', h: 1.5 }),
    );
    const init = { Car: [across] };
    const gap = { distance: 30, ...leading };

    it.each([
      ['Longitudinal', { ...gap, distance: 40 }, { x: near(160), y: near(-2) }],
      ['Lateral', { distance: 3 }, { x: near(150), y: near(-3) }],
    ])('%s: moves it without turning it', (way, attributes, place) => {
      expect(doing(keep(way, attributes), { init }).car(2)).toMatchObject({ ...place, heading: near(1.5) });
    });

    it('turns it into its lane if it drives to a lateral distance', () => {
      const events = event('it', keep('Lateral', { distance: 3, continuous: true }, { maxSpeed: 1 }));
      const { car } = play({ init: { Car: [across, speed(5)] }, events });
      expect(car(5)).toMatchObject({ y: near(-3), heading: near(0) });
    });

    it.each([undefined, { maxAcceleration: 9, maxDeceleration: 9 }])(
      'carries it along its lane within %j, until it sets out by itself',
      (limits) => {
        const carry = event('carry', keep('Longitudinal', { ...gap, continuous: true }, limits));
        const { car } = play({ init, events: [carry, event('go', speed(2), at(9))] });
        expect(car(9)).toMatchObject({ x: near(310, 1), y: near(-2), heading: near(1.5), vx: near(20, 1) });
        expect(car(10).y).toBeCloseTo(-2 + 2 * Math.sin(1.5));
      },
    );
  });

  it('closes a small gap as a critically damped spring, as stiff as 0.4 times the limit that stops it', () => {
    const limits = { maxAcceleration: 20, maxDeceleration: 2.5 };
    const Car = [teleport(lane(-1, 150)), speed(20)];
    const events = event('it', keep('Longitudinal', { distance: 53, continuous: true, ...leading }, limits));
    const { car } = play({ init: { Car }, events });
    for (const time of [1, 2, 4])
      expect(153 + 20 * time - car(time).x).toBeCloseTo(3 * (1 + time) * Math.exp(-time), 0.7);
  });

  it('never runs through the one that it catches up with', () => {
    const limits = { maxAcceleration: 10, maxDeceleration: 3 };
    const init = { Ego: [teleport(lane(-2, 300)), speed(10)], Car: [teleport(lane(-2, 10)), speed(10)] };
    const { frames, egoAt } = play(
      { init, events: event('it', keep('Longitudinal', { distance: 10 }, limits)) },
      25,
    );
    expect(Math.min(...frames.map(([{ x }], i) => egoAt(i * TICK).x - x))).toBeCloseTo(10, 0);
  });

  it('goes sideways at its greatest speed all the way, if nothing else limits it', () => {
    const { car } = doing(keep('Lateral', { distance: 2 }, { maxSpeed: 2 }));
    expect([car(1.5).y, car(2).y]).toEqual([near(-3, 2), near(-4, 2)]);
  });

  it('has the speed of the other from the first frame, if it is tied to it', () => {
    const Car = [teleport(lane(-1, 150)), keep('Longitudinal', { distance: 30, continuous: true })];
    expect(play({ init: { Car } }).car(0).speed).toBe(20);
  });
});

describe('trajectories', () => {
  const SWERVE = [
    [0, 160, -2],
    [2, 180, -2],
    [3, 184, -5],
    [4, 194, -5],
  ];
  const TIMED = { domainAbsoluteRelative: 'relative', scale: 1, offset: 0 };
  const follow = (timing, attributes = {}, vertices = SWERVE) =>
    act(
      'RoutingAction',
      tag(
        'FollowTrajectoryAction',
        attributes,
        tag(
          'Trajectory',
          { name: 't', closed: false },
          `<Shape><Polyline>${vertices
            .map(([time, x, y, h]) => tag('Vertex', { time }, position('World', { x, y, h })))
            .join('')}</Polyline></Shape>`,
        ),
        tag('TimeReference', {}, timing ? tag('Timing', timing) : '<None/>'),
      ),
    );

  it('follows the line at its own speed, and then the lane that it has come to', () => {
    const { car, firedAt, director } = doing(follow());
    expect(car(3.25)).toMatchObject({ x: near(182), y: near(-3.5), heading: near(-Math.atan(0.75)) });
    expect(firedAt('next')).toBe(4.5);
    expect(car(6.5)).toMatchObject({ x: near(214), y: near(-5) });
    expect(director.events[0].action).toBe('changeLane');
  });

  it.each([
    [TIMED, 3.5, 5],
    [{ domainAbsoluteRelative: 'relative', scale: 2, offset: 1 }, 7, 2.5],
    [{ domainAbsoluteRelative: 'absolute', scale: 1, offset: 2 }, 4.5, 5],
  ])('keeps the times of %j', (timing, time, speed) => {
    expect(doing(follow(timing)).car(time)).toMatchObject({
      x: near(182),
      y: near(-3.5),
      speed: near(speed),
    });
  });

  const facingAhead = (x, y) =>
    follow(TIMED, {}, [
      [0, 160, -2, 0],
      [2, x, y, 0],
    ]);

  it.each([
    ['sideways', 180, -6, { vx: near(10), vy: near(-2) }],
    ['backwards', 156, -2, { vx: near(-2), vy: near(0) }],
  ])('gives the true velocity of what the vertices face ahead and move %s', (_, x, y, velocity) => {
    expect(doing(facingAhead(x, y)).car(2)).toMatchObject({ heading: 0, ...velocity });
  });

  it('shows conditions that velocity', () => {
    const sideways = { direction: 'lateral', rule: 'equalTo', value: -2 };
    const tests = [
      tag('SpeedCondition', sideways),
      tag('RelativeSpeedCondition', { ...sideways, entityRef: 'Ego' }),
      tag(
        'TimeToCollisionCondition',
        { relativeDistanceType: 'lateral', freespace: false, rule: 'lessOrEqual', value: 1 },
        '<TimeToCollisionConditionTarget><EntityRef entityRef="Ego"/></TimeToCollisionConditionTarget>',
      ),
    ];
    const events = tests.map((test, i) => event(`seen${i}`, MARK, byEntity('Car', test)));
    const { firedAt } = play({ events: [...events, event('it', facingAhead(180, -6), at(1))] });
    expect(tests.map((_, i) => firedAt(`seen${i}`))).toEqual([1.05, 1.05, 2]);
  });

  it('goes along the line at a negative speed too', () => {
    const init = { Car: [teleport(lane(-1, 150)), speed(-2)] };
    expect(doing(follow(), { init }).car(2)).toMatchObject({ x: near(162), vx: near(2) });
  });

  it('reaches the end of a line of any length', () => {
    expect(doing(facingAhead(1e9, -2)).car(3).x).toBeCloseTo(1e9);
  });

  it('skips an initial distance', () => {
    expect(doing(follow(undefined, { initialDistanceOffset: 10 })).car(1.5).x).toBeCloseTo(175);
  });
});

describe('coming and going', () => {
  it('teleports at its speed, and gives up its lane change', () => {
    const { car } = play({
      events: [event('a', laneChange(-2), at(1)), event('b', teleport(lane(-3, 500)), at(2))],
    });
    expect(car(4)).toMatchObject({ x: near(520), y: -10 });
  });

  it('adds and deletes an entity', () => {
    const add = globally('EntityAction', { entityRef: 'Car' }, tag('AddEntityAction', {}, lane(-1, 400)));
    const remove = globally('EntityAction', { entityRef: 'Car' }, '<DeleteEntityAction/>');
    const { car } = play({
      init: { Car: [] },
      events: [event('in', [add, speed(5)], at(1)), event('out', remove, at(4))],
    });
    expect([car(1), car(3)?.x, car(4.05)]).toEqual([undefined, near(410), undefined]);
  });

  it('has a pedestrian cross the road, and an object stand', () => {
    const across = position('Lane', { roadId: 1, laneId: -3, s: 300 }, { type: 'relative', h: Math.PI / 2 });
    const { car } = play({
      init: { Car: [teleport(across), speed(1.5)], Box: [teleport(lane(-1, 50))] },
      bodies: { Car: body('Pedestrian'), Box: body('MiscObject') },
    });
    expect(car(4)).toMatchObject({ kind: 'pedestrian', x: near(300), y: near(-4) });
    expect(car(4, 'Box')).toMatchObject({ kind: 'object', x: 50, speed: 0 });
  });
});

describe('roads', () => {
  it('keeps its speed in the outer lane of a bend', () => {
    const { car } = play({
      roads: [road({ length: 600, shape: '<arc curvature="0.005"/>' })],
      init: { Car: [teleport(lane(-3, 0)), speed(21)] },
    });
    expect(car(10)).toMatchObject({
      x: near(210 * Math.sin(1), 3),
      y: near(200 - 210 * Math.cos(1), 3),
      heading: near(1, 4),
    });
  });

  it('drives on the left where the road says so', () => {
    const init = { Ego: [teleport(lane(2, 100)), speed(20)], Car: [teleport(lane(1, 150)), speed(10)] };
    const { car } = doing(laneChange({ entityRef: 'Car', value: 1 }), {
      roads: [road({ rule: 'LHT' })],
      init,
    });
    expect(car(10)).toMatchObject({ x: near(249.5, 1), y: near(6), heading: 0 });
  });

  it('changes lane across the joint with a road that runs the other way, and stops at a dead end', () => {
    const roads = [
      road({ length: 170, links: [link('successor', 2, 'end')] }),
      road({ id: 2, length: 50, x: 220, hdg: Math.PI, links: [link('successor', 1, 'end')] }),
    ];
    const { car } = play({
      roads,
      events: [
        event('a', laneChange(-2), at(1)),
        event('b', laneChange({ entityRef: 'Ego', value: -1 }), at(3.2)),
      ],
    });
    expect([car(2).y, car(3).y]).toEqual([near(-4), near(-6)]);
    expect(car(10)).toMatchObject({ x: near(220), y: near(-10), speed: 0 });
  });

  const turnOff = act(
    'RoutingAction/AssignRouteAction',
    tag(
      'Route',
      { name: 'r', closed: false },
      [lane(-1, 150), lane(-1, 50, { roadId: 3 })].map((where) => tag('Waypoint', {}, where)),
    ),
  );

  it('goes straight on at a fork, unless it has a route', () => {
    expect(play({ roads: FORK }).car(10)).toMatchObject({ x: near(250), y: near(-2) });
    expect(play({ roads: FORK, events: event('a', turnOff) }).car(10).heading).toBeCloseTo(-50 / 198, 3);
  });

  it('changes into the lane that its route needs, in the last 3 s before the fork', () => {
    const { car } = play({ roads: FORK, init: { Car: [teleport(lane(-3, 150)), speed(10), turnOff] } });
    expect([car(2).y, car(3.5).y, car(5).y]).toEqual([near(-10), near(-8, 0), near(-6, 1)]);
    expect(car(10).heading).toBeCloseTo(-50 / 194, 1);
  });

  it("leaves that to a story's own lane change, if one comes first", () => {
    const init = { Car: [teleport(lane(-3, 100)), speed(10), turnOff] };
    const { car } = play({ roads: FORK, init, events: event('a', laneChange(-2), at(1)) });
    expect([car(3).y, car(8.5).y]).toEqual([near(-6), near(-6)]);
  });

  it('keeps a route that it is given while it is parked across the oncoming lane', () => {
    const parked = position('Lane', { roadId: 1, laneId: 3, s: 120 }, { type: 'absolute', h: 1.6 });
    const events = event('out', [teleport(lane(-1, 150)), speed(10)]);
    const { car } = play({ roads: FORK, init: { Car: [teleport(parked), turnOff] }, events });
    expect(car(10).heading).toBeCloseTo(-50 / 198, 3);
  });

  it('takes the road on which all its points lie, where the first of them are on both', () => {
    const points = [10, 20, 90].map((s) =>
      position('World', { x: 200 + 198 * Math.sin(s / 200), y: 198 * Math.cos(s / 200) - 200 }),
    );
    const route = tag(
      'Route',
      { name: 'r', closed: false },
      points.map((where) => tag('Waypoint', {}, where)),
    );
    const events = event('a', act('RoutingAction/AssignRouteAction', route));
    expect(play({ roads: FORK, events }).car(10).heading).toBeCloseTo(-50 / 198, 3);
  });

  it("lays the ego's road along its route, from a lane that does not lead there too", () => {
    const starting = (id) => ({ roads: FORK, init: { Ego: [teleport(lane(id, 100)), speed(20), turnOff] } });
    expect(build(starting(-1)).road.line.poseAt(200).heading).toBeCloseTo(-100 / 198, 3);
    const { route, ego } = build(starting(-3));
    expect(route.gates.map(({ first, last }) => [first - ego.lane, last - ego.lane]).at(0)).toEqual([2, 2]);
  });
});
