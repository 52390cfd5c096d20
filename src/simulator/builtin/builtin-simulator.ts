import type { Size } from '../../geometry/box.js';
import { clamp, GRAVITY, norm } from '../../math/scalar.js';
import { deriveProfile } from '../../vehicle/derive-profile.js';
import { trim } from '../../vehicle/dynamics/trim.js';
import { VehicleModel } from '../../vehicle/dynamics/vehicle-model.js';
import type { VehicleParameters } from '../../vehicle/parameters.js';
import { SEDAN } from '../../vehicle/sedan.js';
import { type ActorState, EGO_ID } from '../../vehicle/state.js';
import type {
  Frame,
  Simulator,
  SimulatorHost,
  SimulatorSetup,
  SimulatorStart,
  StepInput,
} from '../simulator.js';
import { startCurvature } from '../steady-start.js';

/** Share of the road's friction that the starting turn may use. On a tighter bend the car starts by running wide. */
const START_GRIP = 0.8;

interface Run {
  readonly model: VehicleModel;
  readonly size: Size;
  readonly dt: number;
  readonly frictionNow: SimulatorSetup['frictionNow'];
  ticks: number;
  speed: number;
}

function curvatureWithinGrip({ scenario, settings }: SimulatorSetup): number {
  const limit = (START_GRIP * settings.road.friction * GRAVITY) / scenario.ego.speed ** 2;
  return clamp(startCurvature(scenario), -limit, limit);
}

function frameOf(
  { model, size, dt, ticks }: Run,
  acceleration: number,
  actors: readonly ActorState[],
): Frame {
  const { x, y, heading, vx, vy, yawRate } = model.motion;
  const { length, width } = size;
  return {
    // Rounded to nanoseconds, since 3 × 0.05 is not 0.15 in floating point.
    time: Math.round(ticks * dt * 1e9) / 1e9,
    ego: { id: EGO_ID, kind: 'vehicle', x, y, heading, length, width, vx, vy, yawRate, acceleration },
    actors,
  };
}

/** The vehicle model on a level road, among traffic that is exactly where the script says. */
export class BuiltinSimulator implements Simulator {
  readonly #parameters: VehicleParameters;
  #run: Run | undefined;

  constructor(parameters: VehicleParameters = SEDAN) {
    this.#parameters = parameters;
  }

  start(setup: SimulatorSetup): SimulatorStart {
    const { scenario, settings, traffic, dt, frictionNow } = setup;
    const { ego } = scenario;
    const profile = deriveProfile(this.#parameters);
    const model = new VehicleModel(this.#parameters, { friction: frictionNow?.() ?? settings.road.friction });
    trim(model, profile, { ...ego, curvature: curvatureWithinGrip(setup) });
    this.#run = { model, size: ego, dt, frictionNow, ticks: 0, speed: ego.speed };
    return { frame: frameOf(this.#run, 0, traffic), profile, info: { name: 'builtin' } };
  }

  step({ command, traffic }: StepInput): Frame {
    const run = this.#run;
    if (!run) throw new Error('The built-in simulator is not running; call start() before step().');
    if (run.frictionNow) for (const { tyre } of run.model.wheels) tyre.friction = run.frictionNow();
    run.model.advance(command, run.dt);
    const { vx, vy } = run.model.motion;
    const speed = norm(vx, vy);
    const acceleration = (speed - run.speed) / run.dt;
    run.speed = speed;
    run.ticks++;
    return frameOf(run, acceleration, traffic);
  }

  stop(): void {
    this.#run = undefined;
  }
}

export const BUILTIN_HOST: SimulatorHost = { create: () => new BuiltinSimulator(), close: async () => {} };
