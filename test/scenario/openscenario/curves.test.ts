import { describe, expect, it } from 'vitest';
import { act, at, build, event, lane, link, play, position, road, speed, tag, teleport } from './writing.js';

const { PI, SQRT1_2 } = Math;
const near = (value, digits = 3) => expect.closeTo(value, digits);
const world = (x, y, h?) => position('World', { x, y, h });
const trajectory = (shape, closed = false) =>
  tag('TrajectoryRef', {}, tag('Trajectory', { name: 't', closed }, tag('Shape', {}, shape)));
const TIMED = tag('Timing', { domainAbsoluteRelative: 'absolute', scale: 1, offset: 0 });
const follow = (shape, timing = '<None/>', closed = false) =>
  act('RoutingAction/FollowTrajectoryAction', trajectory(shape, closed), tag('TimeReference', {}, timing));
const line = (...vertices) =>
  tag(
    'Polyline',
    {},
    vertices.map(([x, y, h, time]) => tag('Vertex', { time }, world(x, y, h))),
  );
const clothoid = (attributes) =>
  tag('Clothoid', { curvature: 0, length: 10, ...attributes }, world(300, 0, 0));
const segment = (curvature, length, more = {}, start = '') =>
  tag(
    'ClothoidSplineSegment',
    { curvatureStart: curvature, curvatureEnd: curvature, length, ...more },
    start,
  );
const nurbs = (order, points, knots) =>
  tag(
    'Nurbs',
    { order },
    points.map(([x, y, weight, time]) => tag('ControlPoint', { weight, time }, world(x, y))),
    knots.map((value) => tag('Knot', { value })),
  );
/** Radius 20 about (300, 0), anticlockwise from (320, 0). */
const CIRCLE = nurbs(
  3,
  Array.from({ length: 9 }, (_, i) => {
    const weight = i % 2 ? SQRT1_2 : 1;
    return [300 + (20 / weight) * Math.cos((i * PI) / 4), (20 / weight) * Math.sin((i * PI) / 4), weight, i];
  }),
  [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
);
const driving = (...actions) => play({ init: { Car: actions } }, 15).car;
const placed = (where, spec = {}) => play({ ...spec, init: { Car: [teleport(where)] } }, 0).car(0);
const along = (shape, attributes, ...more) =>
  tag('Position', {}, tag('TrajectoryPosition', attributes, trajectory(shape), more));

describe('a missing orientation', () => {
  it('faces along s in a road position, even in the oncoming lane', () => {
    const car = driving(teleport(position('RelativeRoad', { entityRef: 'Ego', ds: 30, dt: 8 })), speed(15));
    expect(car(10)).toMatchObject({ x: near(280), y: near(2), heading: 0 });
  });
});

describe('reversing on a trajectory', () => {
  it('goes on backwards after a timed one', () => {
    const car = driving(follow(line([100, -2, 0, 0], [92, -2, 0, 4]), TIMED));
    expect(car(15)).toMatchObject({ x: near(70), heading: near(0), speed: near(-2) });
  });

  it('changes gear at a cusp, and keeps it where no heading is written', () => {
    const shunt = line([200, -2, 0, 0], [210, -2, 0, 2], [206, -2, undefined, 4], [202, -2, undefined, 6]);
    const car = driving(follow(shunt, TIMED));
    expect([1, 3, 5, 7].map((time) => car(time).speed)).toEqual([5, -2, -2, -2].map((v) => near(v)));
    expect(car(7).x).toBeCloseTo(200);
  });

  it('faces backwards along a line that it sets out on at a negative speed', () => {
    const car = driving(follow(line([200, -2], [190, -2])), speed(-2));
    expect([car(2), car(10)]).toMatchObject([196, 180].map((x) => ({ x: near(x), speed: near(-2) })));
  });

  it('goes back along the line when its speed changes sign', () => {
    const init = { Car: [follow(line([200, -2], [210, -2], [210, 50])), speed(5)] };
    const { car } = play({ init, events: event('back', speed(-5), at(3)) });
    expect(car(5)).toMatchObject({ x: near(205), y: near(-2), speed: near(-5) });
  });
});

describe('clothoids', () => {
  // Heading π/2 (s/10)², so that it ends at 10 (C(1), S(1)).
  const FRESNEL = { x: near(307.798934, 5), y: near(4.382591, 5), heading: near(PI / 2) };

  it.each(['curvaturePrime', 'curvatureDot'])('ends at the Fresnel integrals, by %s', (rate) => {
    expect(driving(follow(clothoid({ [rate]: PI / 100 })), speed(5))(2)).toMatchObject(FRESNEL);
  });

  it('keeps its times', () => {
    const car = driving(follow(clothoid({ curvaturePrime: PI / 100, startTime: 1, stopTime: 5 }), TIMED));
    expect([car(1), car(5)]).toMatchObject([{ x: near(300) }, FRESNEL]);
  });

  it('starts a spline at the entity, and joins its segments', () => {
    const spline = tag(
      'ClothoidSpline',
      {},
      segment(0, 10),
      segment(0.1, 5 * PI),
      segment(0, 50, { hOffset: -PI / 2 }),
    );
    const car = driving(teleport(lane(-1, 150)), follow(spline), speed(10));
    expect(car(2)).toMatchObject({ x: near(160 + 10 * Math.sin(1)), y: near(8 - 10 * Math.cos(1)) });
    expect(car(4)).toMatchObject({ x: near(200 - 5 * PI), y: near(8), heading: near(0) });
  });

  it('times each segment of a spline', () => {
    const start = tag('PositionStart', {}, tag('WorldPosition', { x: 300, y: 0 }));
    const segments = [segment(0, 10, { timeStart: 0 }, start), segment(0, 10, { timeStart: 1 })];
    const car = driving(follow(tag('ClothoidSpline', { timeEnd: 5 }, segments), TIMED));
    expect(car(3)).toMatchObject({ x: near(315), speed: near(2.5) });
  });
});

describe('NURBS', () => {
  it('drives round a closed circle by arc length, lap after lap', () => {
    const car = driving(follow(CIRCLE, undefined, true), speed(10));
    for (const time of [1, 4, 9, 14])
      expect(car(time)).toMatchObject({
        x: near(300 + 20 * Math.cos(time / 2), 2),
        y: near(20 * Math.sin(time / 2), 2),
        vy: expect.closeTo(10 * Math.cos(time / 2) - 0.75 * Math.sin(time / 2), 1),
      });
  });

  it('runs its parameter evenly between two times', () => {
    // x = 300 + 90 u / (1 + 2 u)
    const weighted = nurbs(
      2,
      [
        [300, 0, 1, 0],
        [330, 0, 3, 4],
      ],
      [0, 0, 1, 1],
    );
    expect(driving(follow(weighted, TIMED))(2).x).toBeCloseTo(322.5, 2);
  });

  it('passes each control point at its time', () => {
    expect(driving(follow(CIRCLE, TIMED))(3)).toMatchObject({
      x: near(300 - 20 * SQRT1_2, 1),
      y: near(20 * SQRT1_2, 1),
    });
  });
});

describe('positions on trajectories and routes', () => {
  it('measures t and a relative heading from the tangent', () => {
    const where = along(CIRCLE, { s: 10 * PI, t: 2 }, tag('Orientation', { type: 'relative', h: -1 }));
    expect(placed(where)).toMatchObject({ x: near(300), y: near(18), heading: near(PI - 1) });
  });

  // Road 2 runs the other way.
  const roads = [
    road({ links: link('successor', 2, 'end') }),
    road({ id: 2, length: 500, x: 1500, hdg: PI, links: link('successor', 1, 'end') }),
  ];
  const onRoute = (kind, attributes, end = lane(1, 100, { roadId: 2 })) => {
    const waypoints = [lane(-1, 900), end].map((where) =>
      tag('Waypoint', { routeStrategy: 'shortest' }, where),
    );
    const route = tag('RouteRef', {}, tag('Route', { name: 'r', closed: false }, waypoints));
    return tag(
      'Position',
      {},
      tag('RoutePosition', {}, route, tag('InRoutePosition', {}, tag(kind, attributes))),
    );
  };

  it.each([
    ['FromLaneCoordinates', { pathS: 30, laneId: -2, laneOffset: 1 }, 930, -5],
    ['FromLaneCoordinates', { pathS: 130, laneId: 2 }, 1030, -6],
    ['FromRoadCoordinates', { pathS: 500, t: 1.5 }, 1400, -1.5],
    ['FromCurrentEntity', { entityRef: 'Ego' }, 100, -6],
  ])('places %s %j', (kind, attributes, x, y) => {
    expect(placed(onRoute(kind, attributes), { roads })).toMatchObject({ x: near(x), y: near(y) });
  });

  it.each([
    [
      teleport(onRoute('FromRoadCoordinates', { pathS: 501, t: 0 })),
      /pathS is 501; on this route it must be 0 to 500/,
    ],
    [teleport(along(clothoid({}), { s: 11 })), /s is 11; on this trajectory it must be 0 to 10/],
    [follow(tag('ClothoidSpline', {}, segment(0, 5))), /has no entity in the scene to start from/],
    [follow(clothoid({ length: 0 })), /length is 0; it must be above 0/],
    [follow(clothoid({ curvature: 50 })), /winds by over 100 rad/],
    [follow(clothoid({}), TIMED), /startTime/],
    [follow(clothoid({}), undefined, true), /ends are 10.0 m apart/],
    [
      follow(
        nurbs(
          2,
          [
            [0, 0],
            [9, 0],
          ],
          [0, 0, 1],
        ),
      ),
      /has 3 knots; 2 control points of order 2 need 4/,
    ],
    [
      follow(
        nurbs(
          2,
          [
            [0, 0],
            [9, 0],
          ],
          [0, 1, 0, 1],
        ),
      ),
      /<Knot> is below the one before/,
    ],
    [
      follow(
        nurbs(
          2,
          [
            [0, 0],
            [9, 0],
          ],
          [0, 1, 1, 2],
        ),
      ),
      /has no span/,
    ],
    [
      follow(
        nurbs(
          2,
          [
            [0, 0, 0],
            [9, 0],
          ],
          [0, 0, 1, 1],
        ),
      ),
      /weight is 0/,
    ],
  ])('refuses bad input %#, with its place', (action, message) => {
    const attempt = () => build({ roads, init: { Car: [action] } });
    expect(attempt).toThrow(message);
    expect(attempt).toThrow(/test.xosc:\d+/);
  });
});
