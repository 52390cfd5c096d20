import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../../src/scenario/load.js';
import { resolveSettings } from '../../../src/settings/layers.js';
import {
  circle,
  document,
  goalState,
  link,
  obstacle,
  polygon,
  problem,
  read,
  rectangle,
  straight,
  tag,
} from './documents.js';

const MOVING = [{ position: [30, 0] }, { position: [35, 0], time: 1 }];
const near = (values) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 6)]));

function actorsAt(time, traffic, more = {}) {
  const director = read(document({ traffic, ...more })).createDirector();
  director.advance(undefined, time);
  return director.actors;
}

describe('recorded traffic', () => {
  it('follows a constant acceleration exactly between its states', () => {
    const states = [0, 1, 2].map((time) => ({
      time,
      position: [30 + 5 * time + time ** 2 / 4, 0],
      velocity: 10 + time,
    }));
    expect(actorsAt(0.7, [obstacle(7, states)])).toMatchObject([
      { id: '7', ...near({ x: 37.49, vx: 11.4, vy: 0 }) },
    ]);
  });

  it('moves the way that its positions do, and takes a missing speed from them', () => {
    const crab = [{ position: [30, 0] }, { position: [34, 3], time: 1 }];
    expect(actorsAt(0.25, [obstacle(7, crab)])).toMatchObject([
      near({ x: 32, y: 1.5, vx: 8, vy: 6, heading: 0 }),
    ]);
  });

  it('turns the short way through ±π', () => {
    const states = [
      { position: [35, 4], orientation: [3.1, -3.1] },
      { position: [30, 4], orientation: -3, time: 1 },
    ];
    expect(actorsAt(0.25, [obstacle(7, states)])[0].heading).toBeCloseTo((-Math.PI - 3) / 2, 6);
  });

  it.each([
    ['rectangle', rectangle(2, 1, [30, 1])],
    ['circle', circle(2, [30, 1])],
    ['polygon with a spare corner', polygon([29, 0], [29.1, 0], [32, 0], [29, 3])],
    ['pair of regions', rectangle(3, 1, [29, 1]) + rectangle(1, 1, [33, 1])],
  ])('takes the middle of a %s and of an interval', (_, position) => {
    const states = [
      { position, velocity: [9, 11] },
      { position: [35, 1], time: [1, 3] },
    ];
    expect(actorsAt(0, [obstacle(7, states)])).toMatchObject([near({ x: 30, y: 1, vx: 10 })]);
  });

  it('is there from its first state to its last, and for ever if static', () => {
    const traffic = [
      obstacle(7, MOVING),
      obstacle(
        8,
        [1, 3].map((time) => ({ position: [60 + time, 0], time })),
      ),
      obstacle(9, [{ position: [90, 0], velocity: 5 }], { name: 'staticObstacle', type: 'constructionZone' }),
    ];
    const ids = [0, 0.5, 0.55, 1.55].map((time) =>
      actorsAt(time, traffic)
        .map(({ id }) => id)
        .join(),
    );
    expect(ids).toEqual(['7,9', '7,8,9', '8,9', '9']);
    expect(actorsAt(9, traffic)).toMatchObject([{ kind: 'object', x: 90, vx: 0 }]);
  });

  it("reads 2018b's roles", () => {
    const traffic = [
      obstacle(7, MOVING, {
        name: 'obstacle',
        type: 'pedestrian',
        shape: circle(0.3),
        extra: tag('role', 'dynamic'),
      }),
      obstacle(8, [{ position: [60, 0] }], {
        name: 'obstacle',
        type: 'parkedVehicle',
        extra: tag('role', 'static'),
      }),
    ];
    expect(actorsAt(0.5, traffic, { version: '2018b' })).toMatchObject([
      { kind: 'pedestrian', x: 35, length: 0.6, width: 0.6 },
      { kind: 'vehicle', x: 60 },
    ]);
  });

  it('gives each part of a shape its tightest box, turned with the obstacle', () => {
    const shape = rectangle(4, 2, [3, 0]) + polygon([0, 0], [8, 6], [5, 10], [-3, 4]);
    const parked = obstacle(7, [{ position: [50, 0], orientation: Math.PI / 2 }], {
      name: 'staticObstacle',
      type: 'unknown',
      shape,
    });
    expect(actorsAt(0, [parked])).toMatchObject([
      { id: '7.1', ...near({ x: 50, y: 3, length: 4, heading: Math.PI / 2 }) },
      {
        id: '7.2',
        ...near({ x: 45, y: 2.5, length: 10, width: 5, heading: Math.PI / 2 + Math.atan2(6, 8) }),
      },
    ]);
  });

  it('shows an obstacle of one state once, even if that falls between two ticks', () => {
    const shown = (director) =>
      [0, 1, 2, 3].map(() => {
        const count = director.fork().actors.length;
        director.advance(undefined, 0.05);
        return count;
      });
    expect(shown(loadScenario(join(import.meta.dirname, 'one-state.xml')).createDirector())).toEqual([
      1, 0, 0, 0,
    ]);
    const traffic = [obstacle(7, [{ position: [30, 0], time: 2 }], { extra: '<trajectory/>' })];
    expect(shown(read(document({ traffic, stepSize: 0.04 })).createDirector())).toEqual([0, 0, 1, 0]);
  });

  it('takes the first of two states at one step, and warns if they differ', () => {
    const repeating = (x) => [obstacle(7, [MOVING[0], MOVING[0], MOVING[1], { position: [x, 0], time: 1 }])];
    expect(actorsAt(0.5, repeating(36))).toMatchObject([near({ x: 35, vx: 10 })]);
    expect([35, 36].map((x) => read(document({ traffic: repeating(x) })).warnings)).toEqual([
      [],
      ['test.xml:2: An obstacle is in two places at one step; the first state counts.'],
    ]);
  });

  it("leaves out the ego's own recording, with a warning", () => {
    const { createDirector, warnings } = loadScenario(join(import.meta.dirname, 'recorded-ego.xml'));
    expect(createDirector().actors).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(/:5: The obstacle 2 starts at the ego's own pose/)]);
  });

  it('finds that recording at a later start, and by its rear axle', () => {
    const own = obstacle(
      8,
      [-11.4, -1.4, 8.6].map((x, time) => ({ position: [x, 0], time })),
    );
    const actors = actorsAt(0, [own, obstacle(7, MOVING)], { problems: [problem(9, { time: 1 })] });
    expect(actors.map(({ id }) => id)).toEqual(['7']);
  });

  it('forks into a copy that runs on its own', () => {
    const director = read(document({ traffic: [obstacle(7, MOVING)] })).createDirector();
    director.advance(undefined, 0.1);
    const copy = director.fork();
    copy.advance(undefined, 0.2);
    expect([director.actors[0], copy.actors[0]]).toMatchObject([near({ x: 31 }), near({ x: 33 })]);
  });
});

describe('the planning problem', () => {
  it('gives the start and the duration, and only a collision at fault fails', () => {
    const { ego, duration, config } = read(document());
    expect(ego).toMatchObject({ x: 0, y: 0, speed: 20, desiredSpeed: 20, lane: 0, length: 4.508 });
    expect(duration).toBe(10);
    expect(read(document(), { duration: 3 }).duration).toBe(3);
    expect(resolveSettings(config).criteria.collision).toBe('at-fault');
  });

  it("wants the traffic's speed after a slow start", () => {
    const traffic = [obstacle(7, [{ position: [30, 0] }, { position: [37, 0], time: 1 }])];
    expect(read(document({ traffic, problems: [problem(9, { velocity: 0 })] })).ego.desiredSpeed).toBe(14);
  });

  it('is chosen by id, and starts the clock', () => {
    const text = document({
      traffic: [obstacle(7, MOVING)],
      problems: [problem(8), problem(9, { position: [9, 0], time: 1 })],
    });
    const scenario = read(text, { ego: '9' });
    expect([scenario.ego.x, scenario.duration, scenario.createDirector().actors[0].x]).toEqual([9, 9.5, 35]);
    expect(() => read(text)).toThrow(
      'test.xml:4: <planningProblem> is one of 2; choose by id, as in --ego 8',
    );
    expect(() => read(text, { ego: '12345' })).toThrow('has no planning problem "12345"; use one of 8, 9');
  });
});

it('warns once of each kind of thing that does not act', () => {
  const boundary = obstacle(5, [{ position: [0, 0] }], { name: 'staticObstacle', type: 'roadBoundary' });
  const { warnings } = read(
    document({ traffic: ['<trafficSign id="3"/>', '<trafficLight id="4"/>', boundary] }),
  );
  expect(warnings).toEqual(
    [/^test.xml:2: Signs/, /^test.xml:4: Buildings/].map((start) => expect.stringMatching(start)),
  );
});

it.each([
  [{ version: '2017a' }, '1: <commonRoad> commonRoadVersion is "2017a"'],
  [{ traffic: [obstacle(7, [MOVING[0]], { extra: '<occupancySet/>' })] }, '2: <occupancySet> says where'],
  [{ traffic: ['<phantomObstacle id="7"/>'] }, '2: <phantomObstacle> says where'],
  [
    { traffic: ['<dynamicObstacel/>'] },
    '2: <dynamicObstacel> is not supported in <commonRoad>; did you mean',
  ],
  [{ traffic: [obstacle(7, [{ position: link('lanelet', 1) }])] }, '2: <lanelet> is too vague'],
  [{ traffic: [obstacle(7, MOVING.toReversed())] }, '2: <state> is at step 0, after 1'],
  [
    { traffic: [obstacle(7, MOVING), obstacle(7, MOVING)] },
    '3: <dynamicObstacle> has the id "7", as on line 2',
  ],
  [{ traffic: [obstacle(7, MOVING, { shape: rectangle(-4, 2) })] }, '2: <length> is -4'],
  [{ traffic: [obstacle(7, MOVING, { type: 'lorry' })] }, '2: <type> is "lorry"'],
  [{ traffic: [obstacle(7, MOVING, { shape: rectangle(70, 2) })] }, '4: <planningProblem> starts in contact'],
  [
    { traffic: [obstacle(7, [{ position: [0, 0], orientation: 1.5 }])] },
    '4: <planningProblem> starts in contact',
  ],
  [
    { traffic: [obstacle(7, [{ position: [0, 0] }], { name: 'staticObstacle' })] },
    '4: <planningProblem> starts in contact',
  ],
  [
    { problems: [problem(9, {}, goalState({ position: link('lanelet', 5) }))] },
    '3: <lanelet> names the lanelet "5"',
  ],
  [
    { problems: [problem(9, {}, goalState({ position: '<point/>' }))] },
    '3: <point> is a goal that no car can hit',
  ],
  [{ problems: [problem(9, {}, goalState({ velocity: [5, 2] }))] }, '3: <velocity> runs from 5 down to 2'],
  [{ problems: [problem(9, {}, goalState({ yawRate: [0, 1] }))] }, '3: <yawRate> is not supported'],
  [{ lanelets: [straight(1, -50, 150, 0, link('successor', 2))] }, '2: <successor> names the lanelet "2"'],
  [{ lanelets: [straight(1, 5, 5, 0)] }, '2: <lanelet> has no length'],
  [{ problems: [problem(9, { position: [0, 3] })] }, '3: <planningProblem> starts on no lanelet'],
  [{ problems: [problem(9, { orientation: 3 })] }, '3: <planningProblem> starts on no lanelet'],
  [{ problems: [problem(9, { velocity: -2 })] }, '3: <velocity> is -2'],
  [{ problems: [problem().replaceAll('goalState', 'goalstate')] }, '3: <goalstate> is not supported'],
  [{ traffic: [obstacle(7, MOVING, { shape: tag('polygon', '<Point/>') })] }, '2: <Point> is not supported'],
  [{ problems: [] }, '1: <commonRoad> has no <planningProblem>'],
])('refuses bad input by name and line (%#)', (parts, message) => {
  expect(() => read(document(parts))).toThrow(`test.xml:${message}`);
});
