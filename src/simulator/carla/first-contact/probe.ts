import { writeOpenDrive } from '../../../road/opendrive-writer.js';
import { inGear, type VehicleProfile } from '../../../vehicle/profile.js';
import type { Command, EgoState } from '../../../vehicle/state.js';
import type { Endpoint } from '../../link/endpoint.js';
import type { Frame, SimulatorSetup } from '../../simulator.js';
import { steadyStart } from '../../steady-start.js';
import { CarlaSimulator, type CarlaSimulatorOptions } from '../carla-simulator.js';
import { Session } from '../session.js';
import { TEST_ROAD, testTrack } from '../test-track.js';

export const MODEL_3 = 'vehicle.tesla.model3';
const ROAD_END = 200; // m, as the shim's probes take it
const LONGEST_DRIVE = 20; // s

/** One assumption about CARLA, and how to measure it. */
export interface Probe {
  readonly name: string;
  readonly expected: string;
  /** What in the bridge rests on it. */
  readonly dependent: string;
  /** An error that shows the assumption to be false, and is no mere failure to measure it. */
  readonly refutedBy?: RegExp;
  measure(rig: Rig): Promise<{ readonly found: string; readonly holds: boolean }>;
}

interface DriveTerms {
  readonly speed: number;
  readonly blueprint?: string;
  readonly friction?: number;
  /** Rise per metre. */
  readonly grade?: number;
}

/** The bridge's own car, just after its warm-up. */
export interface Drive {
  readonly first: EgoState;
  readonly profile: VehicleProfile;
  /** What the profile says will hold the start speed. */
  readonly cruise: Command;
  /** The car after each tick. A function is given the last frame. */
  run(seconds: number, command: Command | ((frame: Frame) => Command)): Promise<EgoState[]>;
}

/** What one probe may do with the server. */
export class Rig {
  readonly dt: number;
  readonly #endpoint: Endpoint;
  readonly #options: CarlaSimulatorOptions;
  readonly #signal: AbortSignal | undefined;
  #tidy: (() => Promise<void>) | undefined;

  constructor(endpoint: Endpoint, options: CarlaSimulatorOptions, signal?: AbortSignal) {
    this.dt = options.dt;
    this.#endpoint = endpoint;
    this.#options = options;
    this.#signal = signal;
  }

  async drive(terms: DriveTerms): Promise<Drive> {
    const { blueprint = this.#options.blueprint } = terms;
    const simulator = new CarlaSimulator(this.#endpoint, { ...this.#options, blueprint });
    this.#tidy = () => simulator.stop();
    const setup = this.#setupOf(terms);
    let { frame, profile } = await simulator.start(setup);
    const run: Drive['run'] = async (seconds, choice) => {
      const states: EgoState[] = [];
      while (states.length < Math.round(seconds / this.dt)) {
        const command = typeof choice === 'function' ? choice(frame) : choice;
        frame = await simulator.step({ command, traffic: [] });
        states.push(frame.ego);
      }
      return states;
    };
    if (!profile) throw new Error("CARLA's car has a profile.");
    const cruise = steadyStart(setup.scenario, inGear(profile, frame.ego.gear ?? 1)).command;
    return { first: frame.ego, profile, cruise, run };
  }

  /** The figures of one of the shim's experiments. */
  async experiment(name: string): Promise<Record<string, number>> {
    const { blueprint = MODEL_3, onNotice } = this.#options;
    const session = new Session(this.#endpoint, this.#options);
    this.#tidy = async () => {
      if (!(await session.close())) onNotice?.('CARLA could not be tidied up. If it still runs, restart it.');
    };
    await session.open(this.#signal);
    const openDrive = writeOpenDrive(TEST_ROAD, 0, ROAD_END);
    return session.call('probe', { name, openDrive, blueprint }, this.#signal);
  }

  /** Leaves the server with the actors and settings that it had. Never throws. */
  async close(): Promise<void> {
    await this.#tidy?.();
  }

  #setupOf({ speed, friction = 1, grade }: DriveTerms): SimulatorSetup {
    const track = testTrack({ speed, duration: LONGEST_DRIVE, dt: this.dt, signal: this.#signal });
    const setup = { ...track, settings: { ...track.settings, road: { ...track.settings.road, friction } } };
    if (grade === undefined) return setup;
    const level = writeOpenDrive(TEST_ROAD, -ROAD_END / 4, ROAD_END);
    const text = level.replace(/(<elevation s="0" a="0" b=)"0"/, `$1"${grade}"`);
    if (text === level) throw new Error('The test road has no elevation record to tilt.');
    return { ...setup, scenario: { ...setup.scenario, map: { text, surveyed: false } } };
  }
}
