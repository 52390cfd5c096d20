import type { Pose } from '../geometry/box.js';
import type { Scenario, Survey } from '../scenario/scenario.js';
import type { StoredSettings } from '../settings/schema.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import type { ActorState, Command, EgoState, Motion } from '../vehicle/state.js';
import type { Trajectory } from '../vehicle/trajectory.js';
import type { BackgroundInfo } from './background.js';

/** A collision of the ego that the simulator's own sensor reported. */
export interface Contact {
  /** Of the frame in which it happened, which may be earlier than the frame that reports it. */
  readonly time: number;
  readonly with: string;
}

/** How a real-time simulator's last tick went, s. */
export interface TickTiming {
  /** How far the time between the last two frames was from a tick. */
  readonly jitter: number;
  /** From the arrival of the car's report to the arrival of the command that was planned from it. */
  readonly latency: number;
  /** Whether that command came after the next tick was due. */
  readonly missedDeadline: boolean;
}

/** A simulator's own word that the episode is over. */
export interface Outcome {
  /** A `pass` still has to meet the criteria. */
  readonly verdict: 'pass' | 'fail';
  /** A sentence for the result. */
  readonly reason?: string;
}

/** Thrown by `step` when the world has ended in good order, so that the frame before was the last. */
export class EpisodeOver extends Error {
  override readonly name = 'EpisodeOver';
}

/** The world at one instant, in the scenario's coordinates. */
export interface Frame {
  readonly time: number;
  readonly ego: EgoState;
  /** The scripted traffic, and any of the simulator's own. */
  readonly actors: readonly ActorState[];
  /** Those that pass over or under the ego. A run takes them out of `actors`, and only records them. */
  readonly otherLevels?: readonly ActorState[];
  /** New since the last frame. Absent if the simulator has no collision sensor. */
  readonly contacts?: readonly Contact[];
  /** How long after `time` this tick's command is expected to reach the car, s. Default: at once. */
  readonly commandDelay?: number;
  readonly timing?: TickTiming;
  /** What the simulator's own autopilot did in the last tick, if it drives. */
  readonly autopilot?: Command;
  /** Makes this frame the last. */
  readonly outcome?: Outcome;
}

export interface SimulatorSetup {
  readonly scenario: Pick<Scenario, 'road' | 'ego' | 'map' | 'route' | 'background'>;
  /** The run ends by then, s. */
  readonly duration: number;
  readonly settings: StoredSettings;
  /** The scripted traffic at time zero. */
  readonly traffic: readonly ActorState[];
  /** Given if the scenario changes the road's friction, of which `settings` then has the least. */
  readonly frictionNow?: () => number;
  /** Length of a tick, s. */
  readonly dt: number;
  /** The run's. */
  readonly seed?: number;
  /** Whether the Traffic Manager is to drive the ego, and commands are to be ignored. */
  readonly autopilot?: boolean;
  /** The user's profile of the car, if one was given. */
  readonly profile?: VehicleProfile;
  /** Where the simulator may leave files of its own. */
  readonly folder?: string;
  /** Aborted on Ctrl-C, so that a slow start or step can be given up. */
  readonly signal?: AbortSignal;
  /** A `realTime` simulator awaits this once it knows its car, and before that moves, so that a driver can be made. */
  readonly onProfile?: (profile: VehicleProfile) => Promise<void>;
}

export type Milliseconds = Readonly<Record<'p50' | 'p99' | 'max', number>>;

export interface StateChange {
  /** Scenario time, s; negative before time zero. */
  readonly time: number;
  readonly from: string;
  readonly to: string;
  readonly cause: string;
  readonly reason: string;
}

/** Where the car came to rest, by its own reports, in the scenario's coordinates. */
export interface Stand {
  readonly x: number;
  readonly y: number;
  /** The nearest lane, counted from 1 on the right, and how far to the left of its centre, m. */
  readonly lane: number;
  readonly laneOffset: number;
  /** From a corner to the road's edge or end, m; negative beyond it. */
  readonly edgeClearance: number;
}

/** The car at one instant before time zero or after the last tick. The time and coordinates are the scenario's. */
export interface OutsideSample extends Pose {
  readonly time: number;
  readonly phase: 'lead-in' | 'stop';
  /** Of the gateway. */
  readonly state: string;
  /** Negative in reverse. */
  readonly speed: number;
  readonly yawRate: number;
  /** Of the report that the motion is from, s. */
  readonly age: number;
  readonly sent: Partial<Command>;
  readonly reported: Partial<Command>;
}

/** What the gateway saw of a run. A figure is null if it had no sample, or the gateway died. */
export interface BusSummary {
  readonly changes: readonly StateChange[];
  /** Whether the car was seen at rest in the end. */
  readonly standing: boolean;
  /** Where the scenario's start was laid, in the coordinates that the car reports in. */
  readonly start?: Pose;
  /** Absent unless it was driven, came to time zero, and was seen at rest. */
  readonly stand?: Stand;
  readonly counters: Readonly<Record<string, number>>;
  readonly roundTripMs: number | null;
  readonly sendJitterMs: Milliseconds | null;
  readonly feedbackToBusMs: Milliseconds | null;
  /** Why the bus logs are incomplete, if they are. */
  readonly logError: string | null;
}

/** Stored in the result, to say what it was measured on. */
export interface SimulatorInfo {
  readonly name: string;
  readonly bus?: BusSummary;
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

/**
 * A world that advances only when it is given a command, unless it is `realTime`. `stop` is always called,
 * even if `start` fails.
 */
export interface Simulator {
  readonly takes?: 'pedals';
  /** Whether it drives an ego that is there already, so that every scenario needs a survey. */
  readonly attaches?: boolean;
  /** Whether it has CARLA's Traffic Manager, for `background.trafficManager` and `--driver autopilot`. */
  readonly hasTrafficManager?: boolean;
  /** What to say of that traffic. */
  readonly background?: BackgroundInfo;
  /** Whether it runs on the wall clock, so that the loop must be warm before `start`. */
  readonly realTime?: boolean;
  /** Replaces the info from `start`, once `stop` has ended. */
  readonly finalInfo?: SimulatorInfo;
  /** For the result, a sentence each, once `stop` has ended. */
  readonly warnings?: readonly string[];
  /** What a car on a bus did before and after the scenario, once `stop` has ended. */
  readonly outside?: readonly OutsideSample[];
  /** For a world with maps of its own: loads `town`, if one is named, before the scenario is built. */
  survey?(town: string | undefined, signal?: AbortSignal): Promise<Survey>;
  start(setup: SimulatorSetup): SimulatorStart | Promise<SimulatorStart>;
  step(input: StepInput): Frame | Promise<Frame>;
  stop(): void | Promise<void>;
}

export interface MotionStart extends Omit<SimulatorStart, 'profile'> {
  /** Mean delay from a demand to the car's acceleration and yaw rate, s. Default: none. */
  readonly lag?: number;
}

export interface MotionInput extends Omit<StepInput, 'command'> {
  readonly motion: Motion;
}

/** A simulator whose car is given an acceleration and a yaw rate, and so needs no profile. */
export interface MotionSimulator extends Omit<Simulator, 'takes' | 'start' | 'step'> {
  readonly takes: 'motion';
  start(setup: SimulatorSetup): MotionStart | Promise<MotionStart>;
  step(input: MotionInput): Frame | Promise<Frame>;
}

export type AnySimulator = Simulator | MotionSimulator;

/** What is worth keeping from one run to the next, such as a helper process. Runs take turns. */
export interface SimulatorHost {
  create(): Simulator;
  close(): Promise<void>;
}
