// Public planning problems, judged from our exported solutions by CommonRoad's own tools.
// Usage: npm run bench:commonroad -- --help
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Command, Option } from 'commander';
import { execa } from 'execa';
import { InputError, run } from '../../src/index.js';
import { DISK } from '../../src/input/files.js';
import { readXml } from '../../src/input/xml.js';
import { exportRun } from '../../src/report/handoff/export-run.js';
import { readStoredRun } from '../../src/report/handoff/stored-run.js';
import { assignmentLayer, mergeLayers } from '../../src/settings/layers.js';
import { pythonEnvironment } from '../../src/simulator/link/python-environment.js';
import { inScratchFolder } from '../measure.js';
import { fileOf, type Problem, readList } from './problems.js';

interface Options {
  readonly only?: string;
  readonly half?: Problem['half'];
  readonly kind?: string;
  readonly feasibility?: boolean;
  readonly driver: string;
  readonly set?: readonly string[];
  readonly out?: string;
}

/** Without a `cause`, the problem is solved. */
interface Verdict {
  readonly cause?: string;
  readonly detail?: string;
  readonly reachedAt?: number | null;
  readonly feasible?: boolean;
}

type Outcome = Problem & Verdict & { readonly passed?: boolean; readonly agrees?: boolean };

const command = new Command('npm run bench:commonroad --')
  .argument('<list>', 'a CSV file with the columns repo, commit, path and kind')
  .argument('<clones>', 'a folder that holds a git clone of each of those repositories')
  .option('--only <pattern>', 'the problems whose names match this regular expression')
  .addOption(new Option('--half <rows>', 'every other row; tune on the odd ones').choices(['odd', 'even']))
  .option('--kind <kind>', 'such as highway or urban')
  .option('--feasibility', "add the checker's test against the vehicle model, which is slow")
  .option('--driver <name>', 'as for cilqr run', 'mrr')
  .option('--set <key=value>', 'a setting; may be repeated', (next, all: string[] = []) => [...all, next])
  .option('--out <folder>', "keep each problem's file, result, replay and solution in FOLDER/NAME")
  .parse();
const options = command.opts<Options>();
const [list, clones] = command.args;

async function openJudge(): Promise<{
  judge(...request: unknown[]): Promise<Verdict>;
  close(): Promise<unknown>;
}> {
  const python = await pythonEnvironment({ extras: ['commonroad'], versions: ['3.11'] });
  const script = fileURLToPath(new URL('judge.py', import.meta.url));
  const child = execa(python, [script], {
    stderr: 'inherit',
    buffer: false,
    reject: false,
    env: { OMP_NUM_THREADS: '1' },
  });
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async judge(...request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { value, done } = await replies.next();
      if (done) throw new Error(`The judge died on ${request[0]}.`);
      return JSON.parse(value);
    },
    close() {
      child.stdin.end();
      return child;
    },
  };
}

/** Of several planning problems in a file, the first is driven. */
async function attempt(
  problem: Problem,
  out: string,
  judge: (...request: unknown[]) => Promise<Verdict>,
): Promise<Outcome> {
  const file = join(out, `${problem.name}.xml`);
  mkdirSync(out, { recursive: true });
  writeFileSync(file, fileOf(problem, clones));
  const config = mergeLayers((options.set ?? []).map(assignmentLayer));
  try {
    const ego = readXml(file, DISK).child('planningProblem').string('id');
    const result = await run(file, { ego, driver: options.driver, config, out });
    const { solution } = await exportRun(readStoredRun(out));
    const verdict = await judge(file, solution, options.feasibility ?? false);
    const agrees = (result.goal?.time ?? null)?.toFixed(3) === verdict.reachedAt?.toFixed(3);
    return { ...problem, ...verdict, passed: result.verdict === 'pass', agrees };
  } catch (error) {
    if (!(error instanceof InputError) || !error.message.startsWith(file)) throw error;
    return { ...problem, cause: 'refused', detail: error.message.slice(file.length + 1) };
  }
}

function report(outcomes: readonly Outcome[]): void {
  const share = (some: readonly Outcome[], holds: (outcome: Outcome) => unknown): string => {
    const count = some.filter(holds).length;
    return some.length > 0 ? `${count} of ${some.length} (${Math.round((100 * count) / some.length)}%)` : '';
  };
  console.log('\n| Solved | Odd rows | Even rows | All |\n| --- | --- | --- | --- |');
  for (const kind of new Set(outcomes.map(({ kind }) => kind).sort())) {
    const all = outcomes.filter((outcome) => outcome.kind === kind);
    const parts = [...['odd', 'even'].map((rows) => all.filter(({ half }) => half === rows)), all];
    console.log(`| ${[kind, ...parts.map((part) => share(part, ({ cause }) => !cause))].join(' | ')} |`);
  }
  console.log('\n| Cause of a miss | Problems |\n| --- | --- |');
  for (const cause of new Set(outcomes.flatMap(({ cause }) => cause ?? []).sort()))
    console.log(`| ${cause} | ${outcomes.filter((outcome) => outcome.cause === cause).length} |`);

  const judged = outcomes.filter(({ reachedAt }) => reachedAt !== undefined);
  console.log(`\nRuns that pass: ${share(judged, ({ passed }) => passed)}`);
  console.log(`result.goal agrees with commonroad-io, to the step: ${share(judged, ({ agrees }) => agrees)}`);
  if (!options.feasibility) return;
  const solved = judged.filter(({ cause }) => !cause);
  const [ofAll, ofSolved] = [judged, solved].map((some) => share(some, ({ feasible }) => feasible));
  console.log(`Feasible: ${ofAll}; of the solved, ${ofSolved}`);
}

async function sweep(scratch: string): Promise<void> {
  const { only = '', half, kind, out = scratch } = options;
  const problems = readList(list).filter(
    (row) =>
      new RegExp(only).test(row.name) && row.half === (half ?? row.half) && row.kind === (kind ?? row.kind),
  );
  if (problems.length === 0) throw new InputError('no row fits the options', { file: list });
  const { judge, close } = await openJudge();
  const outcomes: Outcome[] = [];
  try {
    for (const problem of problems) {
      const outcome = await attempt(problem, join(out, problem.name), judge);
      const { cause, detail, passed, agrees, feasible } = outcome;
      const remarks = [
        cause && [cause, detail].filter(Boolean).join(': '),
        passed === false && 'the run fails',
        agrees === false && 'result.goal disagrees',
        feasible === false && 'not feasible',
      ].filter(Boolean);
      if (remarks.length > 0)
        console.log(
          `${problem.name} (${problem.kind}, ${problem.half}): ${[cause ? [] : 'solved', remarks].flat().join('; ')}`,
        );
      outcomes.push(outcome);
    }
  } finally {
    await close();
  }
  report(outcomes);
}

await inScratchFolder(sweep).catch((error) => {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
});
