// The planner's speed on ticks from closed-loop runs. Usage: npm run bench:planner
import { DRIVERS } from '../dist/loop/drivers.js';
import type { Formulation } from '../dist/planner/optimiser/problem.js';
import { median, percentile } from './measure.js';
import { coldStarts, type Recording, recordTicks } from './recorded-ticks.js';

const REPEATS = 7;
const OBSTACLES = 3;

/** For each item that `measure` times, its time in each of some repeats. */
function repeated(measure: () => number[]): number[][] {
  const runs = Array.from({ length: REPEATS }, measure);
  return runs[0].map((_, index) => runs.map((run) => run[index]));
}

/**
 * Cold solves of the trunk, with the line search and the first evaluation counted in. Ticks on which
 * a car is out of reach are left out, since the solver would not see it.
 */
function iterationTime(recordings: readonly Recording[], formulation: Formulation): string {
  let iterations = 0;
  const times = repeated(() => {
    iterations = 0;
    const each: number[] = [];
    for (const { trunk } of coldStarts(recordings, formulation)) {
      if (trunk.problem.obstacles.length < OBSTACLES) continue;
      const began = performance.now();
      iterations += trunk.solver.solve(trunk.problem);
      each.push(performance.now() - began);
    }
    return each;
  });
  const [usual, least] = [50, 0].map((percent) => {
    const total = times.reduce((sum, repeats) => sum + percentile(repeats, percent), 0);
    return ((1000 * total) / iterations).toFixed(1);
  });
  return `${usual} µs an iteration; ${least} by each solve's quickest repeat`;
}

function replans(recordings: readonly Recording[], formulation: Formulation): string {
  const times = repeated(() =>
    recordings.flatMap(({ task, situations }) => {
      const driver = DRIVERS[formulation](task);
      return situations.map((situation) => {
        const began = performance.now();
        driver.plan(situation);
        return performance.now() - began;
      });
    }),
  );
  const described = (values: number[]): string =>
    [50, 99, 100].map((percent) => `p${percent} ${percentile(values, percent).toFixed(3)}`).join(', ');
  const last = times.map((repeats) => repeats[REPEATS - 1]);
  return `${described(last)} ms over ${times.length} ticks; by each tick's median, ${described(times.map(median))}`;
}

for (const formulation of ['mdr', 'mrr'] as const) {
  const recordings = await recordTicks(formulation, OBSTACLES, 2);
  console.log(`${formulation}, ${OBSTACLES} obstacles: ${iterationTime(recordings, formulation)}`);
  console.log(`${formulation}, ${OBSTACLES} obstacles: a replan takes ${replans(recordings, formulation)}`);
}
console.log(`mrr, 50 obstacles: a replan takes ${replans(await recordTicks('mrr', 50, 6), 'mrr')}`);
for (const horizon of [2.5, 5, 10, 20]) {
  const recordings = await recordTicks('mrr', OBSTACLES, 12, { planner: { horizon } });
  console.log(`mrr, ${4 * horizon} steps: ${iterationTime(recordings, 'mrr')}`);
}
