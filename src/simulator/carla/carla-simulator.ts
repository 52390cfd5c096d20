import { InputError, SimulatorError } from '../../input/errors.js';
import { writeOpenDrive } from '../../road/opendrive-writer.js';
import type { Survey } from '../../scenario/scenario.js';
import { cruisingGear, profileFromPhysics } from '../../vehicle/carla-physics.js';
import { inGear } from '../../vehicle/profile.js';
import { EGO_ID, type EgoState, speedOf } from '../../vehicle/state.js';
import type { Trajectory } from '../../vehicle/trajectory.js';
import type { Endpoint } from '../link/endpoint.js';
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
import type { Params, WireFrame } from './protocol.js';
import { Roster } from './roster.js';
import { Session, type SessionOptions } from './session.js';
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

const RUN_IN = 60; // m
const RUN_OUT = 100; // m
/** The ego may drive this much faster than it intends: a share, and m/s on top. */
const SPEED_SHARE = 1.2;
const SPEED_MARGIN = 2;
/** CARLA's float32 positions are 2 mm apart at this distance, and its mesh takes minutes to build. */
const LONGEST = 25_000; // m

/** As much of the scenario's own road as the ego can reach, as OpenDRIVE. Scripted actors need no ground. */
function generatedRoad({ scenario: { road, ego }, duration }: SimulatorSetup): string {
  const speed = SPEED_SHARE * Math.max(ego.speed, ego.desiredSpeed) + SPEED_MARGIN;
  const length = RUN_IN + speed * duration + RUN_OUT;
  if (length > LONGEST) {
    const most = Math.floor((LONGEST - RUN_IN - RUN_OUT) / speed);
    throw new InputError(
      `${duration} s need ${(length / 1000).toFixed(0)} km of road, and the bridge has CARLA build at most ` +
        `${LONGEST / 1000} km. Give --duration ${most} or less.`,
      { file: '--sim carla' },
    );
  }
  return writeOpenDrive(road, ego.s - RUN_IN, ego.s - RUN_IN + length);
}

function drawnPoints({ states }: Trajectory): Buffer {
  const stride = Math.ceil(states.length / DRAWN_SEGMENTS);
  const points = states.filter(([x, y], index) => index % stride === 0 && Number.isFinite(x + y));
  return packTable(points.flatMap((state) => state.slice(0, 2)));
}

/** One run on a CARLA server. */
export class CarlaSimulator implements Simulator {
  readonly attaches: boolean;
  /** Says where a run was to be, even if it never started. */
  finalInfo: SimulatorInfo = UNSTARTED;
  readonly #options: CarlaSimulatorOptions;
  readonly #session: Session;
  #roster = new Roster();
  #versions: Versions | undefined;
  #signal: AbortSignal | undefined;
  #former: Frame | undefined;

  constructor(endpoint: Endpoint, options: CarlaSimulatorOptions) {
    this.attaches = options.attach !== undefined;
    this.#options = options;
    this.#session = new Session(endpoint, options);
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
    const preparation = this.#preparation(setup);
    const versions = await this.#open(signal);
    const { physics } = await this.#session.call('prepare', preparation, signal);
    const profile = profileFromPhysics(physics);
    const gear = cruisingGear(physics, scenario.ego.speed);
    const launch = { ...steadyStart(scenario, inGear(profile, gear)), gear, ...this.#roster.script(traffic) };
    const first = await this.#session.call('launch', launch, signal);
    this.#roster.compareSize(EGO_ID, physics.name, first.ego, scenario.ego);
    this.#signal = signal;
    this.finalInfo = this.#info(versions, physics.name);
    return { frame: this.#frameOf(first), profile, info: this.finalInfo };
  }

  async step({ command, traffic, plan }: StepInput): Promise<Frame> {
    const drawn = this.#options.drawPlan && plan ? drawnPoints(plan) : undefined;
    const params = { command, ...this.#roster.script(traffic), plan: drawn };
    return this.#frameOf(await this.#session.call('step', params, this.#signal));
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

  async #open(signal?: AbortSignal): Promise<Versions> {
    this.#versions ??= await this.#session.open(signal);
    return this.#versions;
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
    const { x, y, heading, elevation = 0 } = ego;
    const openDrive = map?.surveyed ? undefined : (map?.text ?? generatedRoad(setup));
    return { openDrive, level: !map, spawn: { blueprint, x, y, heading, elevation }, friction, spectator };
  }

  #info(versions: Versions, blueprint: string): SimulatorInfo {
    const { attach, tickOwner = 'bridge' } = this.#options;
    return {
      name: 'carla',
      ...versions,
      ...(isStandIn(versions) && STAND_IN),
      blueprint,
      ...(this.attaches && { attach, tickOwner }),
      resized: this.#roster.resized,
    };
  }

  #frameOf(wire: WireFrame): Frame {
    const { time } = wire;
    const former = this.#former;
    const state = { ...wire.ego, id: EGO_ID, kind: 'vehicle' } as const;
    // From speeds, since CARLA's own acceleration spikes after the warm-up's last injected velocity.
    const acceleration = former ? (speedOf(state) - speedOf(former.ego)) / (time - former.time) : 0;
    const ego: EgoState = { ...state, acceleration };
    this.#former = {
      time,
      ego,
      actors: this.#roster.actorsIn(wire),
      contacts: this.#roster.contactsIn(wire),
    };
    return this.#former;
  }
}
