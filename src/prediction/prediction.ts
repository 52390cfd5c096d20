import type { Size } from '../geometry/box.js';
import type { ActorKind, ActorState } from '../vehicle/state.js';

/**
 * - `keep`: goes on as it does, and a vehicle stays in its lane.
 * - `change`: moves into the next lane.
 * - `cross`: carries on across that lane into the one beyond; of a pedestrian, sets off across the road.
 * - `return`: gives up a lane change, and turns back.
 * - `brake`: brakes hard; of a pedestrian, stops.
 */
export const INTENTS = ['keep', 'change', 'cross', 'return', 'brake'] as const;
export type Intent = (typeof INTENTS)[number];

/** A Gaussian for each step of the planning horizon: element k of each array belongs to step k. */
export interface Forecast {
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

/** One thing that an actor might do. */
export interface Future extends Forecast {
  readonly intent: Intent;
  /** Its probability. Those of an actor's futures sum to at most 1. */
  readonly weight: number;
}

/** An actor with its likeliest future. Without a `weight`, that is taken as certain. */
export interface Prediction extends Size, Forecast, Partial<Pick<Future, 'intent' | 'weight'>> {
  readonly id: string;
  readonly kind: ActorKind;
  /** Its other futures, the likelier first. */
  readonly alternatives?: readonly Future[];
}

/** Steps 0 to `steps` lie at `startTime + k·dt`. */
export interface Horizon {
  readonly startTime: number;
  readonly dt: number;
  readonly steps: number;
}

/**
 * A plan is made anew on every tick, so the doubt that matters is what builds up before the car can answer.
 * Barriers and the risk limit use the covariance at this time for all later steps, or the car would freeze.
 */
const REACTION_HORIZON = 1.5; // s

export function settledStep(dt: number): number {
  return Math.round(REACTION_HORIZON / dt);
}

/** Speed along the road over step k, in units of s. */
export function speedAlongRoad({ s }: Pick<Prediction, 's'>, k: number, dt: number): number {
  const step = Math.min(k, s.length - 2);
  return (s[step + 1] - s[step]) / dt;
}

type Writable<Whole> = {
  -readonly [Key in keyof Whole]: Whole[Key] extends readonly number[] ? number[] : Whole[Key];
};

let blank: number[] = [];

/** A future to be filled in. Copying a template gives arrays of doubles that never have to grow. */
export function blankFuture(intent: Intent, weight: number, steps: number): Writable<Future> {
  if (blank.length !== steps + 1) blank = Array.from({ length: steps + 1 }, () => Number.NaN);
  return {
    intent,
    weight,
    x: blank.slice(),
    y: blank.slice(),
    heading: blank.slice(),
    varianceX: blank.slice(),
    varianceY: blank.slice(),
    covarianceXY: blank.slice(),
    s: blank.slice(),
    offset: blank.slice(),
    headingToRoad: blank.slice(),
  };
}

/** A prediction to be filled in, with no intent or weight: it is taken as certain. */
export function blankPrediction(
  { id, kind, length, width }: ActorState,
  steps: number,
): Writable<Prediction> {
  const { intent, weight, ...forecast } = blankFuture('keep', 1, steps);
  return { id, kind, length, width, ...forecast };
}

export function predictionOf(
  actor: ActorState,
  likeliest: Future,
  alternatives: readonly Future[],
): Prediction {
  // Spelt out, since a spread takes as long as the forecast itself.
  return {
    id: actor.id,
    kind: actor.kind,
    length: actor.length,
    width: actor.width,
    intent: likeliest.intent,
    weight: likeliest.weight,
    x: likeliest.x,
    y: likeliest.y,
    heading: likeliest.heading,
    varianceX: likeliest.varianceX,
    varianceY: likeliest.varianceY,
    covarianceXY: likeliest.covarianceXY,
    s: likeliest.s,
    offset: likeliest.offset,
    headingToRoad: likeliest.headingToRoad,
    alternatives,
  };
}
