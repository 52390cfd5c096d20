// The solver against CasADi with IPOPT, on the same cold `mdr` trunks. Usage: npm run bench:ipopt
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import type { TreeOptimiser } from '../dist/planner/behaviour/tree-optimiser.js';
import { pythonEnvironment } from '../dist/simulator/link/python-environment.js';
import { median } from './measure.js';
import { coldStarts, recordTicks } from './recorded-ticks.js';

interface PeerSolution {
  readonly guessCost: number;
  readonly controls: readonly number[];
  readonly milliseconds: number;
  readonly converged: boolean;
}

/** A solve is hard if a barrier pushes on its starting guess. */
const HARD_HAZARD = 1;
const PER_KIND = Number(process.argv[2] ?? 200);
const REPEATS = 5;

const recordings = await recordTicks('mdr', 3, 3);

function replay(visit: (optimiser: TreeOptimiser, index: number) => void): void {
  let index = 0;
  for (const optimiser of coldStarts(recordings, 'mdr')) visit(optimiser, index++);
}

/** Returns the cost. */
function solve({ trunk }: TreeOptimiser, iterations?: number): number {
  trunk.solver.solve(trunk.problem, iterations);
  return trunk.rollout.cost;
}

const { size, settings } = recordings[0].task;
const { weights, barrier, dt, horizon } = settings.planner;

function describe({
  trunk: { rollout, reference, problem },
  ordinary: limits,
  route,
}: TreeOptimiser): object {
  const { borders } = route.corridor;
  const rows = (...columns: Float64Array[]): number[][] =>
    Array.from(columns[0], (_, k) => columns.map((column) => column[k]));
  const yawWeight = weights.yawRate + weights.lateralAccel * rollout.speed[0] ** 2;
  return {
    states: rollout.states(),
    controls: rollout.controls(),
    reference: rows(reference.speed, reference.accel, reference.yawRate),
    road: [reference.centre.at(0), borders[0].at(0), borders[borders.length - 1].at(0), yawWeight],
    limits: { ...limits },
    obstacles: problem.obstacles.map(({ samples, halfLength, halfWidth, x, y, cos, sin, vx, vy }) => ({
      samples,
      halfSize: [halfLength, halfWidth],
      path: rows(x, y, cos, sin, vx, vy),
    })),
  };
}

const solves: { index: number; hard: boolean; guessCost: number; cost: number; times: number[] }[] = [];
replay((optimiser, index) => {
  const guessCost = solve(optimiser, 0);
  const hard = optimiser.trunk.rollout.hazard > HARD_HAZARD;
  solves.push({ index, hard, guessCost, cost: solve(optimiser), times: [] });
});
for (let repeat = 0; repeat < REPEATS; repeat++) {
  replay((optimiser, index) => {
    const began = performance.now();
    solve(optimiser);
    solves[index].times.push(performance.now() - began);
  });
}

const spread = <T>(items: T[]): T[] => items.filter((_, i) => i % Math.ceil(items.length / PER_KIND) === 0);
const kinds = { 'all solves': spread(solves), 'hard solves': spread(solves.filter(({ hard }) => hard)) };
const chosen = [...new Set(Object.values(kinds).flat())].sort((a, b) => a.index - b.index);
const positions = new Map(chosen.map(({ index }, position) => [index, position]));
const problems: object[] = [];
replay((optimiser, index) => {
  if (positions.has(index)) problems.push(describe(optimiser));
});

const python = await pythonEnvironment({ extras: ['casadi'], versions: ['3.13', '3.12', '3.11', '3.10'] });
const egoHalfSize = [size.length / 2, size.width / 2];
const input = JSON.stringify({
  steps: horizon / dt,
  dt,
  weights,
  barrier,
  egoHalfSize,
  ...settings.limits,
  problems,
});
const script = fileURLToPath(new URL('ipopt_peer.py', import.meta.url));
const peer: PeerSolution[] = JSON.parse(
  (await execa(python, [script], { input, env: { OMP_NUM_THREADS: '1' } })).stdout,
);

function rollOut({ trunk: { rollout, model } }: TreeOptimiser, controls: readonly number[]): void {
  for (let k = 0; k < rollout.steps; k++) {
    [rollout.accel[k], rollout.yawRate[k]] = controls.slice(2 * k);
    model.step(rollout, k);
  }
}

// IPOPT's controls are rolled out and costed by the planner, so that one measure serves both.
const peerCosts = new Map<number, number>();
replay((optimiser, index) => {
  const solution = peer[positions.get(index) ?? -1];
  const { guessCost } = solves[index];
  if (!solution) return;
  if (Math.abs(solution.guessCost - guessCost) > 1e-6 * (1 + guessCost)) {
    throw new Error(
      `The two problems differ: the guess costs ${guessCost} here, and ${solution.guessCost} there.`,
    );
  }
  rollOut(optimiser, solution.controls);
  peerCosts.set(index, solve(optimiser, 0));
});

for (const [kind, members] of Object.entries(kinds)) {
  const theirs = members.map(({ index }) => peer[positions.get(index) as number]);
  const [ours, ipopt] = [
    median(members.map(({ times }) => median(times))),
    median(theirs.map(({ milliseconds }) => milliseconds)),
  ];
  const ratios = members.map(({ index, cost }) => (cost + 1e-9) / ((peerCosts.get(index) as number) + 1e-9));
  const share = (count: number): string => `${((100 * count) / members.length).toFixed(1)}%`;
  console.log(
    `${kind} (${members.length}): ${(1000 * ours).toFixed(0)} µs against ${ipopt.toFixed(1)} ms, ${(ipopt / ours).toFixed(0)} times faster`,
  );
  console.log(
    `  cost within 1% or better: ${share(ratios.filter((ratio) => ratio <= 1.01).length)}; over 1% better: ${share(ratios.filter((ratio) => ratio < 0.99).length)}`,
  );
  console.log(`  IPOPT converged on ${share(theirs.filter(({ converged }) => converged).length)}`);
  const worse = members.flatMap(({ cost }, i) =>
    ratios[i] > 1.01 ? `${cost.toPrecision(3)} (×${ratios[i].toFixed(2)})` : [],
  );
  console.log(`  where it did better, our costs were: ${worse.join(', ')}`);
}
