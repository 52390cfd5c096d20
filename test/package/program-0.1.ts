// A user's program for version 0.1, which makes the library's values by hand, as unit tests do. Never change it.
import {
  type DriverFactory,
  type DrivingTask,
  type EgoState,
  type Frame,
  type MotionControl,
  type MotionState,
  openSimulator,
  type Plan,
  type Prediction,
  plan,
  type RunOptions,
  type RunResult,
  run,
  type Settings,
  type SimulatorSetup,
  type Situation,
  type Tick,
} from 'carla-cilqr-bridge';

const straightOn: DriverFactory = ({ speed }) => ({
  plan({ start: [x, y], horizon: { startTime, dt, steps } }): Plan {
    const states = Array.from(
      { length: steps + 1 },
      (_, k): MotionState => [x + speed * k * dt, y, speed, 0],
    );
    return { startTime, dt, states, controls: states.slice(1).map((): MotionControl => [0, 0]) };
  },
});

const scenario = { duration: 1, road: { lanes: 1, laneWidth: 4 }, ego: { lane: 1, speed: 4 } };
const host = await openSimulator({ sim: 'builtin' });
const inner = host.create();
let seen!: SimulatorSetup;
const options: RunOptions = { driver: straightOn };
const real: RunResult = await run(scenario, {
  ...options,
  simulator: {
    start(setup) {
      seen = setup;
      return inner.start(setup);
    },
    step: (input) => inner.step(input),
    stop: () => inner.stop(),
  },
});

const { planner } = seen.settings;
const settings: Settings = {
  ...seen.settings,
  planner: {
    method: planner.method,
    horizon: planner.horizon,
    dt: planner.dt,
    iterations: planner.iterations,
    keepLane: planner.keepLane,
    timeGap: planner.timeGap,
    standstillGap: planner.standstillGap,
    comfortDecel: planner.comfortDecel,
    haste: planner.haste,
    timeout: planner.timeout,
    weights: planner.weights,
    barrier: planner.barrier,
    damping: planner.damping,
  },
};
const size = { length: 5, width: 2 };
const task: DrivingTask = { road: seen.scenario.road, lane: 0, speed: 10, size, settings };
const setup: SimulatorSetup = { scenario: seen.scenario, settings, duration: 1, traffic: [], dt: 0.05 };

const motion = { vx: 10, vy: 0, yawRate: 0, acceleration: 0 };
const ego: EgoState = { id: 'ego', kind: 'vehicle', x: 0, y: 0, heading: 0, ...size, ...motion };
const zeros = [0, 0, 0];
const parked: Prediction = {
  id: 'parked',
  kind: 'vehicle',
  ...size,
  x: [50, 50, 50],
  y: zeros,
  heading: zeros,
  varianceX: zeros,
  varianceY: zeros,
  covarianceXY: zeros,
  s: [50, 50, 50],
  offset: zeros,
  headingToRoad: zeros,
};
const frame: Frame = { time: 0, ego, actors: [] };
const situation: Situation = {
  ...frame,
  s: 0,
  horizon: { startTime: 0, dt: 0.5, steps: 2 },
  start: [0, 0, 10, 0],
  predictions: [parked],
};
const tick: Tick = {
  ...frame,
  s: 0,
  predictions: [parked],
  plan: straightOn(task).plan(situation),
  planMs: 0,
  command: { throttle: 0, brake: 0, steer: 0 },
};

const madeUp: RunResult = {
  version: 1,
  name: 'made-up',
  verdict: 'fail',
  reasons: ['It collided.'],
  warnings: [],
  collision: { time: 1, with: 'parked', atFault: true, relativeSpeed: 10, detectedBy: ['boxes'] },
  minClearance: 0,
  offRoad: false,
  finalLaneOffset: 0,
  peaks: { decel: 0, lateralAccel: 0, yawRate: 0, jerk: 0 },
  distance: 10,
  cutIn: null,
  r157: [],
  planStatus: { unchecked: 20 },
  emergencyBraking: false,
  events: [],
  simSeconds: 1,
  wallSeconds: 0,
  planMs: { p50: 0, p99: 0, max: 0 },
  driver: 'custom',
  predictions: 'exact',
  simulator: { name: 'none' },
  seed: 1,
  duration: 1,
  scenario,
  settings,
  versions: { cilqr: '0.1.0', node: '20' },
};

const started = await host.create().start(setup);
await host.close();
console.log(
  JSON.stringify({
    verdicts: [real, madeUp].map(({ verdict }) => verdict),
    reach: tick.plan.states[2][0],
    speeds: [started.frame.ego.vx, plan(scenario, options).states[0][2]].map(Math.round),
  }),
);
