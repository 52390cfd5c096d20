import type { Point } from '../../geometry/box.js';
import { SimulatorError } from '../../input/errors.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import type { Command, EgoState } from '../../vehicle/state.js';
import { stateAfterLag } from '../../vehicle/trajectory.js';
import { packTable } from '../link/link.js';
import type {
  Frame,
  OutsideSample,
  Simulator,
  SimulatorInfo,
  SimulatorSetup,
  SimulatorStart,
  Stand,
  StepInput,
} from '../simulator.js';
import { steadyStart } from '../steady-start.js';
import { Anchor } from './anchor.js';
import { BusSession } from './bus-session.js';
import { busLogsIn, busSummary } from './bus-summary.js';
import type { FarEnd } from './far-end.js';
import type { Gateway } from './gateway.js';
import { assumedProfile, cautionsOf, checkSpeedCap, type Kit, stopLimits } from './kit.js';
import { LeadIn } from './lead-in.js';
import type { MappingSource } from './mapping-source.js';
import { outsideSamples, standOn } from './outside.js';
import type { Pacer } from './pacer.js';
import type { Mode, Order } from './protocol.js';
import { RoadStops } from './road-stops.js';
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

/** The tick of time zero, and the car's direction of travel on it. */
interface Arrival {
  readonly pacer: Pacer;
  readonly course: number;
  /** The lead-in's last, which is yet to be sent. */
  readonly command?: Command;
}

interface Run {
  readonly pacer: Pacer;
  readonly anchor: Anchor;
  readonly stops: RoadStops;
  /** On the gateway's clock. */
  readonly timeZero: number;
}

/** One run of a car on a CAN bus, in real time, among traffic that exists only in the script. */
export class CanSimulator implements Simulator {
  readonly realTime = true;
  readonly #options: CanSimulatorOptions;
  readonly #notes: string[] = [];
  #details: SimulatorInfo = { name: 'can' };
  #opened: { readonly session: BusSession; readonly scenario: SimulatorSetup['scenario'] } | undefined;
  #run: Run | undefined;

  constructor(options: CanSimulatorOptions) {
    this.#options = options;
  }

  get finalInfo(): SimulatorInfo {
    const last = this.#opened?.session.lastWord;
    const places = { start: this.#run?.anchor.car, stand: this.#stand };
    return { ...this.#info, ...(last && { bus: busSummary(last, this.#origin, places) }) };
  }

  get warnings(): string[] {
    const clearance = this.#stand?.edgeClearance ?? 0;
    if (clearance >= 0) return [];
    return [
      `The car came to stand OFF THE ROAD, with a corner ${(-clearance).toFixed(2)} m beyond its edge or end.`,
    ];
  }

  /** If time zero never came, the scenario's start is laid where the car first was. */
  get outside(): OutsideSample[] {
    if (!this.#opened) return [];
    const { session, scenario } = this.#opened;
    const first = session.leadIn.find(({ ego }) => ego)?.ego;
    if (!first || !session.wasEngaged) return [];
    const anchor = this.#run?.anchor ?? new Anchor(first, first.heading, scenario.ego);
    return [
      ...outsideSamples('lead-in', session.leadIn, anchor, this.#origin),
      ...outsideSamples('stop', session.stop, anchor, this.#origin),
    ];
  }

  async start(setup: SimulatorSetup): Promise<SimulatorStart> {
    const { scenario, traffic, settings } = setup;
    const { mode, onNotice } = this.#options;
    const { session, kit } = await this.#open(setup);
    const profile = setup.profile ?? assumedProfile(kit);
    const limits = stopLimits(kit, profile, settings.road.friction);
    await setup.onProfile?.(profile);
    if (mode === 'engage') {
      checkSpeedCap(kit, scenario.ego.speed);
      onNotice?.(`Engaging, to bring the car to ${scenario.ego.speed.toFixed(1)} m/s.`);
    }
    const { pacer, course, command } = await (mode === 'shadow'
      ? listen(session)
      : leadIn(session, setup, profile, limits));
    session.endLeadIn();
    onNotice?.('Time zero.');
    const anchor = new Anchor(pacer.ego, course, scenario.ego);
    const stops = new RoadStops(scenario.road, scenario.ego.s, anchor, limits);
    this.#run = { pacer, anchor, stops, timeZero: pacer.due };
    // This gives the first plan, which has no earlier one to start from, the whole of the command time-out, and a
    // stop on the road should it fail.
    if (command) await pacer.send(orderOf(command, stops.pathFrom(pacer.ego)));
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
    const { pacer, anchor, stops, timeZero } = this.#run;
    const isShadow = this.#options.mode === 'shadow';
    const timing = await pacer.step(isShadow ? { command } : orderOf(command, stops.pathFrom(pacer.ego)));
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
    const session = this.#opened?.session;
    if (session?.leftMoving) this.#options.onNotice?.('Waiting for the car to stand.');
    await session?.close();
    await this.#options.farEnd.release(session?.mishap);
    if (session?.leftMoving) {
      throw new SimulatorError('The car was not seen to stand; it is left to its own command time-out.');
    }
  }

  get #info(): SimulatorInfo {
    return { ...this.#details, ...(this.#notes.length > 0 && { note: this.#notes.join(' ') }) };
  }

  /** On the gateway's clock: time zero or, if that never came, the last change of state. */
  get #origin(): number {
    return this.#run?.timeZero ?? this.#opened?.session.lastWord.changes.at(-1)?.time ?? 0;
  }

  get #stand(): Stand | undefined {
    if (!this.#run || !this.#opened?.session.lastWord.standing) return undefined;
    const { road, ego } = this.#opened.scenario;
    const track = this.outside.filter(({ phase }) => phase === 'stop').map((pose) => ({ ...ego, ...pose }));
    return track.length > 0 ? standOn(road, track, this.#run.stops.s) : undefined;
  }

  async #open(setup: SimulatorSetup): Promise<{ session: BusSession; kit: Kit }> {
    const { farEnd, mode, mapping, dbc, connect, sleep } = this.#options;
    const { scenario, dt, folder, signal } = setup;
    this.#notes.push(...farEnd.notes(setup), ...(mode === 'shadow' ? [SHADOW_NOTE] : []));
    this.#details = { name: 'can', mode, emulated: farEnd.emulated };
    const session = new BusSession(await connect(signal), { dt, size: scenario.ego, signal, sleep });
    this.#opened = { session, scenario };
    const address = await farEnd.acquire(setup);
    const logs = folder === undefined ? undefined : busLogsIn(folder);
    const { kit, versions } = await session.open({ ...address, mode, mapping, dbc, logs });
    for (const caution of cautionsOf(kit, mode === 'engage' && !farEnd.emulated)) {
      this.#notes.push(caution);
      farEnd.warn?.(caution);
    }
    const bus = { interface: address.interface, channel: address.channel };
    this.#details = { ...this.#details, ...bus, mapping: kit.mapping, pose: kit.pose, versions };
    return { session, kit };
  }
}

function orderOf(command: Command, stopPath: readonly Point[]): Order {
  return { command, stopPath: packTable(stopPath.flatMap(({ x, y }) => [x, y])) };
}

async function listen(session: BusSession): Promise<Arrival> {
  const pacer = await session.listen();
  return { pacer, course: stateAfterLag(pacer.ego, 0)[3] };
}

/** Engages, and returns at the tick on which the car has the scenario's first motion. */
async function leadIn(
  session: BusSession,
  setup: SimulatorSetup,
  profile: VehicleProfile,
  limits: StopLimits,
): Promise<Arrival> {
  const { scenario, dt, signal } = setup;
  const target = steadyStart(scenario, profile);
  for (;;) {
    const pacer = await session.listen(profile);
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
    return { pacer, course: driver.course, command: order.command };
  }
}
