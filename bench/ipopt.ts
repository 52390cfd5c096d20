// The solver against IPOPT and Fatrop, on the same cold `mdr` trunks. Usage: npm run bench:ipopt -- [SOLVES OF EACH KIND]
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { sustainedLateralAccel } from '../dist/driver/grip.js';
import { lerp } from '../dist/math/scalar.js';
import type { TreeOptimiser } from '../dist/planner/behaviour/tree-optimiser.js';
import { pythonEnvironment } from '../dist/simulator/link/python-environment.js';
import { median } from './measure.js';
import { coldStarts, recordTicks } from './recorded-ticks.js';

const PEERS = ['IPOPT', 'Fatrop'] as const;

interface PeerSolution {
  readonly controls: readonly (readonly [number, number])[];
  readonly cost: number;
  readonly milliseconds: number;
  /** Without the evaluation of costs and derivatives, which generated C could make quicker. */
  readonly ownMilliseconds: number;
  readonly iterations: number;
  readonly converged: boolean;
}

interface PeerAnswer {
  readonly guessCost: number;
  readonly solutions: Record<(typeof PEERS)[number], PeerSolution>;
}

/** A solve does real work if it lowers the cost by more than this share. */
const REAL_WORK = 0.05;
/** A solve is hard if a barrier pushes on its starting guess. */
const HARD_HAZARD = 1;
/** A cost that the solver takes for none. */
const NEGLIGIBLE = 1e-3;
const SOLVES = Number(process.argv[2] ?? 50);
const REPEATS = 5;

// The peers' model has no slip angle, and one bound on the yaw rate at all speeds, so here ours has the same.
const recordings = (await recordTicks('mdr', 3, 3)).map(({ task, situations }) => {
  const { limits } = task.settings;
  const settings = { ...task.settings, limits: { ...limits, turnYawRate: limits.yawRate } };
  return { task: { ...task, settings, profile: null }, situations };
});

function replay(visit: (optimiser: TreeOptimiser, index: number) => void): void {
  let index = 0;
  for (const optimiser of coldStarts(recordings, 'mdr')) visit(optimiser, index++);
}

function solve({ trunk }: TreeOptimiser, most?: number): { iterations: number; cost: number } {
  const iterations = trunk.solver.solve(trunk.problem, most);
  return { iterations, cost: trunk.rollout.cost };
}

const { size, settings } = recordings[0].task;
const { weights, barrier, dt, horizon } = settings.planner;

const TIGHTENING = 1; // s

/** On v·r at each step, as in the kernel's `Model.mostTurn`. */
function lateralLimits(most: number): number[] {
  const sustained = Math.min(most, sustainedLateralAccel(settings));
  return Array.from({ length: horizon / dt }, (_, k) =>
    lerp(most, sustained, Math.min(1, (k * dt) / TIGHTENING)),
  );
}

function describe({ trunk: { rollout, reference, problem }, ordinary: limits }: TreeOptimiser): object {
  const { centre, borders } = reference.line;
  const rows = (...columns: Float64Array[]): number[][] =>
    Array.from(columns[0], (_, k) => columns.map((column) => column[k]));
  const yawWeight = weights.yawRate + weights.lateralAccel * rollout.speed[0] ** 2;
  return {
    states: rollout.states(),
    controls: rollout.controls(),
    reference: rows(reference.speed, reference.accel, reference.yawRate),
    road: [centre.at(0), borders[0].at(0), borders[borders.length - 1].at(0), yawWeight],
    limits: { ...limits },
    lateralLimits: lateralLimits(limits.lateralAccel),
    obstacles: problem.obstacles.map(
      ({ samples, first, last, halfLength, halfWidth, x, y, cos, sin, vx, vy }) => ({
        samples,
        halfSize: [halfLength, halfWidth],
        path: rows(x, y, cos, sin, vx, vy).map((row, k) => [...row, Number(k >= first && k <= last)]),
      }),
    ),
  };
}

interface Solve {
  readonly index: number;
  readonly isHard: boolean;
  readonly guessCost: number;
  readonly cost: number;
  readonly iterations: number;
  readonly times: number[];
}

const all: Solve[] = [];
replay((optimiser, index) => {
  const guessCost = solve(optimiser, 0).cost;
  const isHard = optimiser.trunk.rollout.hazard > HARD_HAZARD;
  all.push({ index, isHard, guessCost, ...solve(optimiser), times: [] });
});
for (let repeat = 0; repeat < REPEATS; repeat++) {
  replay((optimiser, index) => {
    const began = performance.now();
    solve(optimiser);
    all[index].times.push(performance.now() - began);
  });
}

const working = all.filter(({ guessCost, cost }) => cost < (1 - REAL_WORK) * guessCost);
const kinds = [
  { kind: 'Hard', members: working.filter(({ isHard }) => isHard) },
  { kind: 'Others', members: working.filter(({ isHard }) => !isHard) },
].map(({ kind, members }) => {
  const count = Math.min(SOLVES, members.length);
  const solves = Array.from(
    { length: count },
    (_, i) => members[Math.floor(((i + 0.5) * members.length) / count)],
  );
  return { title: `${kind}, ${count} of ${members.length}`, solves };
});
const chosen = kinds.flatMap(({ solves }) => solves.map(({ index }) => index)).sort((a, b) => a - b);
const positions = new Map(chosen.map((index, position) => [index, position]));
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
const { stdout } = await execa(python, [script], { input, env: { OMP_NUM_THREADS: '1' } });
const answers: PeerAnswer[] = JSON.parse(stdout.slice(stdout.lastIndexOf('\n') + 1));

function costOf(optimiser: TreeOptimiser, { controls }: PeerSolution): number {
  const { rollout, model } = optimiser.trunk;
  for (const [k, control] of controls.entries()) {
    [rollout.accel[k], rollout.yawRate[k]] = control;
    model.step(rollout, k);
  }
  return solve(optimiser, 0).cost;
}

function checkSame(what: string, here: number, there: number, tolerance: number): void {
  if (Math.abs(here - there) > tolerance * (1 + here))
    throw new Error(`The two problems differ: ${what} costs ${here} here, and ${there} there.`);
}

// A peer's controls are bounded, rolled out and costed by the planner, so that one measure serves all.
let worst = 0;
const peerCosts = PEERS.map((): number[] => []);
replay((optimiser, index) => {
  const answer = answers[positions.get(index) ?? -1];
  if (!answer) return;
  checkSame('a guess', all[index].guessCost, answer.guessCost, 1e-4);
  worst = Math.max(worst, Math.abs(all[index].guessCost - answer.guessCost) / (1 + answer.guessCost));
  for (const [peer, name] of PEERS.entries()) {
    const solution = answer.solutions[name];
    const cost = costOf(optimiser, solution);
    if (solution.converged) checkSame(`a solution of ${name}`, cost, solution.cost, 1e-2);
    peerCosts[peer].push(cost);
  }
});

function report(peer: number, solves: readonly Solve[]): void {
  const name = PEERS[peer];
  const places = solves.map(({ index }) => positions.get(index) as number);
  const theirs = places.map((place) => answers[place].solutions[name]);
  const timeOf = (key: 'milliseconds' | 'ownMilliseconds'): string =>
    `${median(theirs.map((each) => each[key])).toFixed(1)} ms, ` +
    `${median(theirs.map((each, i) => each[key] / median(solves[i].times))).toFixed(0)} times ours`;
  const ratios = solves.map(({ cost }, i) => (cost + NEGLIGIBLE) / (peerCosts[peer][places[i]] + NEGLIGIBLE));
  const worse = ratios.filter((ratio) => ratio > 1.01).map((ratio) => `×${ratio.toFixed(2)}`);
  console.log(`  ${name}: ${timeOf('milliseconds')}; without evaluations ${timeOf('ownMilliseconds')}`);
  console.log(
    `    ${median(theirs.map(({ iterations }) => iterations))} iterations; converged on ${theirs.filter(({ converged }) => converged).length}`,
  );
  console.log(
    `    our cost is over 1% lower on ${ratios.filter((ratio) => ratio < 0.99).length}, and higher on ${worse.length} ${worse.join(' ')}`,
  );
}

console.log(`${working.length} of ${all.length} cold solves lower the cost by over ${100 * REAL_WORK}%.`);
console.log(
  `The guesses' costs on the two sides agree to ${worst.toExponential(0)}. All figures are medians.`,
);
for (const { title, solves } of kinds) {
  const fall = median(solves.map(({ cost, guessCost }) => 1 - cost / guessCost));
  console.log(`${title}, whose cost falls by ${(100 * fall).toFixed(0)}%`);
  console.log(
    `  ours: ${(1000 * median(solves.map(({ times }) => median(times)))).toFixed(0)} µs, ` +
      `${median(solves.map(({ iterations }) => iterations))} iterations`,
  );
  for (const peer of PEERS.keys()) report(peer, solves);
}
