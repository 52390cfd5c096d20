// How soon the search finds a planted fault, beside random sampling, and how many distinct failures a long one finds.
// Usage: npm run bench:search [-- --random 5000] [--only planted|stand-in|hazards|FAULT] [--seeds 10] [--runs 1500]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { NamedDriver } from '../src/driver/checked-driver.js';
import type { RunResult } from '../src/evaluation/result.js';
import type { Parameters } from '../src/evaluation/summary.js';
import { builtinDriver } from '../src/loop/drivers.js';
import { Random } from '../src/math/random.js';
import { recordedRun } from '../src/report/run/recorded-run.js';
import { type Exploration, explore, type Trial } from '../src/search/exploration.js';
import { type Admission, Explorer } from '../src/search/explorer.js';
import type { Space } from '../src/search/space.js';
import { Subject } from '../src/search/subject.js';
import { BUILTIN_HOST } from '../src/simulator/builtin/builtin-simulator.js';
import { draftOfCase } from '../src/suite/cases/case-draft.js';
import { collectUnlisted } from '../src/suite/cases/collect.js';
import { cachedDisk } from '../src/suite/inputs.js';
import type { Job } from '../src/suite/job.js';
import { layersOf } from '../src/suite/preflight.js';
import { inScratchFolder } from './measure.js';
import { CUT_INS, FAULTS, plantedDriver } from './planted-faults.js';
import { FAULT_COUNT, STAND_IN_SPACE, standIn } from './search-stand-in.js';

const BUDGET = 150;
const STAND_IN_MARKS = [400, 2000, 5000, 20_000];

const { values: flags } = parseArgs({
  options: {
    random: { type: 'string', default: '5000' },
    seeds: { type: 'string', default: '10' },
    runs: { type: 'string', default: '1500' },
    only: { type: 'string', default: '' },
  },
});
const SEEDS = Array.from({ length: Number(flags.seeds) }, (_, index) => index + 1);

type Drive = (values: Parameters) => Promise<RunResult & { parameters: Parameters }>;

function subjectOf(input: string): Subject {
  const files = cachedDisk();
  return new Subject(
    collectUnlisted(input, files),
    input,
    { driver: 'mrr', config: [], seed: 1, keep: 'none' },
    files,
  );
}

function driving(subject: Subject, driver: NamedDriver): Drive {
  return async (parameters) => {
    const job = subject.jobOf(parameters) as Job;
    const draft = draftOfCase(job.case, { files: subject.files });
    const result = await recordedRun({
      draft,
      layers: layersOf(job),
      driver,
      simulator: BUILTIN_HOST.create(),
    });
    return { ...result, parameters };
  };
}

/** The command's search, on this thread. */
function searched(
  explorer: Exploration['explorer'],
  drive: Drive,
  budget: number,
  isEnough?: Exploration['isEnough'],
): Promise<Trial[]> {
  let queue: Promise<unknown> = Promise.resolve();
  const run: Drive = (values) => {
    const result = queue.then(() => drive(values));
    queue = result;
    return result;
  };
  return explore({ explorer, budget, run, eventsCount: () => false, isEnough });
}

/** The search, and random sampling of the same points. */
function methodsFor(space: Space, admission: Admission, seed: number): [string, Exploration['explorer']][] {
  const blind = new Explorer(space, admission, seed);
  const next = (_: unknown, most: number): ReturnType<Explorer['next']> => blind.next([], most);
  return [
    ['search', new Explorer(space, admission, seed)],
    ['random', { next, breed: next, note() {} }],
  ];
}

function listed(values: readonly number[]): string {
  return values.map((value) => (Number.isFinite(value) ? value : '-')).join(' ');
}

async function planted(folder: string): Promise<void> {
  for (const [name, fault] of Object.entries(FAULTS)) {
    if (flags.only && flags.only !== 'planted' && !name.includes(flags.only)) continue;
    const file = join(folder, `${name}.yaml`);
    writeFileSync(file, 'space' in fault ? fault.space : CUT_INS);
    const subject = subjectOf(file);
    const drive = driving(subject, plantedDriver(fault));
    const finds = [];
    for (const seed of SEEDS) {
      const explorer = new Explorer(subject.space, subject, seed);
      const trials = await searched(explorer, drive, BUDGET, (sofar) => sofar.some(({ failure }) => failure));
      finds.push(trials.findIndex(({ failure }) => failure) + 1 || Number.POSITIVE_INFINITY);
    }
    console.log(
      `${name}: found on ${finds.filter(Number.isFinite).length} of ${SEEDS.length} seeds, at run ${listed(finds)}`,
    );

    const [random, count] = [new Random(0), Number(flags.random)];
    if (count === 0) continue;
    let [failures, sound] = [0, 0];
    for (let index = 0; index < count; index++) {
      const values = subject.space.valuesAt(subject.space.coordinates.map(() => random.uniform()));
      if ((await drive(values)).verdict === 'pass') continue;
      failures++;
      if (
        (await driving(subject, plantedDriver({ act: () => ({}), strength: 0 }))(values)).verdict === 'pass'
      )
        sound++;
    }
    const chance = (100 * (1 - (1 - failures / count) ** BUDGET)).toFixed(0);
    console.log(
      `  at random: ${failures} of ${count} fail, so ${chance}% in ${BUDGET} runs; without the fault ${sound} of those pass`,
    );
  }
}

async function standIns(): Promise<void> {
  const budget = Math.max(...STAND_IN_MARKS);
  for (const seed of SEEDS) {
    const planner = standIn(seed);
    for (const [method, explorer] of methodsFor(
      STAND_IN_SPACE,
      { allows: () => true, builds: () => true },
      seed,
    )) {
      const faults: (number | undefined)[] = [];
      const before = process.cpuUsage();
      const drive: Drive = async (values) => {
        const result = planner(values);
        faults.push(result.fault);
        return result;
      };
      await searched(explorer, drive, budget);
      const found = STAND_IN_MARKS.map((runs) => new Set([undefined, ...faults.slice(0, runs)]).size - 1);
      const cost = (process.cpuUsage(before).user / 1000 / budget).toFixed(2);
      console.log(
        `stand-in ${seed}, ${method}: ${listed(found)} of ${FAULT_COUNT} faults in ${listed(STAND_IN_MARKS)} runs; ${cost} CPU ms a run`,
      );
    }
  }
}

async function hazards(subject: Subject): Promise<void> {
  for (const seed of SEEDS) {
    for (const [method, explorer] of methodsFor(subject.space, subject, seed)) {
      const trials = await searched(explorer, driving(subject, builtinDriver('mrr')), Number(flags.runs));
      const kinds = trials.map(({ kind, avoidable }) => (avoidable === false ? undefined : kind));
      const firsts = [...new Set(kinds)].flatMap((kind) => (kind ? kinds.indexOf(kind) + 1 : []));
      console.log(
        `mrr in highway-hazards, seed ${seed}, ${method}: ${kinds.filter(Boolean).length} failures in ${firsts.length} groups, first at run ${listed(firsts)}`,
      );
    }
  }
}

await inScratchFolder(planted);
if (['', 'stand-in'].includes(flags.only)) await standIns();
if (['', 'hazards'].includes(flags.only)) await hazards(subjectOf('highway-hazards'));
