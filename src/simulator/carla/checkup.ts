import { SimulatorError } from '../../input/errors.js';
import { pedalFor } from '../../vehicle/profile.js';
import { speedOf } from '../../vehicle/state.js';
import type { Endpoint } from '../link/endpoint.js';
import { CarlaSimulator, type CarlaSimulatorOptions } from './carla-simulator.js';
import { Session } from './session.js';
import { type ShimChoice, shimInterpreter } from './shim.js';
import { testTrack } from './test-track.js';
import { isStandIn, requireMatch } from './versions.js';

export const CHECKS = ['python', 'client', 'server', 'versions', 'spawn', 'steering', 'tick'] as const;

const SPEED = 10; // m/s
const STEER = 0.03;
const TICKS = 20;
/** 0.9.16 is reported to crash with -nullrhi, and on loading a map with -quality-level=Low: docs/carla.md. */
const SLOW = '; slower than real time, so try -RenderOffScreen, or CARLA 0.9.15 with -nullrhi';
const LEAST_YAW_RATE = 0.02; // rad/s; that steer gives a car about 0.1

async function* checkConnection(
  session: Session,
  options: CarlaSimulatorOptions,
  signal?: AbortSignal,
): AsyncGenerator<string> {
  const { python, module } = await session.call('hello', {}, signal);
  yield `${module}, on Python ${python}`;
  const versions = await session.connect(signal);
  yield `${isStandIn(versions) ? 'the stand-in, not CARLA,' : 'CARLA'} at ${options.host}:${options.port}`;
  if (!options.allowVersionMismatch) requireMatch(versions);
  yield `client ${versions.client}, server ${versions.server}`;
}

async function* checkDriving(
  simulator: CarlaSimulator,
  dt: number,
  signal?: AbortSignal,
): AsyncGenerator<string> {
  const { frame: first, profile } = await simulator.start(
    testTrack({ speed: SPEED, duration: TICKS * dt, dt, signal }),
  );
  yield `${profile.name} at ${speedOf(first.ego).toFixed(2)} m/s on a generated road`;

  const command = { throttle: pedalFor(profile.throttle, 0, SPEED), brake: 0, steer: STEER };
  const began = performance.now();
  let { ego } = first;
  for (let tick = 0; tick < TICKS; tick++) ({ ego } = await simulator.step({ command, traffic: [] }));
  const milliseconds = (performance.now() - began) / TICKS;

  const turn = `a steer of ${STEER} to the left gives ${ego.yawRate.toFixed(3)} rad/s`;
  if (ego.yawRate < LEAST_YAW_RATE || ego.y <= first.ego.y) {
    throw new SimulatorError(
      `The car does not turn left: ${turn}. Try another --blueprint or a stock build.`,
    );
  }
  yield turn;
  const slow = milliseconds > 1000 * dt;
  yield `${milliseconds.toFixed(1)} ms for a tick of ${1000 * dt} ms${slow ? SLOW : ''}`;
}

/** Yields a finding for each of CHECKS in turn. A SimulatorError is the failure of the next one. */
export async function* checkup(
  endpoint: Endpoint,
  options: CarlaSimulatorOptions & ShimChoice,
  signal?: AbortSignal,
): AsyncGenerator<string> {
  yield options.shim ? `that of the shim at ${options.shim}` : await shimInterpreter(options, signal);
  const session = new Session(endpoint, options);
  try {
    yield* checkConnection(session, options, signal);
  } finally {
    await session.close();
  }
  const simulator = new CarlaSimulator(endpoint, options);
  try {
    yield* checkDriving(simulator, options.dt, signal);
  } finally {
    await simulator.stop();
  }
}
