import { InputError, SimulatorError } from '../../input/errors.js';
import { norm } from '../../math/scalar.js';
import type { Survey } from '../../scenario/scenario.js';
import {
  type CarlaPhysics,
  cruisingGear,
  profileFromPhysics,
  wouldHunt,
} from '../../vehicle/carla-physics.js';
import { inGear } from '../../vehicle/profile.js';
import { type ActorState, EGO_ID, type EgoState, speedOf } from '../../vehicle/state.js';
import type { Trajectory } from '../../vehicle/trajectory.js';
import type { BackgroundInfo } from '../background.js';
import type { Endpoint } from '../link/endpoint.js';
import { packTable } from '../link/link.js';
import {
  EpisodeOver,
  type Frame,
  type Simulator,
  type SimulatorInfo,
  type SimulatorSetup,
  type SimulatorStart,
  type StepInput,
} from '../simulator.js';
import { steadyStart } from '../steady-start.js';
import { BuiltWorld } from './built-world.js';
import { Placement, placementInTown } from './placement.js';
import type { Params, Script, WireFrame } from './protocol.js';
import { Roster } from './roster.js';
import { Session, type SessionOptions } from './session.js';
import { TrafficManager } from './traffic-manager.js';
import { isStandIn, type Versions } from './versions.js';

const DEFAULT_BLUEPRINT = 'vehicle.tesla.model3';
const DRAWN_SEGMENTS = 16; // each is a call to CARLA
const UNSTARTED = { name: 'carla' };
const STAND_IN = {
  standIn: true,
  note: "This ran on the stand-in, which speaks CARLA's protocol but is not CARLA.",
};

export interface CarlaSimulatorOptions extends SessionOptions {
  readonly blueprint?: string;
  readonly spectator?: boolean;
  readonly drawPlan?: boolean;
  readonly onNotice?: (sentence: string) => void;
}

function drawnPoints({ states }: Trajectory, placement: Placement): Buffer {
  const stride = Math.ceil(states.length / DRAWN_SEGMENTS);
  const points = states.filter(([x, y], index) => index % stride === 0 && Number.isFinite(x + y));
  return packTable(points.map(([x, y]) => placement.toCarla({ x, y })).flatMap(({ x, y }) => [x, y]));
}

/** One run on a CARLA server. */
export class CarlaSimulator implements Simulator {
  readonly attaches: boolean;
  readonly hasTrafficManager = true;
  /** Says where a run was to be, even if it never started. */
  finalInfo: SimulatorInfo = UNSTARTED;
  #ofTheMap: readonly string[] = [];
  readonly #options: CarlaSimulatorOptions;
  readonly #session: Session;
  #roster = new Roster();
  #world: BuiltWorld | undefined;
  #placement = new Placement();
  /** Scripted actors that CARLA would destroy, and that the bridge therefore keeps to itself. */
  #outside: readonly ActorState[] = [];
  #versions: Versions | undefined;
  #signal: AbortSignal | undefined;
  #ofTheEnd: readonly string[] = [];
  #physics: CarlaPhysics | undefined;
  #former: Frame | undefined;
  #manager: TrafficManager | undefined;

  constructor(endpoint: Endpoint, options: CarlaSimulatorOptions) {
    this.attaches = options.attach !== undefined;
    this.#options = options;
    this.#session = new Session(endpoint, options);
  }

  get background(): BackgroundInfo | undefined {
    return this.#manager?.info(String(this.finalInfo.client));
  }

  get warnings(): string[] {
    return [...this.#ofTheMap, ...(this.#manager?.warnings ?? []), ...this.#ofTheEnd];
  }

  async survey(town: string | undefined, signal?: AbortSignal): Promise<Survey> {
    await this.#open(signal);
    // Loading a map would destroy the vehicle that is to be driven.
    const params = { town: this.attaches ? undefined : town };
    const { mapName, openDrive, ego } = await this.#session.call('survey', params, signal);
    if (this.attaches && town !== undefined && town.split('/').at(-1) !== mapName) {
      throw new SimulatorError(
        `The scenario is set in ${town}, but CARLA has ${mapName} loaded, and --attach loads no map.`,
      );
    }
    return { mapName, openDrive, ...(ego && { ego: { ...ego, id: EGO_ID, kind: 'vehicle' } }) };
  }

  async start(setup: SimulatorSetup): Promise<SimulatorStart> {
    const { scenario, traffic, dt, signal } = setup;
    if (dt !== this.#options.dt)
      throw new Error(`The simulator was made for ticks of ${this.#options.dt} s.`);
    this.finalInfo = UNSTARTED;
    this.#ofTheEnd = [];
    this.#ofTheMap = [];
    this.#world = this.attaches || scenario.map?.surveyed ? undefined : new BuiltWorld(setup);
    this.#placement = this.#world?.placement ?? placementInTown(scenario.ego);
    this.#manager = TrafficManager.ifNeeded(setup, this.#placement);
    if (this.#manager && this.#options.tickOwner === 'other') {
      const problem =
        'the Traffic Manager runs in lock-step with the client that ticks; use --tick-owner bridge';
      throw new InputError(problem, { file: '--tick-owner other' });
    }
    const preparation = this.#preparation(setup);
    const versions = await this.#open(signal);
    // A shim of an earlier release would ignore the request, and leave the ego to coast.
    if (this.#manager && !(await this.#session.call('hello', {}, signal)).manages)
      throw new SimulatorError(
        'The shim is too old to run the Traffic Manager. Install it from this release.',
      );
    const openDrive = this.#world && (await this.#mapOf(this.#world, signal));
    const { physics } = await this.#session.call('prepare', { ...preparation, openDrive }, signal);
    const profile = profileFromPhysics(physics);
    const gear = cruisingGear(physics, scenario.ego.speed);
    const launch = {
      ...steadyStart(scenario, inGear(profile, gear)),
      gear,
      ...this.#script(traffic),
      ...this.#manager?.launch(),
    };
    const first = await this.#session.call('launch', launch, signal);
    this.#roster.compareSize(EGO_ID, physics.name, first.ego, scenario.ego);
    this.#signal = signal;
    this.#physics = physics;
    this.finalInfo = this.#info(versions, physics.name);
    return { frame: this.#frameOf(first), profile, info: this.finalInfo };
  }

  async step({ command, traffic, plan }: StepInput): Promise<Frame> {
    const drawn = this.#options.drawPlan && plan ? drawnPoints(plan, this.#placement) : undefined;
    const vacancies = this.#former && this.#manager?.vacanciesAfter(this.#former);
    const { arrivals, traffic: rows } = this.#script(traffic);
    const params = {
      command,
      arrivals,
      traffic: rows,
      plan: drawn,
      gear: this.#gearToHold(),
      vacancies,
      mayEnd: this.attaches,
    };
    const frame = await this.#session.call('step', params, this.#signal);
    if (frame) return this.#frameOf(frame);
    this.#ofTheEnd = [
      `The run ended at ${this.#former?.time.toFixed(2)} s, when another client removed the ego.`,
    ];
    throw new EpisodeOver();
  }

  async stop(): Promise<void> {
    const { host, port, onNotice } = this.#options;
    this.#versions = this.#former = undefined;
    this.#roster = new Roster();
    if (await this.#session.close()) return;
    onNotice?.(
      `CARLA at ${host}:${port} could not be tidied up. If it still runs, it may hold this run's actors and ` +
        'wait for ticks; restart it.',
    );
  }

  /** The gearbox is left to itself unless it would hunt, and always in another client's vehicle. */
  #gearToHold(): number | undefined {
    const ego = this.#former?.ego;
    if (this.attaches || !this.#physics || ego?.gear === undefined) return undefined;
    return wouldHunt(this.#physics, ego.gear, speedOf(ego)) ? ego.gear : undefined;
  }

  async #open(signal?: AbortSignal): Promise<Versions> {
    const { attach, attachWait, onNotice } = this.#options;
    if (attachWait && !this.#versions)
      onNotice?.(`Waiting up to ${attachWait} s for the vehicle "${attach}".`);
    this.#versions ??= await this.#session.open(signal);
    return this.#versions;
  }

  async #mapOf(world: BuiltWorld, signal?: AbortSignal): Promise<string> {
    const { parses } = await this.#session.call('hello', {}, signal);
    const map = await world.map(parses ? (params) => this.#session.call('parse', params, signal) : undefined);
    this.#ofTheMap = map.warnings;
    return map.text;
  }

  #script(traffic: readonly ActorState[]): Script {
    const placement = this.#placement;
    this.#outside = traffic.filter((actor) => !placement.holds(actor));
    const inside = this.#outside.length === 0 ? traffic : traffic.filter((actor) => placement.holds(actor));
    return this.#roster.script(
      placement.moves ? inside.map((actor) => placement.actorToCarla(actor)) : inside,
    );
  }

  #preparation(setup: SimulatorSetup): Params['prepare'] {
    const { map, ego } = setup.scenario;
    const { friction } = setup.settings.road;
    const { blueprint = DEFAULT_BLUEPRINT, spectator = false } = this.#options;
    if (this.attaches) {
      const place = { file: `--attach ${this.#options.attach}` };
      if (!map?.surveyed)
        throw new InputError("the scenario brings its own road; use one on the server's map", place);
      if (friction === 1) return { level: false, friction, spectator };
      throw new InputError(
        `road.friction is ${friction}, but --attach leaves another client's vehicle as it is; set it to 1`,
        place,
      );
    }
    if (!blueprint.startsWith('vehicle.')) {
      throw new InputError(`the ego must be a vehicle, such as ${DEFAULT_BLUEPRINT}`, {
        file: `--blueprint ${blueprint}`,
      });
    }
    const { x, y, heading } = this.#placement.toCarla(ego);
    const elevation = (ego.elevation ?? 0) - this.#placement.origin.z;
    return { level: !map, spawn: { blueprint, x, y, heading, elevation }, friction, spectator };
  }

  #info(versions: Versions, blueprint: string): SimulatorInfo {
    const { attach, tickOwner = 'bridge' } = this.#options;
    return {
      name: 'carla',
      ...versions,
      ...(isStandIn(versions) && STAND_IN),
      blueprint,
      ...(this.attaches && { attach, tickOwner }),
      ...(this.#placement.moves && { origin: this.#placement.origin }),
      resized: this.#roster.resized,
    };
  }

  #frameOf(wire: WireFrame): Frame {
    const { time } = wire;
    const former = this.#former;
    const placement = this.#placement;
    const { x, y, heading, vx, vy, yawRate, length, width, gear } = placement.fromCarla(wire.ego);
    // From speeds, since CARLA's own acceleration spikes after the warm-up's last injected velocity.
    const acceleration = former ? (norm(vx, vy) - speedOf(former.ego)) / (time - former.time) : 0;
    const ego: EgoState = {
      id: EGO_ID,
      kind: 'vehicle',
      x,
      y,
      heading,
      vx,
      vy,
      yawRate,
      length,
      width,
      acceleration,
      gear,
    };
    const inCarla = this.#roster.actorsIn(wire);
    const actors = placement.moves ? inCarla.map((actor) => placement.fromCarla(actor)) : inCarla;
    actors.push(...this.#outside);
    this.#former = {
      time,
      ego,
      actors,
      contacts: this.#roster.contactsIn(wire),
      autopilot: wire.autopilot ?? undefined,
      outcome: wire.fallen ? this.#world?.outcomeOfFall(ego) : undefined,
    };
    return this.#former;
  }
}
