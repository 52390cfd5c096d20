// A user's program. It is compiled and run in the folder where the package was installed.
import {
  type DriverFactory,
  type EgoState,
  loadProfile,
  type MotionControl,
  type MotionState,
  openSimulator,
  plan,
  type RunResult,
  run,
  type Simulator,
  type SimulatorSetup,
  type SimulatorStart,
  type StepInput,
} from 'carla-cilqr-bridge';

const straightOn: DriverFactory = ({ speed }) => ({
  plan({ start: [x, y], horizon: { startTime, dt, steps } }) {
    const states = Array.from(
      { length: steps + 1 },
      (_, k): MotionState => [x + speed * k * dt, y, speed, 0],
    );
    return { startTime, dt, states, controls: states.slice(1).map((): MotionControl => [0, 0]) };
  },
});

/** Keeps its first speed, whatever the command. */
class Sledge implements Simulator {
  #time = 0;
  #dt = 0;
  #ego!: EgoState;

  start({ scenario, traffic, dt }: SimulatorSetup): SimulatorStart {
    const { x, y, heading, length, width, speed } = scenario.ego;
    const motion = { vx: speed, vy: 0, yawRate: 0, acceleration: 0 };
    this.#dt = dt;
    this.#ego = { id: 'ego', kind: 'vehicle', x, y, heading, length, width, ...motion };
    const frame = { time: 0, ego: this.#ego, actors: traffic };
    return { frame, profile: loadProfile('builtin'), info: { name: 'sledge' } };
  }

  step({ traffic }: StepInput) {
    this.#time += this.#dt;
    this.#ego = { ...this.#ego, x: this.#ego.x + this.#ego.vx * this.#dt };
    return { time: this.#time, ego: this.#ego, actors: traffic };
  }

  stop() {}
}

const scenario = { duration: 1, road: { lanes: 1, laneWidth: 4 }, ego: { lane: 1, speed: 4 } };
const results: RunResult[] = [await run(scenario, { driver: straightOn, simulator: new Sledge() })];

const host = await openSimulator({ sim: 'builtin' });
try {
  results.push(await run(scenario, { simulator: host.create() }));
} finally {
  await host.close();
}

export const inPlace = () =>
  run(scenario, {
    driver: ({ route, settings }) => ({
      plan: () => ({ acceleration: route.gates.length * settings.planner.progressWeight, yawRate: 0 }),
    }),
    simulator: {
      takes: 'motion',
      start: (setup) => new Sledge().start(setup),
      step: ({ motion }) => Promise.reject(motion.yawRate),
      stop() {},
    },
  }).then(({ goal, criticality }) => [goal?.reached, criticality.minTimeHeadway]);

// @ts-expect-error The types are real, and not `any`.
export const misspelt = () => plan(scenario, { config: { road: { fricton: 1 } } });

const runs = results.map(({ simulator, verdict }) => `${simulator.name}: ${verdict}`);
console.log(JSON.stringify({ runs, status: plan(scenario).status }));
