import type { Files } from '../input/files.js';
import { labelled } from '../input/located.js';
import { resolveSettings, type SettingsLayer } from '../settings/layers.js';
import { checkPredictable } from '../simulator/background.js';
import { draftOfCase } from './cases/case-draft.js';
import type { Selection } from './cases/selection.js';
import type { Job, JobOptions } from './job.js';

const MOST_CHECKED = 250;

export function layersOf({ case: entry, options }: Job): SettingsLayer[] {
  return [
    ...(entry.config ?? []).map((values) => labelled(values, "the suite file's config")),
    ...options.config.map((values) => labelled(values, '--config or --set')),
  ];
}

/**
 * Builds the cases, or an even spread of them in a large suite, so that bad input is refused before anything
 * runs. A bad case that this misses gets the verdict `error`. Returns the longest `planner.timeout` that it met.
 */
export function preflight(selection: Selection, options: JobOptions, files: Files): number {
  let timeout = 0;
  const stride = Math.ceil(selection.names.length / MOST_CHECKED);
  for (let index = 0; index < selection.names.length; index += stride) {
    const entry = selection.at(index);
    const draft = draftOfCase(entry, {
      files,
      duration: options.duration,
      ego: options.ego,
      ignoreControllers: options.ignoreControllers,
    });
    const scenario = draft.town ? undefined : draft.build();
    const settings = resolveSettings([...(scenario?.config ?? []), ...layersOf({ case: entry, options })]);
    if (scenario) checkPredictable(scenario, settings);
    timeout = Math.max(timeout, settings.planner.timeout);
  }
  return timeout;
}
