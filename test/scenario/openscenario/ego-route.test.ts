import { expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { ring } from '../../road/maps.js';
import { act, at, build, event, lane, position, saved, speed, story, tag, teleport } from './writing.js';

const ROADS = [ring().replace(/<\/?OpenDRIVE>/g, '')];
const on = (roadId, laneId, s) => lane(laneId, s, { roadId });
const route = (stops, closed = false) =>
  act(
    'RoutingAction/AssignRouteAction',
    tag(
      'Route',
      { name: 'r', closed },
      stops.map((where) => tag('Waypoint', {}, where)),
    ),
  );
const acquire = (where) => act('RoutingAction/AcquirePositionAction', where);
const onTheRing = (actions, more = {}) => ({
  roads: ROADS,
  init: { Ego: [teleport(on(1, -1, 50)), speed(8), ...actions], Car: undefined },
  ...more,
});
const goalOf = (...spec) => build(onTheRing(...spec)).goal?.target.place;
const near = (x, y) => ({ x: expect.closeTo(x, 1), y: expect.closeTo(y, 1) });

it("makes the last waypoint the ego's goal, and skips those behind it", () => {
  expect(goalOf([route([on(1, -1, 0), on(1, -1, 140), on(5, -1, 40)])])).toMatchObject({
    ...near(160.25, -59),
    s: expect.closeTo(156, 0),
  });
  expect(goalOf([acquire(position('World', { x: 120, y: -5 }))])).toMatchObject(near(120, -5.25));
});

it('takes the lane beside a last waypoint that lies in an oncoming one', () => {
  expect(goalOf([acquire(on(5, 1, 40))])).toMatchObject(near(160.25, -59));
});

it('passes the waypoints in order, though there is a shorter way', () => {
  expect(goalOf([route([on(3, -1, 50), on(5, -1, 40)])]).s).toBeGreaterThan(800);
});

it('counts the goal of a closed route only after the lap', () => {
  const { goal } = build(onTheRing([route([on(1, -1, 60), on(3, -1, 50)], true)]));
  const there = (s) => ({ time: 7, s, ego: { x: 60, y: -1.75, heading: 0 } });
  expect([10, goal.target.place.s].map((s) => goal.reachedAt(there(s), there(s)))).toEqual([undefined, 7]);
});

it("follows a story's first route from the start, and says so", () => {
  const events = [
    event('a', acquire(on(5, -1, 40)), at(3)),
    event('b', route([on(2, -1, 9), on(3, -1, 9)]), at(9)),
  ];
  const { goal, warnings } = build(onTheRing([], { stories: [story('Ego', events)] }));
  expect(goal.target.place).toMatchObject(near(160.25, -59));
  expect(warnings).toEqual([
    expect.stringMatching(/^The ego follows from the start the route of: <AcquirePositionAction>/),
    expect.stringMatching(/undone: <AssignRouteAction>/),
  ]);
});

it('has no goal if the route lies behind, and refuses a waypoint that nothing leads to', () => {
  const { goal, warnings } = build(onTheRing([acquire(on(1, -1, 20))]));
  expect([goal, warnings]).toEqual([undefined, [expect.stringContaining('starts beyond the end')]]);
  expect(() => goalOf([route([on(5, -1, 40), on(2, -1, 40)])])).toThrow(
    /<Waypoint> cannot be reached from lane -1 of road 1/,
  );
});

it('runs on past the goal, and fails a miss only on request', async () => {
  const file = (s) => saved(onTheRing([acquire(on(1, -1, s))], { stop: at(4) }));
  const driver = 'cruise';
  expect(await run(file(70), { driver })).toMatchObject({
    goal: { reached: true },
    simSeconds: expect.closeTo(4, 0),
  });
  const missed = [expect.stringContaining('Missed the goal')];
  expect(await run(file(140), { driver })).toMatchObject({ verdict: 'pass', warnings: missed });
  expect(await run(file(140), { driver, config: { criteria: { goal: true } } })).toMatchObject({
    verdict: 'fail',
    reasons: missed,
  });
});

it("takes the roads of the ego's trajectory through a junction, with no goal", () => {
  const endOfLine = (...stops) => {
    const vertices = [on(1, -1, 50), on(1, -1, 140), ...stops].map((where) => tag('Vertex', {}, where));
    const trajectory = tag('Trajectory', { name: 't' }, tag('Shape', {}, tag('Polyline', {}, vertices)));
    const action = act(
      'RoutingAction/FollowTrajectoryAction',
      trajectory,
      tag('TimeReference', {}, '<None/>'),
    );
    const { road, ego, goal } = build(onTheRing([action]));
    expect(goal).toBeUndefined();
    return road.line.poseAt(ego.s + 156);
  };
  expect(endOfLine(on(5, -1, 0), on(5, -1, 40)).y).toBeCloseTo(-59, -1);
  expect(endOfLine().y).toBeGreaterThan(-10);
});
