import { describe, expect, it } from 'vitest';
import { drive } from '../../support/scenarios.js';
import { scratchFile } from '../../support/scratch.js';
import {
  beside,
  circle,
  document,
  goalState,
  lanelet,
  link,
  polygon,
  problem,
  read,
  rectangle,
  straight,
  tag,
} from './documents.js';

const ROAD = [straight(1, -50, 400, 0, beside('Left', 2)), straight(2, -50, 400, 3.5)];
const turn = (side) =>
  Array.from({ length: 17 }, (_, i) => (i * Math.PI) / 32).map((angle) => [
    50 + 15 * Math.sin(angle),
    side * 15 * (1 - Math.cos(angle)),
    side * angle,
  ]);
/** Two lanes come to a junction. The right goes straight on, and the left turns left. */
const JUNCTION = [
  straight(1, -50, 50, 0, beside('Right', 2), link('successor', 3)),
  straight(2, -50, 50, -3.5, link('successor', 5)),
  lanelet(3, turn(1), link('successor', 4)),
  lanelet(
    4,
    [15, 100].map((y) => [65, y, Math.PI / 2]),
  ),
  straight(5, 50, 300, -3.5),
];

const documentFor = (goals, { start = {}, ...more } = {}) =>
  document({
    lanelets: ROAD,
    problems: [problem(9, start, [goals].flat().map(goalState).join(''))],
    ...more,
  });
const scenarioFor = (goals, more) => read(documentFor(goals, more));
const momentOf = ({ time = 1, x = 50, y = 0, heading = 0, speed = 10 }) => ({
  time,
  ego: { x, y, heading, vx: speed, vy: 0 },
});

describe('the test of arrival', () => {
  const L_SHAPE = polygon([40, -2], [60, -2], [60, 0], [45, 0], [45, 5], [40, 5]);

  it.each([
    ['the ends of the time', { time: [2, 4] }, [{ time: 1 }, { time: 2 }], [{ time: 0.5 }, { time: 2.5 }]],
    ['only whole steps', { time: [2, 4] }, [{ time: 1.5 }], [{ time: 1.25 }]],
    [
      'the ends of the speed',
      { velocity: [8, 10] },
      [{ speed: 8 }, { speed: 10 }],
      [{ speed: 7.99 }, { speed: 10.01 }],
    ],
    [
      'a heading through π',
      { orientation: [3, 3.5] },
      [{ heading: 3 }, { heading: -3 }],
      [{ heading: 2.9 }, { heading: -2.7 }],
    ],
    ['a heading a turn away', { orientation: [-6.2, -6] }, [{ heading: 0.2 }], [{ heading: 0 }]],
    [
      'the centre, not the body',
      { position: rectangle(4, 2, [50, 0]) },
      [{ x: 52, y: 1 }],
      [{ x: 52.01 }, { y: 1.01 }],
    ],
    ['a turned rectangle', { position: rectangle(4, 1, [50, 0], Math.PI / 2) }, [{ y: 1.9 }], [{ x: 51 }]],
    ['a circle, not its box', { position: circle(2, [50, 0]) }, [{ x: 52 }], [{ x: 51.5, y: 1.5 }]],
    ['a polygon, not its hull', { position: L_SHAPE }, [{ y: 0 }, { x: 42, y: 4 }], [{ y: 1 }]],
    [
      'any of a group',
      { position: circle(1, [30, 0]) + circle(1, [70, 0]) },
      [{ x: 30 }, { x: 70 }],
      [{ x: 50 }],
    ],
    ['a lanelet', { position: link('lanelet', 2) }, [{ y: 1.75 }], [{ y: 1.7 }, { x: 401, y: 3 }]],
    [
      'all of any one state',
      [
        { position: link('lanelet', 2), velocity: [0, 5] },
        { position: link('lanelet', 1), velocity: [9, 11] },
      ],
      [{}, { y: 3, speed: 4 }],
      [{ y: 3 }, { speed: 4 }],
    ],
  ])('counts %s', (_, goals, inside, outside) => {
    const { goal } = scenarioFor(goals);
    const isMet = (state) => goal.reachedAt(momentOf(state), momentOf(state)) !== undefined;
    expect([inside.map(isMet), outside.map(isMet)]).toEqual([
      inside.map(() => true),
      outside.map(() => false),
    ]);
  });

  it("looks at the file's steps between two ticks, counted from the problem's start", () => {
    const at = (x) =>
      scenarioFor(
        { position: circle(0.05, [x, 0]), time: [100, 200] },
        { stepSize: 0.04, start: { time: 100 } },
      ).goal.reachedAt(momentOf({ time: 1, x: 50 }), momentOf({ time: 1.05, x: 51 }));
    expect([at(50.8), at(51)]).toEqual([1.04, undefined]);
  });
});

describe('what the driver is told', () => {
  it('is in seconds from its start, with the stretch and the lanes of the goal', () => {
    const state = {
      position: rectangle(20, 8, [100, 2]),
      time: [12, 16],
      velocity: [5, 9],
      orientation: [-0.1, 0.1],
    };
    expect(scenarioFor(state, { start: { time: 2 } }).goal.target).toMatchObject({
      time: { from: 5, to: 7 },
      speed: { from: 5, to: 9 },
      heading: { from: -0.1, to: 0.1 },
      place: { stretch: { from: expect.closeTo(90, 0), to: expect.closeTo(110, 0) }, first: 0, last: 1 },
    });
  });

  it('is the goal state that is easiest to meet', () => {
    const goals = [380, 150, -30].map((x) => ({ position: circle(2, [x, 0]), time: [14, 16] }));
    expect(scenarioFor(goals).goal.target.place.x).toBeCloseTo(150, 0);
  });

  it("ends where the whole car is still on the map, even if the way's end is beyond that", () => {
    const lanelets = [straight(1, -50, 60, 0, beside('Left', 2)), straight(2, -50, 60, 3.5)];
    for (const position of [link('lanelet', 2), undefined]) {
      const { stretch } = scenarioFor({ position, time: [10, 12] }, { lanelets }).goal.target.place;
      expect(stretch).toEqual({ from: expect.closeTo(0, 0), to: expect.closeTo(60 - 4.508 / 2, 1) });
    }
  });

  it('keeps to a goal through a fork', () => {
    const lanelets = [
      straight(1, -50, 50, 0, link('successor', 2), link('successor', 3)),
      straight(2, 50, 300, 0),
      lanelet(3, turn(-1)),
    ];
    const { road } = scenarioFor({ position: link('lanelet', 1) + link('lanelet', 3) }, { lanelets });
    expect(road.line.poseAt(100).heading).toBeCloseTo(-Math.PI / 2, 0);
  });

  it('is found in the next lane of a turn, where the search changes none', () => {
    const outer = turn(1).map(([x, y, heading]) => [
      x + 3.5 * Math.sin(heading),
      y - 3.5 * Math.cos(heading),
      heading,
    ]);
    const lanelets = [
      lanelet(1, turn(1), beside('Right', 2), tag('laneletType', 'intersection')),
      lanelet(2, outer),
    ];
    const start = { position: [51, 0], velocity: 5 };
    const { goal, ego, warnings } = scenarioFor({ position: circle(1, outer[12]) }, { lanelets, start });
    expect([warnings, goal.target.place?.first]).toEqual([[], ego.lane - 1]);
  });

  it('says so if no way leads there, and has no goal if the file has none', () => {
    const { warnings, goal } = scenarioFor({ position: circle(2, [-30, 0]) });
    expect([warnings, goal.target.place]).toEqual([
      [expect.stringMatching(/^test.xml:4: No way/)],
      undefined,
    ]);
    expect(read(documentFor([]), { duration: 1 }).goal).toBeUndefined();
  });
});

describe('a run', () => {
  it('changes lane and turns for its goal, and goes on to its full length', async () => {
    const start = { position: [-20, -3.5], velocity: 10 };
    const text = documentFor({ position: link('lanelet', 4), time: [0, 30] }, { lanelets: JUNCTION, start });
    const { result } = await drive(scratchFile('junction.xml', text));
    expect(result).toMatchObject({ verdict: 'pass', goal: { reached: true }, simSeconds: 15 });
  });

  it('shows a missed goal, and fails for it only on request', async () => {
    const file = scratchFile('far.xml', documentFor({ position: circle(2, [300, 0]), time: [1, 2] }));
    const { result } = await drive(file);
    expect(result).toMatchObject({ verdict: 'pass', goal: { reached: false, time: null } });
    expect(result.warnings).toEqual([expect.stringMatching(/^Missed the goal/)]);
    const strict = await drive(file, { config: { criteria: { goal: true } } });
    expect(strict.result.failures).toMatchObject([{ criterion: 'goal' }]);
  });

  it("starts with the body at the file's orientation, even in a bend", async () => {
    const [x, y, orientation] = turn(1)[8];
    const start = { position: [x, y], orientation, velocity: 5 };
    const { ticks } = await drive(
      scratchFile('bend.xml', documentFor({ time: [1, 1] }, { lanelets: JUNCTION, start })),
    );
    expect(ticks[0].ego.heading).toBeCloseTo(orientation, 6);
  });
});
