import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isUserDriver } from '../../driver/process/driver-spec.js';
import type { RunResult } from '../../evaluation/result.js';
import { openHost, simulatorName } from '../../hosts/open-host.js';
import { AGAIN, identityOf, OutputFolder } from '../../report/folder/output-folder.js';
import { DRIVER_LOG, runFileNames } from '../../report/folder/own-files.js';
import { folderName } from '../../report/output-files.js';
import { recordedRun } from '../../report/run/recorded-run.js';
import type { Draft } from '../../scenario/draft.js';
import { loadDraft } from '../../scenario/load.js';
import { loadProfile } from '../../vehicle/profile-file.js';
import { chooseLayers, driverFor, inputFiles } from '../choices.js';
import { describeResult } from '../describe-result.js';
import { exitStatusOf, interruptSignal } from '../exit-status.js';
import type { LoopOptions, ParameterOptions } from '../options/common.js';

type RunOptions = LoopOptions & ParameterOptions;

/** A result that is repeated keeps its folder, and the repeat goes below it. */
export function defaultRunFolder(source: string, name: string): string {
  const folder = join('out', folderName(name));
  const result = identityOf(join(folder, 'result.json'));
  return result !== undefined && result === identityOf(source) ? join(folder, AGAIN) : folder;
}

async function drive(draft: Draft, out: string, options: RunOptions): Promise<RunResult> {
  const request = {
    draft,
    layers: chooseLayers(options),
    driver: driverFor(options, draft),
    mcap: options.mcap,
    seed: options.seed,
    profile: options.profile === undefined ? undefined : loadProfile(options.profile),
    out,
    signal: interruptSignal(),
  };
  const host = await openHost(options);
  return recordedRun({ ...request, simulator: host.create() }).finally(() =>
    Promise.all([host.close(), request.driver.close?.()]),
  );
}

export async function run(source: string, options: RunOptions, onFolder: () => void): Promise<number> {
  const draft = loadDraft(source, {
    duration: options.duration,
    ego: options.ego,
    ignoreControllers: options.ignoreControllers,
    parameters: options.param,
  });
  const out = options.out ?? defaultRunFolder(source, draft.name);
  const log = isUserDriver(options.driver ?? '');
  const files = runFileNames({ mcap: options.mcap, bus: simulatorName(options) === 'can', log });
  onFolder();
  const folder = new OutputFolder(out, { files }, [source, ...inputFiles(options)]);
  const result = await drive(draft, out, options).finally(() => folder.close());

  const replay = `  replay    ${pathToFileURL(resolve(out, 'report.html'))}`;
  const printed = log && existsSync(join(out, DRIVER_LOG)) ? [`  printed   ${join(out, DRIVER_LOG)}`] : [];
  console.log(
    options.json
      ? JSON.stringify(result, null, 2)
      : [...describeResult(result), ...printed, replay].join('\n'),
  );
  return exitStatusOf(result);
}
