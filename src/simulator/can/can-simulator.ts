import { SimulatorError } from '../../input/errors.js';
import { deriveProfile } from '../../vehicle/derive-profile.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import { SEDAN } from '../../vehicle/sedan.js';
import type {
  Frame,
  Simulator,
  SimulatorInfo,
  SimulatorSetup,
  SimulatorStart,
  StepInput,
} from '../simulator.js';
import { steadyStart } from '../steady-start.js';
import { BusSession } from './bus-session.js';
import { busLogsIn, busSummary } from './bus-summary.js';
import type { FarEnd } from './far-end.js';
import type { Gateway } from './gateway.js';
import { type Anchor, anchorAt, LeadIn } from './lead-in.js';
import type { MappingSource } from './mapping-source.js';
import type { Pacer } from './pacer.js';
import type { Mode } from './protocol.js';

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
    const { scenario, traffic, profile = deriveProfile(SEDAN) } = setup;
    const { mode, onNotice } = this.#options;
    const session = await this.#open(setup);
    if (mode === 'engage') onNotice?.(`Engaging, to bring the car to ${scenario.ego.speed.toFixed(1)} m/s.`);
    const pacer = await (mode === 'shadow' ? session.listen() : leadIn(session, setup, profile));
    onNotice?.('Time zero.');
    const anchor = anchorAt(pacer.ego, scenario.ego);
    this.#run = { pacer, anchor, timeZero: pacer.due };
    const frame = { time: 0, ego: anchor(pacer.ego), actors: traffic, commandDelay: pacer.commandDelay };
    return { frame, profile, info: this.#info };
  }

  async step({ command, traffic }: StepInput): Promise<Frame> {
    if (!this.#run) throw new Error('The CAN simulator is not running; call start() before step().');
    const { pacer, anchor, timeZero } = this.#run;
    const timing = await pacer.step(command);
    const time = Math.round((pacer.due - timeZero) * 1e6) / 1e6;
    return { time, ego: anchor(pacer.ego), actors: traffic, commandDelay: pacer.commandDelay, timing };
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

  async #open(setup: SimulatorSetup): Promise<BusSession> {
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
    const details = await session.open({ ...address, mode, mapping, dbc, logs });
    this.#info = { ...this.#info, interface: address.interface, channel: address.channel, ...details };
    return session;
  }
}

/** Engages, and returns at the tick on which the car has the scenario's first motion. */
async function leadIn(session: BusSession, setup: SimulatorSetup, profile: VehicleProfile): Promise<Pacer> {
  const { scenario, dt, signal } = setup;
  const target = steadyStart(scenario, profile);
  for (;;) {
    const pacer = await session.listen();
    const driver = new LeadIn(pacer.ego, target, profile, dt);
    let command = driver.command(pacer.ego);
    if (!(await session.engage(pacer.ego, command))) continue;
    while (!driver.hasArrived) {
      if (signal?.aborted) throw new SimulatorError('Interrupted.');
      await pacer.step(command);
      command = driver.command(pacer.ego);
    }
    // This gives the first plan, which has no earlier one to start from, the whole of the command time-out.
    await pacer.send(command);
    return pacer;
  }
}
