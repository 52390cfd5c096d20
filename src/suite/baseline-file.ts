import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { JSONParser } from '@streamparser/json';
import * as z from 'zod';
import { SUMMARY_VERSION } from '../evaluation/summary.js';
import { InputError, messageOf } from '../input/errors.js';
import { MEGABYTE } from '../input/text-file.js';
import { METRIC_PATHS } from '../report/summary/case-metrics.js';

const MOST_BYTES = 1024 * MEGABYTE;
const BLOCK_BYTES = 2 ** 16;
const CURE = 'give --baseline the summary.json of an earlier `cilqr suite`';

/** A result without `failures` tells what failed only in its reasons: by the criterion, or by their opening. */
const NAMES_CRITERION = /^(?:Came within|Reached|Covered) .*; criteria\.(\w+) is /;
const OPENINGS = {
  collision: 'Collided with ',
  road: 'Left the road ',
  maxIdle: 'Stood or crawled ',
  events: 'The event ',
};

/** NaN is stored as null. */
const FIGURE = z.number().nullish();

/** What else a summary holds may be absent, so that one from before it existed still serves. */
const CASE = z.object({
  name: z.string(),
  verdict: z.enum(['pass', 'fail', 'error']),
  error: z.string().optional(),
  reasons: z.array(z.string()).optional(),
  failures: z.array(z.object({ criterion: z.string() })).optional(),
  collision: z
    .object({
      time: FIGURE,
      with: z.string(),
      atFault: z.boolean(),
      avoidable: z.boolean().optional(),
      relativeSpeed: FIGURE,
    })
    .nullish(),
  offRoad: z.boolean().optional(),
  simSeconds: FIGURE,
});

type Entry = z.output<typeof CASE>;

export interface BaselineCase extends Omit<Entry, 'name' | 'reasons' | 'failures'> {
  /** The keys of `settings.criteria` that failed. */
  readonly criteria: readonly string[];
  /** Results without `failures` were judged by a rule that blamed the ego less often. */
  readonly earlierBlame: boolean;
  /** In the order of `METRIC_PATHS`; undefined for one that the baseline did not measure. */
  readonly metrics: readonly (number | null | undefined)[];
}

export interface Baseline {
  readonly file: string;
  readonly cases: ReadonlyMap<string, BaselineCase>;
  /** As in `BaselineChanges`. */
  readonly rejected: boolean;
}

function criteriaIn(reason: string): string[] {
  const named = NAMES_CRITERION.exec(reason);
  if (named) return [named[1]];
  return Object.entries(OPENINGS).flatMap(([key, opening]) => (reason.startsWith(opening) ? [key] : []));
}

function valueAt(entry: unknown, path: string): unknown {
  return path.split('.').reduce((group, key) => (group as Record<string, unknown> | null)?.[key], entry);
}

function caseOf(value: unknown, wrong: (path: string, why: string) => Error): [string, BaselineCase] {
  const { data, error } = CASE.safeParse(value);
  if (error) throw wrong(['', ...error.issues[0].path].join('.'), error.issues[0].message);
  const { name, reasons, failures, ...facts } = data;
  const metrics = METRIC_PATHS.map((path) => {
    const metric = valueAt(value, path);
    if (metric === null || metric === undefined || typeof metric === 'number') return metric;
    throw wrong(`.${path}`, 'not a number');
  });
  const criteria = failures?.map(({ criterion }) => criterion) ?? reasons?.flatMap(criteriaIn) ?? [];
  return [name, { ...facts, criteria, earlierBlame: !failures, metrics }];
}

function* blocksOf(file: string): Generator<Uint8Array> {
  const descriptor = openSync(file, 'r');
  try {
    const block = Buffer.allocUnsafe(BLOCK_BYTES);
    // A pipe reports no size, so the limit is held while reading too.
    const { size } = fstatSync(descriptor);
    for (let total = 0; Math.max(size, total) <= MOST_BYTES; ) {
      const count = readSync(descriptor, block);
      if (count === 0) return;
      total += count;
      yield block.subarray(0, count);
    }
    throw new InputError(`the file is over the limit of ${MOST_BYTES / MEGABYTE} MB; use --shard`, { file });
  } finally {
    closeSync(descriptor);
  }
}

function explain(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT') return 'there is no such file';
  if (code === 'EISDIR') return 'this is a folder';
  return code ? `the file cannot be read (${messageOf(error)})` : 'this is not JSON, or it is cut short';
}

/** Reads a summary.json as a stream, since all but a few numbers of each case are dropped. */
export function readBaseline(file: string): Baseline {
  const refusal = (problem: string) => new InputError(`${problem}; ${CURE}`, { file });
  const cases = new Map<string, BaselineCase>();
  let versioned = false;
  let emptyShard = false;
  let rejected = false;
  const parser = new JSONParser({
    paths: ['$.version', '$.totals.cases', '$.baseline.rejected', '$.cases.*'],
    keepStack: false,
  });
  parser.onValue = ({ key, value, stack }) => {
    if (stack.length === 1) {
      if (value !== SUMMARY_VERSION)
        throw refusal(
          `its version is ${JSON.stringify(value)}, but only version ${SUMMARY_VERSION} is known`,
        );
      versioned = true;
      return;
    }
    if (key === 'cases') {
      emptyShard = value === 0;
      return;
    }
    if (key === 'rejected') {
      rejected = value === true;
      return;
    }
    const [name, entry] = caseOf(value, (path, why) => refusal(`cases[${key}]${path} is wrong (${why})`));
    if (cases.has(name)) throw refusal(`two cases are named ${JSON.stringify(name)}`);
    cases.set(name, entry);
  };
  try {
    for (const block of blocksOf(file)) parser.write(block);
    if (!parser.isEnded) parser.end();
  } catch (error) {
    throw error instanceof InputError ? error : refusal(explain(error));
  }
  if (!versioned) throw refusal('it has no "version"');
  if (cases.size === 0 && !emptyShard) throw refusal('it lists no "cases"');
  return { file, cases, rejected };
}
