import { existsSync, readdirSync, statSync } from 'node:fs';
import { z } from 'zod';
import { checkInput, checkVersion, peek } from '../input/check.js';
import { readDocument } from '../input/document.js';
import { InputError } from '../input/errors.js';
import { type Located, locatedAt } from '../input/located.js';
import { packageFile } from '../input/package-files.js';
import { matchWord, suggest } from '../input/words.js';
import { buildScenario } from './build.js';
import { scenarioSchema } from './format.js';
import type { Scenario } from './scenario.js';

const BUNDLED_FOLDER = 'carla-scenarios';
const EXTENSION = '.yaml';
const STORED_RESULT_VERSION = 1;

/** The part of result.json that a run is repeated from. */
const storedRunSchema = z.object({
  scenario: z.unknown(),
  settings: z.unknown(),
  duration: scenarioSchema.shape.duration.optional(),
  driver: z.string().optional(),
  seed: z.int().optional(),
});

export interface LoadedScenario extends Scenario {
  /** From a result.json: the options of the run that wrote it. */
  readonly recorded?: { readonly driver?: string; readonly seed?: number };
}

/** Reads a scenario file, the result.json of an earlier run, or a bundled scenario by its name. */
export function loadScenario(pathOrBundledName: string): LoadedScenario {
  const document = readDocument(findFile(pathOrBundledName));
  const isResult = peek(document, 'scenario') !== undefined && peek(document, 'settings') !== undefined;
  return isResult ? storedScenario(document) : buildScenario(document);
}

export function bundledScenarioNames(): string[] {
  return readdirSync(packageFile(BUNDLED_FOLDER))
    .filter((file) => file.endsWith(EXTENSION))
    .map((file) => file.slice(0, -EXTENSION.length))
    .sort();
}

/** A file wins over a bundled scenario of its name. A folder does not: it is likely that scenario's output. */
function findFile(given: string): string {
  const exists = existsSync(given);
  if (/[\\/.]/.test(given) || (exists && !statSync(given).isDirectory())) return given;
  const names = bundledScenarioNames();
  const name = matchWord(given, names);
  if (name !== undefined) return packageFile(`${BUNDLED_FOLDER}/${name}${EXTENSION}`);
  if (exists) return given;
  throw new InputError(`there is no such file or bundled scenario; ${suggest(given, names)}`, {
    file: given,
  });
}

function storedScenario(result: Located): LoadedScenario {
  checkVersion(result, STORED_RESULT_VERSION);
  const stored = checkInput(storedRunSchema, result);
  const scenario = buildScenario(locatedAt(result, ['scenario'], stored.scenario));
  return {
    ...scenario,
    duration: stored.duration ?? scenario.duration,
    config: [...scenario.config, locatedAt(result, ['settings'], stored.settings)],
    recorded: { driver: stored.driver, seed: stored.seed },
  };
}
