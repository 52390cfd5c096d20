import { describe, expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import {
  act,
  at,
  build,
  event,
  FORK,
  globally,
  lane,
  onState,
  play,
  position,
  road,
  saved,
  speed,
  story,
  tag,
} from './writing.js';

const near = (value, digits = 6) => expect.closeTo(value, digits);
const add = (entityRef, where) => globally('EntityAction', { entityRef }, tag('AddEntityAction', {}, where));
const leave = (entityRef) => globally('EntityAction', { entityRef }, tag('DeleteEntityAction'));

/** As a converted recording has each car: added at the first of its points [time, x, y], and then led along them. */
function track(name, points) {
  const [[time, x, y]] = points;
  const vertices = points.map(([time, x, y]) => tag('Vertex', { time }, position('World', { x, y })));
  const follow = act(
    'RoutingAction/FollowTrajectoryAction',
    tag('Trajectory', { name, closed: false }, tag('Shape', {}, tag('Polyline', {}, vertices))),
    tag('TimeReference', {}, tag('Timing', { domainAbsoluteRelative: 'relative', scale: 1, offset: 0 })),
  );
  return story(name, [
    event(`go${name}`, follow, at(time)),
    event(`add${name}`, add(name, position('World', { x, y, h: 0 })), at(time)),
    event(`leave${name}`, leave(name), at(points.at(-1)[0])),
  ]);
}
const steady = (name, time, x, y, pace) =>
  track(name, [
    [time, x, y],
    [time + 15, x + 15 * pace, y],
  ]);
const init = { Ego: [], Car: [], Late: [] };
const alone = (points, more = {}) => ({
  init: { Ego: [], Car: undefined },
  stories: [track('Ego', points)],
  ...more,
});

describe('cars that a story adds', () => {
  it.each([0, 2])('start the run where and when the ego is added, at %d s', (time) => {
    const stories = [
      steady('Ego', time, 20, -6, 12),
      steady('Car', 0, 100, -2, 10),
      steady('Late', 3, 200, -2, 5),
    ];
    const { scenario, car, firedAt, lasted } = play({ init, stories, stop: at(8) });
    expect(scenario.ego).toMatchObject({ x: 21.5, y: -6, speed: near(12), desiredSpeed: near(12) });
    expect(car(0)).toMatchObject({ x: near(100 + 10 * time), speed: near(10) });
    expect([car(0, 'Late'), car(4 - time, 'Late').x]).toEqual([undefined, near(205)]);
    expect([firedAt('addCar'), firedAt('addLate'), lasted]).toEqual([0, 3 - time, near(8.05 - time)]);
    expect(scenario.warnings.join()).toContain('Relative times count from the first point');
  });

  it('may be led off by an event that waits for their entrance', () => {
    const events = [
      event('in', add('Ego', lane(-2, 20)), at(1)),
      event('go', speed(9), onState('in', 'completeState')),
    ];
    expect(build({ init: { Ego: [] }, stories: [story('Ego', events)] }).ego.speed).toBe(9);
  });

  it('have the speed that Init has for them', () => {
    const stories = [story('Ego', event('e', [add('Ego', lane(-2, 20)), add('Car', lane(-1, 50))], at(1)))];
    const { scenario, car } = play({ init: { Ego: [speed(7)], Car: [speed(9)] }, stories }, 1);
    expect([scenario.ego.speed, car(1).x]).toEqual([7, near(59)]);
  });

  it('end the run when the ego is deleted', () => {
    expect(play({ stories: [story('Ego', event('e', leave('Ego'), at(3)))] }).lasted).toBeCloseTo(3.05);
  });

  it('are refused if the ego is never added', () => {
    const stories = [story('Ego', event('e', add('Ego', lane(-2, 20)), at(9)))];
    expect(() => build({ init: { Ego: [] }, stories, stop: at(5) })).toThrow(
      /test.xosc:\d+: .*Ego has not been added after 5 s/,
    );
  });
});

describe('a recorded ego', () => {
  it('starts as slowly as it did, and wants the speed at which it drove', () => {
    const points = [
      [0, 20, -6],
      [20, 21, -6],
      [30, 121, -6],
      [30.1, 125, -6],
    ];
    expect(build(alone(points)).ego).toMatchObject({ speed: near(0.05), desiredSpeed: near(10) });
  });

  it('has the end of its track as its goal, beyond a turn', () => {
    const turn = [10, 50, 100].map((s) => [
      5 + s / 10,
      200 + 198 * Math.sin(s / 200),
      198 * Math.cos(s / 200) - 200,
    ]);
    const { goal } = build(alone([[0, 150, -2], ...turn], { roads: FORK }));
    expect(goal.target.place).toMatchObject({ x: near(turn[2][1], 0), y: near(turn[2][2], 0) });
  });

  it('has no goal, and a warning, if no lane leads to the end of its track', () => {
    const { goal, warnings } = build(
      alone([
        [0, 20, -2],
        [2, 40, -2],
        [3, 50, 2],
        [12, 140, 2],
      ]),
    );
    expect(goal).toBeUndefined();
    expect(warnings.join()).toContain('no lane leads to the end');
  });

  it('has no goal if it only waited, which it would reach by doing nothing', () => {
    expect(
      build(
        alone([
          [0, 20, -2],
          [30, 21, -2],
        ]),
      ).goal,
    ).toBeUndefined();
  });

  it('takes a route that it is given on entering', () => {
    const actions = [add('Ego', lane(-1, 20)), act('RoutingAction/AcquirePositionAction', lane(-2, 300))];
    const { goal } = build({
      init: { Ego: [speed(9)] },
      stories: [story('Ego', event('e', actions, at(1)))],
    });
    expect(goal.target.place).toMatchObject({ x: near(300, 2), y: near(-6, 2) });
  });

  it('ends the run at its goal, and passes without the cars that come later', async () => {
    const stories = [
      track('Ego', [
        [1, 20, -6],
        [3, 40, -6],
        [9, 40.1, -6],
      ]),
      steady('Car', 5, 100, -2, 10),
    ];
    const result = await run(saved({ init: { Ego: [], Car: [] }, stories }), { driver: 'cruise' });
    expect(result).toMatchObject({ verdict: 'pass', goal: { reached: true }, simSeconds: near(1.7, 0) });
  });

  it("is refused against its lane, with a word on the map's rule", () => {
    expect(() =>
      build(
        alone(
          [
            [0, 20, -2],
            [2, 40, -2],
          ],
          { roads: [road({ rule: 'LHT' })] },
        ),
      ),
    ).toThrow(/<AddEntityAction> puts Ego .* against lane -1 .*rule="RHT"/);
  });
});
