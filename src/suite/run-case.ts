import { basename, join } from 'node:path';
import type { NamedDriver } from '../driver/checked-driver.js';
import type { ProcessDriver } from '../driver/process/process-driver.js';
import { type RunResult, unstartedResult } from '../evaluation/result.js';
import { InputError, messageOf, SimulatorError } from '../input/errors.js';
import type { Files } from '../input/files.js';
import { builtinDriver } from '../loop/drivers.js';
import { clearRunFolder, OutputError, writeJson } from '../report/output-files.js';
import { isKept, recordedRun } from '../report/run/recorded-run.js';
import type { SimulatorHost } from '../simulator/simulator.js';
import { seedFor } from './cases/case.js';
import { draftOfCase } from './cases/case-draft.js';
import { RecordingFiles } from './inputs.js';
import type { Job, Outcome } from './job.js';
import { layersOf } from './preflight.js';

export interface Workplace {
  readonly host: SimulatorHost;
  readonly userDriver?: ProcessDriver;
  readonly signal?: AbortSignal;
}

function driverFor({ options }: Job, { userDriver }: Workplace): NamedDriver {
  if (options.driverDigest === undefined) return builtinDriver(options.driver);
  if (userDriver?.spec.digest === options.driverDigest) {
    return { name: options.driver, create: userDriver.create, prepare: (each) => userDriver.prepare(each) };
  }
  throw new InputError(
    `this worker lacks the driver ${options.driver}; start it with --driver and the same file or command`,
  );
}

function caseSeed({ case: entry, options }: Job): number {
  return entry.seed ?? seedFor(options.seed, entry.name);
}

/** The outcome of a case that came to no result of its own. */
export function failedOutcome(job: Job, folder: string, error: RunResult['error'], reason: string): Outcome {
  const { name, parameters = {} } = job.case;
  const result = unstartedResult({ name, driver: job.options.driver, seed: caseSeed(job) }, error, reason);
  clearRunFolder(folder);
  writeJson(join(folder, 'result.json'), result);
  return { result: { ...result, parameters, folder: basename(folder), kept: false }, inputs: {} };
}

export async function runCase(
  job: Job,
  folder: string,
  source: Files,
  workplace: Workplace,
): Promise<Outcome> {
  const { case: entry, options } = job;
  const { duration, ego, ignoreControllers, profile, keep, mcap } = options;
  const { parameters = {} } = entry;
  const files = new RecordingFiles(source);
  try {
    const result = await recordedRun({
      draft: draftOfCase(entry, { files, duration, ego, ignoreControllers }),
      layers: layersOf(job),
      driver: driverFor(job, workplace),
      simulator: workplace.host.create(),
      seed: caseSeed(job),
      profile,
      out: folder,
      keep,
      mcap,
      parameters,
      signal: workplace.signal,
    });
    return {
      result: { ...result, parameters, folder: basename(folder), kept: isKept(keep, result) },
      inputs: files.digests(),
    };
  } catch (error) {
    if (error instanceof OutputError || !(error instanceof InputError || error instanceof SimulatorError))
      throw error;
    return failedOutcome(job, folder, error instanceof InputError ? 'input' : 'simulator', messageOf(error));
  }
}
