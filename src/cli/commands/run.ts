import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderName } from '../../report/folder-name.js';
import { recordedRun } from '../../report/run/recorded-run.js';
import { loadDraft } from '../../scenario/load.js';
import { loadProfile } from '../../vehicle/profile-file.js';
import { chooseLayers, driverFor, openHost } from '../choices.js';
import { describeResult } from '../describe-result.js';
import { exitStatusOf } from '../exit-status.js';
import { interruptSignal } from '../interrupt.js';
import type { LoopOptions, ParameterOptions } from '../options/common.js';

export async function run(scenarioName: string, options: LoopOptions & ParameterOptions): Promise<number> {
  const draft = loadDraft(scenarioName, {
    duration: options.duration,
    ego: options.ego,
    parameters: options.param,
  });
  const request = {
    draft,
    layers: chooseLayers(options),
    driver: await driverFor(options, draft),
    mcap: options.mcap,
    seed: options.seed,
    profile: options.profile === undefined ? undefined : loadProfile(options.profile),
    out: options.out ?? join('out', folderName(draft.name)),
    signal: interruptSignal(),
  };
  const host = await openHost(options);
  const result = await recordedRun({ ...request, simulator: host.create() }).finally(() => host.close());

  const replay = `  replay    ${pathToFileURL(resolve(request.out, 'report.html'))}`;
  console.log(
    options.json ? JSON.stringify(result, null, 2) : [...describeResult(result), replay].join('\n'),
  );
  return exitStatusOf(result);
}
