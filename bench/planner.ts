// The planner's speed on ticks from closed-loop runs. Usage: npm run bench:planner
import type { Formulation } from '../dist/planner/optimiser/problem.js';
import { percentile } from './measure.js';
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

/** Every replan of closed-loop runs, as the loop timed it. */
async function replans(actors: number, stride: number): Promise<string> {
  const times = (await recordTicks('mrr', actors, stride)).flatMap(({ planMs }) => planMs);
  const [median, p99, worst] = [50, 99, 100].map((percent) => percentile(times, percent).toFixed(2));
  return `${times.length} replans: median ${median}, p99 ${p99}, worst ${worst} ms`;
}

// These come first, so that the first pass pays for the compilers as a user's process does.
for (const [actors, stride] of [
  [OBSTACLES, 1],
  [50, 6],
])
  for (const pass of ['first', 'second'])
    console.log(`mrr, ${actors} actors, ${pass} pass: ${await replans(actors, stride)}`);

for (const formulation of ['mdr', 'mrr'] as const) {
  const recordings = await recordTicks(formulation, OBSTACLES, 2);
  console.log(`${formulation}, ${OBSTACLES} obstacles: ${iterationTime(recordings, formulation)}`);
}
for (const horizon of [2.5, 5, 10, 20]) {
  const recordings = await recordTicks('mrr', OBSTACLES, 12, { planner: { horizon } });
  console.log(`mrr, ${4 * horizon} steps: ${iterationTime(recordings, 'mrr')}`);
}
