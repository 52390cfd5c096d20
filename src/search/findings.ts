// From a search's failed runs to a few files: grouped, shrunk, merged again, written and run once more.

import { existsSync } from 'node:fs';
import { basename, join, parse, resolve } from 'node:path';
import type { RunResult } from '../evaluation/result.js';
import type { FailureGroup } from '../evaluation/search-summary.js';
import { InputError } from '../input/errors.js';
import { digestOf } from '../input/files.js';
import { clamp } from '../math/scalar.js';
import { FOUND } from '../report/folder/found-folder.js';
import { CASES, type OutputFolder } from '../report/folder/output-folder.js';
import { RUN_FILES } from '../report/folder/own-files.js';
import type { Job } from '../suite/job.js';
import type { Trial } from './exploration.js';
import { actionsIn, describeFailure, type Failure, failureOf, isHopeless, keyOf } from './failure.js';
import { nativeParts } from './parts.js';
import type { Runner } from './runner.js';
import { type Shrinking, type Shrunk, shrink } from './shrink.js';
import { editsOf, identityOf, isNative, standaloneOf, textOf, withPaths } from './standalone.js';
import type { Subject } from './subject.js';
import { xoscParts } from './xosc-parts.js';

/** The runs that shrinking may take for one failure, and for a hopeless one. */
const [MOST_EACH, MOST_IF_HOPELESS] = [40, 10];
/** Those of all failures together stay within the budget, or within this. */
const LEAST_IN_ALL = 100;

export interface Workbench {
  readonly subject: Subject;
  readonly runner: Runner;
  readonly folder: OutputFolder;
  /** The command that runs a file in the output folder. */
  commandFor(file: string): string;
}

export interface Finding {
  readonly failure: Failure;
  /** Indices into the search's runs, in order. */
  readonly members: readonly number[];
  readonly shrunk: Shrunk;
}

function grouped<Item>(items: Iterable<Item>, keyFor: (item: Item) => string | undefined): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyFor(item);
    if (key === undefined) continue;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return [...groups.values()];
}

/** Where a scenario that is being shrunk is taken to be. */
function draftPath({ folder }: Workbench): string {
  return resolve(folder.found.path, 'shrinking.yaml');
}

function failsAs(failure: Failure, result: RunResult, { eventsCount }: Subject): boolean {
  const found = failureOf(result, eventsCount);
  return found !== undefined && keyOf(found) === keyOf(failure);
}

function shrinkingOf(failure: Failure, bench: Workbench): Shrinking {
  const { subject, runner } = bench;
  return {
    dimensions: subject.space.dimensions,
    partsAt(values) {
      try {
        const job = subject.jobOf(values);
        const whole = job && standaloneOf(job, subject.files);
        return whole && (isNative(whole) ? nativeParts(whole) : xoscParts(whole, subject.files));
      } catch (error) {
        // A round number may be one that an expression divides by, such as 0.
        if (error instanceof InputError) return undefined;
        throw error;
      }
    },
    async fails(scenario) {
      const bundled = subject.bundled(scenario, draftPath(bench));
      if (!bundled) return null;
      const result = await runner.run(bundled.job, bundled.bundle);
      return failsAs(failure, result, subject) ? result : undefined;
    },
  };
}

/** The same for failures that need the same actors and actions. */
function shapeOf({ failure, shrunk: { actors, result } }: Finding): string {
  if (isHopeless(failure) || failure.criterion === 'error') return keyOf(failure);
  return JSON.stringify([keyOf(failure), actors, actionsIn(result)]);
}

function rankOf({ failure }: Finding): number {
  return failure.avoidable === null ? 1 : failure.avoidable ? 0 : 2;
}

/** Also returns the runs that it took. */
export async function distinctFailures(
  trials: readonly Trial[],
  budget: number,
  bench: Workbench,
): Promise<{ findings: Finding[]; runs: number }> {
  const groups = grouped(trials.keys(), (index) => trials[index].kind);
  const failures = groups.map(([first]) => trials[first].failure as Failure);
  const wanted = failures.map((failure) => (isHopeless(failure) ? MOST_IF_HOPELESS : MOST_EACH));
  const share = clamp(Math.max(budget, LEAST_IN_ALL) / wanted.reduce((sum, runs) => sum + runs, 0), 0, 1);
  const all = await Promise.all(
    groups.map(async (members, index): Promise<Finding> => {
      const failure = failures[index];
      // The one that fails by the most is the likeliest to fail still with round numbers.
      const worst = members.reduce((a, b) => (trials[b].margin < trials[a].margin ? b : a));
      const { values } = trials[worst];
      const result = await bench.runner.run(bench.subject.jobOf(values) as Job);
      const start = { values, result, needed: failure.actor };
      const shrunk = await shrink(shrinkingOf(failure, bench), start, Math.floor(share * wanted[index]));
      return { failure, members, shrunk };
    }),
  );
  const findings = grouped(all, shapeOf).map((alike) => ({
    ...alike.reduce((a, b) =>
      identityOf(b.shrunk.scenario).length < identityOf(a.shrunk.scenario).length ? b : a,
    ),
    members: alike.flatMap(({ members }) => members).sort((a, b) => a - b),
  }));
  const runs = all.reduce((sum, { shrunk }) => sum + shrunk.runs, 0);
  return { findings: findings.sort((a, b) => rankOf(a) - rankOf(b)), runs };
}

function describe({ failure, shrunk: { actors, result } }: Finding): string {
  const verbs = { changeLane: 'changes lane', changeSpeed: 'changes speed', other: undefined };
  const roles = actors.flatMap((id) => {
    const begun = result.events.filter(({ actor, firedAt }) => actor === id && firedAt !== null);
    const deeds = [...new Set(begun.flatMap(({ action }) => verbs[action] ?? []))];
    if (deeds.length > 0) return `${id} ${deeds.join(' and ')}`;
    return id === failure.actor ? [] : `${id} is there`;
  });
  return (
    describeFailure(failure) + (roles.length > 0 && roles.length <= 4 ? `, when ${roles.join(', and ')}` : '')
  );
}

function stemOf({ criterion, avoidable, actor, side }: Failure, body: string): string {
  const kind = avoidable === null ? criterion : `${avoidable ? 'avoidable' : 'unavoidable'}-collision`;
  const words = [kind.replace(/[A-Z]/g, '-$&'), actor?.slice(0, 24), side, digestOf(body).slice(0, 6)];
  return words
    .join('-')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-');
}

/** Writes the file, and runs it as `cilqr run` would, for its replay and to see that it fails. */
export async function publish(finding: Finding, id: number, bench: Workbench): Promise<FailureGroup> {
  const { subject, runner, folder } = bench;
  const { failure, members, shrunk } = finding;
  const read = Object.keys(subject.bundled(shrunk.scenario, draftPath(bench))?.bundle.files ?? {});
  const copyOf = folder.found.copyInputs(
    read.filter((path) => path !== draftPath(bench)),
    editsOf(shrunk.scenario),
  );
  const description = describe(finding);
  const scenario = withPaths(shrunk.scenario, copyOf);
  const name = folder.found.add(stemOf(failure, textOf(scenario)), textOf(scenario, [`${description}.`]));

  const stem = parse(name).name;
  const out = folder.caseFolder(stem, RUN_FILES);
  const { result } = await runner.runInto(subject.jobOfFile(join(folder.found.path, name), stem, 'all'), out);
  const reproduced = failsAs(failure, result, subject);
  return {
    id,
    count: members.length,
    firstRun: members[0],
    description,
    criterion: failure.criterion,
    avoidable: failure.avoidable,
    reasons: (reproduced ? result : shrunk.result).reasons,
    parameters: subject.jobOf(shrunk.values)?.case.parameters ?? {},
    removed: shrunk.removed,
    file: `${FOUND}/${name}`,
    replay: existsSync(join(out, 'report.html')) ? `${CASES}/${basename(out)}/report.html` : null,
    reproduced,
    command: bench.commandFor(join(FOUND, name)),
  };
}
