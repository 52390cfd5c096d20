import type { Point } from '../../geometry/box.js';
import { SimulatorError } from '../../input/errors.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import type { Command, EgoState } from '../../vehicle/state.js';
import { packTable } from '../link/link.js';
import type {
  Frame,
  Simulator,
  SimulatorInfo,
  SimulatorSetup,
  SimulatorStart,
  StepInput,
} from '../simulator.js';
import { steadyStart } from '../steady-start.js';
import { Anchor } from './anchor.js';
import { BusSession } from './bus-session.js';
import { busLogsIn, busSummary } from './bus-summary.js';
import type { FarEnd } from './far-end.js';
import type { Gateway } from './gateway.js';
import { assumedProfile, checkSpeedCap, type Kit, stopLimits } from './kit.js';
import { laneGuide } from './lane-guide.js';
import { LeadIn } from './lead-in.js';
import type { MappingSource } from './mapping-source.js';
import type { Pacer } from './pacer.js';
import type { Mode, Order } from './protocol.js';
import { type StopLimits, traceStop } from './stop-path.js';

const SHADOW_NOTE =
  'Shadow mode: no frame was sent, so the verdict judges the motion of the car, not the plans.';

export interface CanSimulatorOptions extends MappingSource {
  readonly farEnd: FarEnd;
  readonly mode: Mode;
  /** Hears what the car is about to do. */
  readonly onNotice?: (sentence: string) => void;
  connect(signal?: AbortSignal): Promise<Gateway>;
  /** Waits on the gateway's clock. */
  sleep(seconds: number): Promise<void>;
}

interface Run {
  readonly pacer: Pacer;
  readonly anchor: Anchor;
  /** On the gateway's clock. */
  readonly timeZero: number;
  /** In the car's coordinates, from a state in the scenario's. Call it on every tick. */
  stopPath(ego: EgoState): Point[];
}

/** One run of a car on a CAN bus, in real time, among traffic that exists only in the script. */
export class CanSimulator implements Simulator {
  readonly realTime = true;
  readonly #options: CanSimulatorOptions;
  #info: SimulatorInfo = { name: 'can' };
  #session: BusSession | undefined;
  #run: Run | undefined;

  constructor(options: CanSimulatorOptions) {
    this.#options = options;
  }

  get finalInfo(): SimulatorInfo {
    const session = this.#session;
    return { ...this.#info, ...(session && { bus: busSummary(session.lastWord, this.#run?.timeZero) }) };
  }

  async start(setup: SimulatorSetup): Promise<SimulatorStart> {
    const { scenario, traffic, settings } = setup;
    const { mode, onNotice } = this.#options;
    const { session, kit } = await this.#open(setup);
    const profile = setup.profile ?? assumedProfile(kit);
    const limits = stopLimits(kit, profile, settings.road.friction);
    if (mode === 'engage') checkSpeedCap(kit, scenario.ego.speed);
    if (mode === 'engage') onNotice?.(`Engaging, to bring the car to ${scenario.ego.speed.toFixed(1)} m/s.`);
    const pacer = await (mode === 'shadow' ? session.listen() : leadIn(session, setup, profile, limits));
    onNotice?.('Time zero.');
    const anchor = new Anchor(pacer.ego, scenario.ego);
    this.#run = { pacer, anchor, timeZero: pacer.due, stopPath: stopsOnRoad(scenario, anchor, limits) };
    const frame = {
      time: 0,
      ego: anchor.toScenario(pacer.ego),
      actors: traffic,
      commandDelay: pacer.commandDelay,
    };
    return { frame, profile, info: this.#info };
  }

  async step({ command, traffic }: StepInput): Promise<Frame> {
    if (!this.#run) throw new Error('The CAN simulator is not running; call start() before step().');
    const { pacer, anchor, timeZero, stopPath } = this.#run;
    const timing = await pacer.step(orderOf(command, stopPath(anchor.toScenario(pacer.ego))));
    const time = Math.round((pacer.due - timeZero) * 1e6) / 1e6;
    return {
      time,
      ego: anchor.toScenario(pacer.ego),
      actors: traffic,
      commandDelay: pacer.commandDelay,
      timing,
    };
  }

  async stop(): Promise<void> {
    const session = this.#session;
    if (session?.leftMoving) this.#options.onNotice?.('Waiting for the car to stand.');
    await session?.close();
    await this.#options.farEnd.release(session?.mishap);
    if (session?.leftMoving) {
      throw new SimulatorError('The car was not seen to stand; it is left to its own command time-out.');
    }
  }

  async #open(setup: SimulatorSetup): Promise<{ session: BusSession; kit: Kit }> {
    const { farEnd, mode, mapping, dbc, connect, sleep } = this.#options;
    const { scenario, dt, folder, signal } = setup;
    const notes = [...farEnd.notes(setup), ...(mode === 'shadow' ? [SHADOW_NOTE] : [])];
    this.#info = {
      name: 'can',
      mode,
      emulated: farEnd.emulated,
      ...(notes.length > 0 && { note: notes.join(' ') }),
    };
    const session = new BusSession(await connect(signal), { dt, size: scenario.ego, signal, sleep });
    this.#session = session;
    const address = await farEnd.acquire(setup);
    const logs = folder === undefined ? undefined : busLogsIn(folder);
    const { kit, versions } = await session.open({ ...address, mode, mapping, dbc, logs });
    this.#info = {
      ...this.#info,
      interface: address.interface,
      channel: address.channel,
      mapping: kit.mapping,
      pose: kit.pose,
      versions,
    };
    return { session, kit };
  }
}

function orderOf(command: Command, stopPath: readonly Point[]): Order {
  return { command, stopPath: packTable(stopPath.flatMap(({ x, y }) => [x, y])) };
}

function stopsOnRoad(
  { road, ego: start }: SimulatorSetup['scenario'],
  anchor: Anchor,
  limits: StopLimits,
): Run['stopPath'] {
  let { s } = start;
  return (ego) => {
    s = road.line.project(ego, s).s;
    return traceStop(ego, limits, laneGuide(road, s, ego, limits.lateral)).map((point) =>
      anchor.toCar(point),
    );
  };
}

/** Engages, and returns at the tick on which the car has the scenario's first motion. */
async function leadIn(
  session: BusSession,
  setup: SimulatorSetup,
  profile: VehicleProfile,
  limits: StopLimits,
): Promise<Pacer> {
  const { scenario, dt, signal } = setup;
  const target = steadyStart(scenario, profile);
  for (;;) {
    const pacer = await session.listen();
    const driver = new LeadIn(pacer.ego, target, profile, dt);
    const next = (ego: EgoState): Order =>
      orderOf(
        driver.command(ego),
        traceStop(ego, limits, () => driver.curvature),
      );
    let order = next(pacer.ego);
    if (!(await session.engage(pacer.ego, order, profile))) continue;
    while (!driver.hasArrived) {
      if (signal?.aborted) throw new SimulatorError('Interrupted.');
      await pacer.step(order);
      order = next(pacer.ego);
    }
    // This gives the first plan, which has no earlier one to start from, the whole of the command time-out.
    await pacer.send(order);
    return pacer;
  }
}
