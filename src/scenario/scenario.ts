import type { Box, Point } from '../geometry/box.js';
import type { Goal } from '../road/goal.js';
import type { LaneGraph } from '../road/lane-graph.js';
import type { Road } from '../road/road.js';
import type { Route } from '../road/route.js';
import type { SettingsLayer } from '../settings/layers.js';
import type { ActorState, EgoState } from '../vehicle/state.js';
import type { BackgroundSpec } from './format.js';

export interface EgoStart extends Box {
  readonly speed: number;
  /** Distance along `road.line`. */
  readonly s: number;
  /** Index into `road.lanes` of the lane that it wants to keep. */
  readonly lane: number;
  readonly desiredSpeed: number;
  /** Whether `heading` is that of the body even in a bend, where it is otherwise that of the path. */
  readonly isPoseExact?: boolean;
  /** Of the road's surface under it, m. The loop is flat; a 3-D simulator needs it to spawn. */
  readonly elevation?: number;
}

/** An event's values in words, for a person. */
export interface EventDescription {
  /** Such as "changes to lane 2 over 3 s". */
  readonly action: string;
  /** Such as "when gap to the ego ≤ 20 m". */
  readonly trigger: string;
}

export interface ScriptedEvent {
  /** Names the event to a user, such as "tv1: changeLane (events[0])". */
  readonly name: string;
  readonly actor: string;
  readonly action: 'changeLane' | 'changeSpeed' | 'other';
  /** null until it fires. */
  readonly firedAt: number | null;
  readonly description?: EventDescription;
}

/** Moves the traffic. Every simulator is told the result, so that a scenario means the same on all. */
export interface Director {
  /** The traffic now, without the ego. A new array of new objects after each `advance`. */
  readonly actors: readonly ActorState[];
  readonly events: readonly ScriptedEvent[];
  /** Whether the script itself has ended the run. */
  readonly finished: boolean;
  /** The road's friction now, if the script sets it. */
  readonly friction?: number;
  /** Checks the triggers against the present state of the ego, then moves on by `dt` seconds. */
  advance(ego: ActorState, dt: number): void;
  /** An independent copy, which can be run ahead for exact predictions. */
  fork(): Director;
}

/** The whole road network that a scenario's road was taken from, in the scenario's coordinates. */
export interface ScenarioMap {
  /** OpenDRIVE text. */
  readonly text: string;
  /** Whether it is the map that the simulator has loaded already. */
  readonly surveyed: boolean;
}

/** What a simulator tells of its own world. Right-handed, which are OpenDRIVE's coordinates. */
export interface Survey {
  readonly mapName: string;
  readonly openDrive: string;
  /** The vehicle that is to be driven, if it is there already. */
  readonly ego?: ActorState;
}

/** The ego on one tick. */
export interface EgoMoment {
  readonly time: number;
  readonly ego: EgoState;
  /** Along `road.line`. */
  readonly s: number;
}

/** A goal, and the judge of arrival. The judge works in x and y, so a driver may come by any way. */
export interface ScenarioGoal {
  /** What a driver is told. */
  readonly target: Goal;
  /** Polygons, for the replay. */
  readonly outlines: readonly (readonly Point[])[];
  /** Whether the run is over once it is reached. */
  readonly endsRun: boolean;
  /** When the goal was met, if that was after `before` and by `now`. On the first tick they are the same. */
  reachedAt(before: EgoMoment, now: EgoMoment): number | undefined;
}

/** The one model that every scenario format is read into. */
export interface Scenario {
  readonly name: string;
  /** The run ends here at the latest, s. */
  readonly duration: number;
  readonly road: Road;
  /** Absent for a road that the scenario describes itself. */
  readonly map?: ScenarioMap;
  /** All the lanes of the map, where there is one. */
  readonly laneGraph?: LaneGraph;
  /** Absent where the ego has only its lane to keep. */
  readonly route?: Route;
  readonly goal?: ScenarioGoal;
  readonly ego: EgoStart;
  /** The s along `road.line` at which actors start, by id. It tells their deck where a road passes over itself. */
  readonly stations?: ReadonlyMap<string, number>;
  /** Traffic that drives itself, beside the director's. */
  readonly background?: BackgroundSpec;
  /** The scenario's own settings, which `--config` and `--set` override. */
  readonly config: readonly SettingsLayer[];
  /** Of a friction that the script changes. `config` sets it for the whole run. */
  readonly leastFriction?: number;
  /** JSON from which the scenario can be built again; it is stored in the result. */
  readonly source: unknown;
  /** The values in force of an OpenSCENARIO file's global parameters. */
  readonly parameters?: Readonly<Record<string, number | string | boolean | null>>;
  /** What was read but does not act, a sentence each. */
  readonly warnings?: readonly string[];
  createDirector(): Director;
}
