import type { PlanStatus } from '../../driver/contract.js';
import type { Point } from '../../geometry/box.js';
import type { Intent } from '../../prediction/prediction.js';
import type { Arc } from '../../road/reference-line.js';
import type { LaneShape } from '../../road/road.js';

/** The plotted signals, in the order of a sample's values. A scenario's tick has none of the reported ones. */
export const SIGNALS = [
  'speed',
  'acceleration',
  'plannedAcceleration',
  'yawRate',
  'plannedYawRate',
  'throttle',
  'brake',
  'steer',
  'clearance',
  'timeToCollision',
  'timeHeadway',
  'requiredDecel',
  'reportedThrottle',
  'reportedBrake',
  'reportedSteer',
] as const;
export type Signal = (typeof SIGNALS)[number];

/** The signals on one tick; null where one has no value. */
export interface Sample {
  readonly time: number;
  readonly values: readonly (number | null)[];
}

export type ReplayBody = readonly [
  id: string,
  x: number,
  y: number,
  heading: number,
  length: number,
  width: number,
  speed: number,
];

/** A predicted centre, with the semi-axes and direction of its 95% ellipse. */
export type ReplayEllipse = readonly [x: number, y: number, major: number, minor: number, angle: number];

/** One of an actor's futures, or the branch of the plan that answers it. */
export type ReplayCourse = readonly [
  actor: string,
  intent: Intent,
  weight: number,
  /** x and y in turn, at equal times. A branch begins at its fork. */
  path: readonly number[],
  /** At the end of the path. */
  heading: number,
];

export interface ReplayFrame {
  readonly time: number;
  /** The ego's distance along the road. */
  readonly s: number;
  readonly ego: ReplayBody;
  readonly actors: readonly ReplayBody[];
  /** Those that pass over or under the ego. Left out where there are none. */
  readonly otherLevels?: readonly ReplayBody[];
  readonly status: PlanStatus;
  readonly plan: readonly (readonly [x: number, y: number])[];
  /** One track for each predicted actor. */
  readonly predictions: readonly (readonly ReplayEllipse[])[];
  /** Those worth showing. Like `branches`, it is left out where there are none. */
  readonly futures?: readonly ReplayCourse[];
  readonly branches?: readonly ReplayCourse[];
  /** Present before and after the scenario, with the gateway's state and whether the ego is only where it last was. */
  readonly outside?: { readonly phase: 'lead-in' | 'stop'; readonly state: string; readonly stale: boolean };
}

export interface Marker {
  readonly time: number;
  /**
   * A `collision` may be one that does not fail the run; a `failure` is any other reason, or an error. `threat` is
   * when a collision's threat first showed, and `escape` the last chance to avoid it. `state` is a change of the gateway's.
   */
  readonly kind: 'event' | 'state' | 'goal' | 'threat' | 'escape' | 'collision' | 'failure';
}

/** The ego's way out of its collision. `states[k]` is due at `startTime + k·dt`. */
export interface ReplayEscape {
  readonly startTime: number;
  readonly dt: number;
  readonly states: readonly (readonly [x: number, y: number, speed: number, heading: number])[];
}

/** The actor against which each measure was at its worst; null if it never had a value. */
export interface Opponents {
  readonly clearance: string | null;
  readonly timeToCollision: string | null;
  readonly timeHeadway: string | null;
  readonly requiredDecel: string | null;
}

/** Frames and samples are in order of time, and every frame has a sample. */
export interface Recording {
  readonly frames: readonly ReplayFrame[];
  readonly samples: readonly Sample[];
  /** How many ticks the run had; more than there are frames of them if it was thinned. */
  readonly ticks: number;
  readonly opponents: Opponents;
}

export interface ReplayJourney {
  /** The route from the start to the goal. */
  readonly route: readonly (readonly [s: number, x: number, y: number])[];
  readonly goal: readonly (readonly Point[])[];
}

/** What a run's page hands to its script, as JSON. */
export interface ReplayData extends Pick<Recording, 'frames' | 'samples'> {
  /** `end` is present at a dead end. */
  readonly road: {
    readonly arcs: readonly Arc[];
    readonly lanes: readonly LaneShape[];
    readonly end?: number;
  };
  /** Present with a goal. */
  readonly journey?: ReplayJourney;
  readonly markers: readonly Marker[];
  readonly escape: ReplayEscape | null;
  /** The time at which the replay opens, s. */
  readonly opensAt: number;
  /** The actor that matters most, which the picture and the plots single out. */
  readonly other: string | null;
}
