import { describe, expect, it } from 'vitest';
import { DRIVERS } from '../../src/loop/drivers.js';
import { drive, ONE_LANE } from '../support/scenarios.js';

const FREE = { ego: { speed: 30 }, duration: 8 };
const answering = (plan) => ({ driver: () => ({ plan }) });

/** From the ego's own state: to `speed` at 1 m/s², and to `y` in a curve that settles in about 3 s. */
function fromEgo({ ego }, { dt, steps, speed = 30, y = 0 }) {
  const states = [[ego.x, ego.y, Math.hypot(ego.vx, ego.vy), Math.atan2(ego.vy, ego.vx)]];
  const controls = [];
  for (let k = 0; k < steps; k++) {
    const [px, py, v, heading] = states[k];
    const accel = Math.max(-1, Math.min(1, speed - v));
    const yawRate = (0.8 * (y - py) - 1.5 * v * heading) / v;
    const [mean, course] = [v + (accel * dt) / 2, heading + (yawRate * dt) / 2];
    states.push([
      px + mean * dt * Math.cos(course),
      py + mean * dt * Math.sin(course),
      v + accel * dt,
      heading + yawRate * dt,
    ]);
    controls.push([accel, yawRate]);
  }
  return { dt, states, controls };
}

describe("a trajectory from the ego's own state", () => {
  it.each([
    ["the horizon's start time", ({ horizon }) => horizon.startTime],
    ['no start time', () => undefined],
    ['the present time', ({ time }) => time],
    ['a start time of zero', () => 0],
  ])('holds its speed with %s', async (_, startTime) => {
    const plan = (situation) => ({
      ...fromEgo(situation, { dt: 0.25, steps: 20 }),
      startTime: startTime(situation),
    });
    const { speeds, result } = await drive(FREE, answering(plan));
    expect(Math.max(...speeds.map((speed) => Math.abs(speed - 30)))).toBeLessThan(0.05);
    expect(result.warnings).toEqual([]);
  });

  it.each([
    [0.01, 300, true],
    [0.1, 1, true],
    [0.1, 30, false],
    [0.5, 40, false],
  ])('is tracked with a step of %f s, %i steps, and controls: %s', async (dt, steps, withControls) => {
    const plan = (situation) => {
      const { states, controls } = fromEgo(situation, { dt, steps, speed: 26, y: 3.5 });
      return withControls ? { dt, states, controls } : { dt, states };
    };
    const { speeds, last, at, result } = await drive({ ...FREE, duration: 10 }, answering(plan));
    expect(at(2).ego.acceleration).toBeCloseTo(-1, 1);
    expect([speeds.at(-1), last.ego.y]).toEqual([expect.closeTo(26, 1), expect.closeTo(3.5, 1)]);
    expect(result.warnings).toEqual([expect.stringContaining('Ended outside its lane')]);
  });
});

it('one trajectory for the whole run is followed in time, from a wait at rest', async () => {
  const states = Array.from({ length: 41 }, (_, k) => Math.max(0, k / 4 - 1)).map((t) => [
    t ** 2 / 2,
    0,
    t,
    0,
  ]);
  const plan = () => ({ startTime: 0, dt: 0.25, states });
  const { last, at } = await drive({ ego: { speed: 0, desiredSpeed: 9 }, duration: 9 }, answering(plan));
  expect([at(0.7).ego.x, last.ego.x]).toEqual([expect.closeTo(0, 2), expect.closeTo(32, 0)]);
});

describe('the result warns', () => {
  it("of trajectories for the rear axle, by how far they are from the car's start", async () => {
    const plan = ({ start: [x, y, speed] }) => ({
      states: [0, 1].map((k) => [x - 1.4 + speed * k, y, speed, 0]),
      dt: 1,
    });
    expect((await drive({ ...FREE, duration: 2 }, answering(plan))).result.warnings).toEqual([
      expect.stringMatching(/^On 41 of 41 ticks the driver's trajectory lay 1.4 m behind situation.start/),
    ]);
  });

  it.each([{ y: 3.5 }, { speed: 20 }])(
    'of controls that do not lead to the states, towards %j',
    async (aim) => {
      const plan = (situation) => {
        const made = fromEgo(situation, { dt: 0.25, steps: 20, ...aim });
        return { ...made, controls: made.controls.map(([accel]) => [-accel, 0]) };
      };
      expect((await drive({ ...FREE, duration: 2 }, answering(plan))).result.warnings).toEqual([
        expect.stringContaining('controls did not lead to its states'),
      ]);
    },
  );

  it('of nothing in a hard stop by one of our own drivers', async () => {
    const source = { road: ONE_LANE, ego: { speed: 20 }, traffic: [{ ahead: 40, speed: 0 }] };
    expect((await drive(source, { driver: DRIVERS.mrr })).result.warnings).toEqual([]);
  });
});

describe('an acceleration and a yaw rate', () => {
  it('are held by the car', async () => {
    const answer = () => ({ acceleration: -2, yawRate: 0.02, status: 'tight' });
    const { last, result } = await drive({ ...FREE, duration: 2 }, answering(answer));
    expect([last.ego.acceleration, last.ego.yawRate]).toEqual([
      expect.closeTo(-2, 1),
      expect.closeTo(0.02, 2),
    ]);
    expect(result.planStatus).toEqual({ tight: 41 });
  });

  it('brake it to a stand and no further, and move it off again', async () => {
    const answer = ({ time }) => ({ acceleration: time < 4 ? -3 : 1, yawRate: 0 });
    const { at, ticks, speeds } = await drive({ ego: { speed: 6 }, duration: 7 }, answering(answer));
    expect(Math.abs(at(3.9).ego.vx)).toBeLessThan(0.01);
    expect(Math.min(...ticks.map(({ ego }) => ego.vx))).toBeGreaterThan(-0.01);
    expect(speeds.at(-1)).toBeCloseTo(2.8, 0);
  });
});

it('pedals and steering reach the car as they are, and the controller takes over from them smoothly', async () => {
  const command = { throttle: 0.25, brake: 0.125, steer: 0.001 };
  const answer = ({ time }) => (time >= 1 && time < 2 ? command : { acceleration: 0, yawRate: 0 });
  const { at, ticks } = await drive({ ...FREE, duration: 4 }, answering(answer));
  expect(at(1.5).command).toEqual(command);
  expect(at(1.95).ego.acceleration).toBeLessThan(-0.5);
  expect(Math.max(...ticks.slice(40).map(({ ego }) => ego.acceleration))).toBeLessThan(0.15);
  expect(at(4).ego.acceleration).toBeCloseTo(0, 1);
});

const BRANCH = {
  actor: 'truck',
  intent: 'brake',
  weight: 0.1,
  fork: 20,
  states: [
    [0, 0, 9, 0],
    [2, 0, 7, 0],
  ],
};
const branching = (...branches) => ({ acceleration: 0, yawRate: 0, branches });

it.each([
  { acceleration: 0, yawRate: 0 },
  { throttle: 0, brake: 0, steer: 0 },
  { states: Array(21).fill([0, 0, 0, 0]) },
])('a copy of the branches is recorded with the answer %#', async (answer) => {
  const branches = [{ ...structuredClone(BRANCH), note: 'mine' }];
  const { last } = await drive(
    { ...FREE, duration: 0.1 },
    answering(() => ({ ...answer, branches })),
  );
  branches[0].states[1][0] = 99;
  expect(last.plan.branches).toEqual([BRANCH]);
});

it.each([[3], [['left', 'right']], [null]])(
  "a driver's own `branches` of %j is left alone",
  async (branches) => {
    const { result, last } = await drive(
      { ...FREE, duration: 0.1 },
      answering(() => ({ ...branching(), branches })),
    );
    expect([result.verdict, last.plan.branches]).toEqual(['pass', undefined]);
  },
);

it.each([
  [undefined, 'is undefined; give { acceleration, yawRate }'],
  [[1, 0], 'is [1,0]; give'],
  [{ accel: 1, yaw_rate: 0 }, 'has accel, yaw_rate; give'],
  [{ acceleration: 1, yaw_rate: 0 }, 'has no yawRate'],
  [{ acceleration: 1, yawRate: 0, steer: 0.1 }, 'has acceleration, yawRate, steer; give'],
  [{ acceleration: Number.NaN, yawRate: 0 }, 'has acceleration = NaN; it must be a finite number'],
  [{ throttle: 40, brake: 0, steer: 0 }, 'has throttle = 40; it must be from 0 to 1'],
  [{ throttle: 0, brake: -0.1, steer: 0 }, 'has brake = -0.1; it must be from 0 to 1'],
  [{ throttle: 0, brake: 0, steer: -2 }, 'has steer = -2; it must be from -1 to 1'],
  [{ states: [[0, 0, 0, 0]] }, 'has 1 states and 0 controls'],
  [{ states: [[0, 0, 0]] }, 'has states[0] = [0,0,0]; it must be 4 finite numbers'],
  [{ states: Array(10_001) }, 'has over 10000 states'],
  [{ controls: [] }, 'needs states as a list'],
  [{ states: [], dt: 0 }, 'needs a finite startTime and a dt above 0'],
  [{ acceleration: 0, yawRate: 0, status: 'fine' }, 'has a status other than safe'],
  [{ ...branching(), branches: BRANCH }, 'needs branches as a list'],
  [branching(...Array(33).fill(BRANCH)), 'has over 32 branches'],
  [branching(BRANCH, null), 'has branches[1] = null; it must be { actor, intent, weight, fork, states }'],
  [branching({ ...BRANCH, actor: 3 }), "has branches[0].actor = 3; it must be an actor's id"],
  [branching({ ...BRANCH, intent: 'stop' }), 'has branches[0].intent = stop; it must be one of keep, change'],
  [branching({ ...BRANCH, weight: 10 }), 'has branches[0].weight = 10; it must be from 0 to 1'],
  [
    branching({ ...BRANCH, fork: 21 }),
    'has branches[0].fork = 21; it must be a step of the plan, from 0 to 20',
  ],
  [branching({ ...BRANCH, fork: 0.5 }), 'has branches[0].fork = 0.5'],
  [branching({ ...BRANCH, states: [[0, 0, 9, 0]] }), 'needs at least 2 branches[0].states'],
  [branching({ ...BRANCH, states: [[0, 0]] }), 'has branches[0].states[0] = [0,0]; it must be 4 finite'],
  [branching({ ...BRANCH, states: Array(501) }), 'has over 500 branches[0].states'],
])('the answer %# ends the run with an error that says why', async (answer, complaint) => {
  const { result } = await drive(
    FREE,
    answering(() => answer),
  );
  expect(result).toMatchObject({ verdict: 'error', error: 'driver' });
  expect(result.reasons).toEqual([expect.stringContaining(`At 0.00 s the driver's plan ${complaint}`)]);
});
