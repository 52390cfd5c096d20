import type { Size } from '../geometry/box.js';
import type { ActorKind, ActorState } from '../vehicle/state.js';

/** One actor's future: element k of each array belongs to step k of the planning horizon. */
export interface Prediction extends Size {
  readonly id: string;
  readonly kind: ActorKind;
  /** Mean of the box's centre. */
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly heading: readonly number[];
  /** The centre's 2×2 covariance, m². */
  readonly varianceX: readonly number[];
  readonly varianceY: readonly number[];
  readonly covarianceXY: readonly number[];
  /** The mean in road coordinates. */
  readonly s: readonly number[];
  readonly offset: readonly number[];
  readonly headingToRoad: readonly number[];
}

/** Steps 0 to `steps` lie at `startTime + k·dt`. */
export interface Horizon {
  readonly startTime: number;
  readonly dt: number;
  readonly steps: number;
}

type Growing = {
  [Key in keyof Prediction]: Prediction[Key] extends readonly number[] ? number[] : Prediction[Key];
};

/** A prediction with no steps yet, to be filled in. */
export function emptyPrediction({ id, kind, length, width }: ActorState): Growing {
  return {
    id,
    kind,
    length,
    width,
    x: [],
    y: [],
    heading: [],
    varianceX: [],
    varianceY: [],
    covarianceXY: [],
    s: [],
    offset: [],
    headingToRoad: [],
  };
}
