import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { CaseResult } from '../evaluation/summary.js';
import { digestOf } from '../input/digest.js';
import { SimulatorError } from '../input/errors.js';
import { packageVersion } from '../input/package-files.js';
import { folderName } from '../report/folder-name.js';
import { makeFolder } from '../report/output-files.js';
import type { Selection } from './cases/selection.js';
import type { Executor, JobOptions } from './job.js';
import { type Fingerprint, Journal } from './journal.js';

export interface SuiteRun {
  readonly selection: Selection;
  readonly options: JobOptions;
  /** Names the simulator and whatever else about it bears on the results. */
  readonly simulator: string;
  readonly out: string;
  readonly resume: boolean;
}

/** After this many in a row the simulator is taken to be gone, and the rest would only wait for it in turn. */
const MOST_SIMULATOR_ERRORS = 3;

function fingerprintOf({ selection, options, simulator }: SuiteRun): Fingerprint {
  const cases = createHash('sha256');
  for (const index of selection.names.keys())
    cases.update(JSON.stringify({ ...selection.at(index), origin: undefined }));
  const { driver, driverDigest, config, seed, ...rest } = options;
  return {
    'the version of cilqr': packageVersion(),
    'the list of cases': cases.digest('hex'),
    'the driver': driverDigest ?? driver,
    'the settings': digestOf(JSON.stringify(config)),
    'the seed': String(seed),
    'the simulator': simulator,
    'an option': digestOf(JSON.stringify(rest)),
  };
}

export function openJournal(run: SuiteRun): Journal {
  makeFolder(run.out);
  return new Journal(
    join(run.out, 'journal.jsonl'),
    run.selection.names.length,
    fingerprintOf(run),
    run.resume,
  );
}

/** Runs the cases that the journal lacks, and adds each as it ends. Returns early when `signal` aborts. */
export async function runSuite(
  { selection, options, out }: SuiteRun,
  journal: Journal,
  executor: Executor,
  { onResult, signal }: { readonly onResult: (result: CaseResult) => void; readonly signal: AbortSignal },
): Promise<void> {
  const pending = selection.names.keys();
  let simulatorErrors = 0;
  let over = signal.aborted;

  async function work(): Promise<void> {
    for (const index of pending) {
      if (over) return;
      if (journal.has(index)) continue;
      const entry = selection.at(index);
      const outcome = await executor.run(
        { case: entry, options },
        join(out, 'cases', folderName(entry.name)),
      );
      if (over) return;
      const { result } = outcome;
      journal.add(index, outcome);
      onResult(result);
      simulatorErrors = result.error === 'simulator' ? simulatorErrors + 1 : 0;
      if (simulatorErrors >= MOST_SIMULATOR_ERRORS) {
        throw new SimulatorError(
          `${result.reasons[0]} The suite stops here; mend that, and run it again with --resume.`,
        );
      }
    }
  }

  const aborted = new Promise((resolve) => signal.addEventListener('abort', resolve, { once: true }));
  try {
    await Promise.race([Promise.all(Array.from({ length: executor.capacity }, work)), aborted]);
  } finally {
    over = true;
  }
}
