import type { Scenario } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import type { ActorState, Command, EgoState } from '../vehicle/state.js';
import type { Trajectory } from '../vehicle/trajectory.js';

/** The world at one instant, in the scenario's coordinates. */
export interface Frame {
  readonly time: number;
  readonly ego: EgoState;
  readonly actors: readonly ActorState[];
}

export interface SimulatorSetup {
  readonly scenario: Pick<Scenario, 'road' | 'ego'>;
  readonly settings: Settings;
  /** The scripted traffic at time zero. */
  readonly traffic: readonly ActorState[];
  /** Length of a tick, s. */
  readonly dt: number;
}

/** Stored in the result, to say what it was measured on. */
export interface SimulatorInfo {
  readonly name: string;
  readonly [detail: string]: unknown;
}

export interface SimulatorStart {
  /** Time zero, with the ego at its start pose and speed. */
  readonly frame: Frame;
  /** How the controller should expect this car to answer. */
  readonly profile: VehicleProfile;
  readonly info: SimulatorInfo;
}

export interface StepInput {
  readonly command: Command;
  /** Where the scripted traffic is at the end of the tick. */
  readonly traffic: readonly ActorState[];
  /** For display only. */
  readonly plan?: Trajectory;
}

/** A world that advances only when it is given a command. `stop` is always called, even if `start` fails. */
export interface Simulator {
  start(setup: SimulatorSetup): SimulatorStart | Promise<SimulatorStart>;
  step(input: StepInput): Frame | Promise<Frame>;
  stop(): void | Promise<void>;
}
