import type { Scenario, Survey } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import type { ActorState, Command, EgoState } from '../vehicle/state.js';
import type { Trajectory } from '../vehicle/trajectory.js';

/** A collision of the ego that the simulator's own sensor reported. */
export interface Contact {
  /** Of the frame in which it happened, which may be earlier than the frame that reports it. */
  readonly time: number;
  readonly with: string;
}

/** The world at one instant, in the scenario's coordinates. */
export interface Frame {
  readonly time: number;
  readonly ego: EgoState;
  readonly actors: readonly ActorState[];
  /** New since the last frame. Absent if the simulator has no collision sensor. */
  readonly contacts?: readonly Contact[];
}

export interface SimulatorSetup {
  readonly scenario: Pick<Scenario, 'road' | 'ego' | 'map'>;
  /** The run ends by then, s. */
  readonly duration: number;
  readonly settings: Settings;
  /** The scripted traffic at time zero. */
  readonly traffic: readonly ActorState[];
  /** Length of a tick, s. */
  readonly dt: number;
  /** Aborted on Ctrl-C, so that a slow start or step can be given up. */
  readonly signal?: AbortSignal;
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
  /** Whether it drives an ego that is there already, so that every scenario needs a survey. */
  readonly attaches?: boolean;
  /** For a world with maps of its own: loads `town`, if one is named, before the scenario is built. */
  survey?(town: string | undefined, signal?: AbortSignal): Promise<Survey>;
  start(setup: SimulatorSetup): SimulatorStart | Promise<SimulatorStart>;
  step(input: StepInput): Frame | Promise<Frame>;
  stop(): void | Promise<void>;
}

/** What is worth keeping from one run to the next, such as a helper process. Runs take turns. */
export interface SimulatorHost {
  create(): Simulator;
  close(): Promise<void>;
}
