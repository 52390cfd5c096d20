import type { Branch } from '../../driver/contract.js';
import type { Point } from '../../geometry/box.js';
import type { Tick } from '../../loop/tick.js';
import { norm } from '../../math/scalar.js';
import type { Future, Prediction } from '../../prediction/prediction.js';
import { type ActorState, speedOf } from '../../vehicle/state.js';
import { roundingTo } from '../figure.js';
import type { ReplayBody, ReplayCourse, ReplayEllipse, ReplayFrame } from './replay-data.js';

// These bound the size of a frame, whatever the traffic and the horizon.
const MAX_ACTORS = 24;
const MAX_PREDICTIONS = 8;
const MAX_PLAN_STEPS = 20;
const MAX_PREDICTION_STEPS = 10;
const MAX_BRANCHES = 6;
const MAX_UNANSWERED = 4;

/** A future of less weight is shown only if a branch answers it. */
const REMOTE = 0.05;

/** The Mahalanobis radius that holds 95% of a 2-D Gaussian: 1 − exp(−r²/2) = 0.95. */
const RADIUS_95 = Math.sqrt(-2 * Math.log(0.05));

const rough = roundingTo(1);
const coarse = roundingTo(2);
const fine = roundingTo(3);

/** What the page needs to draw one tick. */
export function replayFrame({ time, s, ego, actors, otherLevels, plan, predictions }: Tick): ReplayFrame {
  const bodies = (states: readonly ActorState[]): ReplayBody[] =>
    nearest(states, MAX_ACTORS, ego, (actor) => actor).map(body);
  const startOf = ({ x, y }: Prediction): Point => ({ x: x[0], y: y[0] });
  const near = nearest(predictions, MAX_PREDICTIONS, ego, startOf);
  const branches = (plan.branches ?? []).toSorted(likelierFirst).slice(0, MAX_BRANCHES);
  const futures = futuresToShow(predictions, near, branches);
  return {
    time: fine(time),
    s: coarse(s),
    ego: body(ego),
    actors: bodies(actors),
    ...(otherLevels && { otherLevels: bodies(otherLevels) }),
    status: plan.status ?? 'unchecked',
    plan: spreadIndices(plan.states.length, MAX_PLAN_STEPS).map((step) => [
      coarse(plan.states[step][0]),
      coarse(plan.states[step][1]),
    ]),
    predictions: near.map((prediction) =>
      spreadIndices(prediction.x.length, MAX_PREDICTION_STEPS).map((step) => ellipse(prediction, step)),
    ),
    ...(futures.length > 0 && { futures }),
    ...(branches.length > 0 && { branches: branches.map(branchCourse) }),
  };
}

const likelierFirst = (a: { weight: number }, b: { weight: number }): number => b.weight - a.weight;

/** The likeliest first. None for an actor whose future is taken as certain. */
function futuresOf(prediction: Prediction): readonly Future[] {
  return prediction.weight === undefined ? [] : [prediction as Future, ...(prediction.alternatives ?? [])];
}

/** An actor may have two futures of one intent, such as a change to either side. */
function answeredBy(
  { actor, intent, weight }: Branch,
  predictions: readonly Prediction[],
): Future | undefined {
  const prediction = predictions.find(({ id }) => id === actor);
  return (prediction ? futuresOf(prediction) : [])
    .filter((future) => future.intent === intent)
    .sort((a, b) => Math.abs(a.weight - weight) - Math.abs(b.weight - weight))[0];
}

/** Those that a branch answers, the likelier manoeuvres of the near actors, and the likeliest of each such actor. */
function futuresToShow(
  predictions: readonly Prediction[],
  near: readonly Prediction[],
  branches: readonly Branch[],
): ReplayCourse[] {
  const answered = branches.map((branch) => answeredBy(branch, predictions));
  const isPlain = ({ intent }: Future, rank: number): boolean => rank === 0 && intent === 'keep';
  const unanswered = near
    .flatMap((prediction) => futuresOf(prediction).filter((future, rank) => !isPlain(future, rank)))
    .filter((future) => future.weight >= REMOTE && !answered.includes(future))
    .sort(likelierFirst)
    .slice(0, MAX_UNANSWERED);
  const chosen = new Set([...answered, ...unanswered]);
  return predictions.flatMap((prediction) => {
    const futures = futuresOf(prediction);
    if (!futures.some((future) => chosen.has(future))) return [];
    return futures
      .filter((future, rank) => rank === 0 || chosen.has(future))
      .map((future) => futureCourse(prediction.id, future));
  });
}

function futureCourse(actor: string, { intent, weight, x, y, heading }: Future): ReplayCourse {
  const path = spreadIndices(x.length, MAX_PREDICTION_STEPS).flatMap((k) => [rough(x[k]), rough(y[k])]);
  return [actor, intent, fine(weight), path, coarse(heading[heading.length - 1])];
}

function branchCourse({ actor, intent, weight, states }: Branch): ReplayCourse {
  const path = spreadIndices(states.length, MAX_PREDICTION_STEPS).flatMap((k) => [
    rough(states[k][0]),
    rough(states[k][1]),
  ]);
  return [actor, intent, fine(weight), path, coarse(states[states.length - 1][3])];
}

function body(actor: ActorState): ReplayBody {
  const { id, x, y, heading, length, width } = actor;
  return [id, coarse(x), coarse(y), fine(heading), coarse(length), coarse(width), coarse(speedOf(actor))];
}

/** The covariance's eigenvalues are `mean ± spread`. */
function ellipse({ x, y, varianceX, varianceY, covarianceXY }: Prediction, step: number): ReplayEllipse {
  const mean = (varianceX[step] + varianceY[step]) / 2;
  const halfDifference = (varianceX[step] - varianceY[step]) / 2;
  const spread = norm(halfDifference, covarianceXY[step]);
  return [
    coarse(x[step]),
    coarse(y[step]),
    coarse(RADIUS_95 * Math.sqrt(mean + spread)),
    coarse(RADIUS_95 * Math.sqrt(Math.max(0, mean - spread))),
    coarse(Math.atan2(covarianceXY[step], halfDifference) / 2),
  ];
}

function nearest<T>(
  items: readonly T[],
  count: number,
  to: Point,
  placeOf: (item: T) => Point,
): readonly T[] {
  if (items.length <= count) return items;
  const distance = (item: T): number => norm(placeOf(item).x - to.x, placeOf(item).y - to.y);
  return items.toSorted((a, b) => distance(a) - distance(b)).slice(0, count);
}

/** Evenly spaced indices into `length` items, with the first and the last. */
function spreadIndices(length: number, maxSteps: number): number[] {
  const stride = Math.ceil((length - 1) / maxSteps);
  const indices: number[] = [];
  for (let index = 0; index < length - 1; index += stride) indices.push(index);
  if (length > 0) indices.push(length - 1);
  return indices;
}
