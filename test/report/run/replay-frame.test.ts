import { expect, it } from 'vitest';
import { futureLabel, pointsOf } from '../../../src/report/courses.js';
import { replayFrame } from '../../../src/report/run/replay-frame.js';
import { tickAt, withFutures } from '../made-up-run.js';

const tick = withFutures(tickAt(0));
const [prediction] = tick.predictions;
const labelsOf = ({ futures }) => futures.map((future) => futureLabel(future));

it('keeps a remote future only if a branch answers it, and tells two of one intent apart', () => {
  const frame = replayFrame(tick);
  expect(labelsOf(frame)).toEqual(['tv1: keep 73%', 'tv1: cross 20%', 'tv1: change 2%']);
  expect(pointsOf(frame.futures[2]).at(-1)).toEqual({ x: 95, y: 0 });
  const path = pointsOf(frame.branches[0]);
  expect([path[0], path.at(-1)]).toEqual([
    { x: 20, y: 0 },
    { x: 100, y: 4 },
  ]);
});

it('stores nothing more for an actor that will most likely just go on', () => {
  const calm = { ...prediction, alternatives: prediction.alternatives.slice(1) };
  expect(replayFrame({ ...tickAt(0), predictions: [calm] })).toStrictEqual(replayFrame(tickAt(0)));
});

it('stays small in a crowd, and keeps the answered future of an actor that is far off', () => {
  const crowd = Array.from({ length: 50 }, (_, i) => ({
    ...structuredClone(prediction),
    id: `car${i}`,
    x: prediction.x.map((x) => x + 10 * i),
  }));
  const branches = crowd.map(({ id }, i) => ({ ...tick.plan.branches[0], actor: id, weight: i / 2500 }));
  const frame = replayFrame({ ...tick, predictions: crowd, plan: { ...tick.plan, branches } });
  expect(frame.branches.map(([actor]) => actor)).toEqual([
    'car49',
    'car48',
    'car47',
    'car46',
    'car45',
    'car44',
  ]);
  expect(labelsOf(frame)).toContain('car49: change 2%');
  expect(frame.futures).toHaveLength(2 * (6 + 4));
});

it('shows a branch whose actor is no longer predicted', () => {
  const { branches, futures } = replayFrame({ ...tick, predictions: [] });
  expect([branches.length, futures]).toEqual([1, undefined]);
});

it('rounds no weight to nothing or to certainty', () => {
  expect([0.004, 0.996].map((weight) => futureLabel(['a', 'brake', weight, [], 0]))).toEqual([
    'a: brake <1%',
    'a: brake >99%',
  ]);
});
