import { existsSync, readdirSync, statSync } from 'node:fs';
import { z } from 'zod';
import { checkInput, checkVersion, peek } from '../input/check.js';
import { readDocument } from '../input/document.js';
import { InputError } from '../input/errors.js';
import { type Located, locatedAt } from '../input/located.js';
import { packageFile } from '../input/package-files.js';
import { matchWord, suggest } from '../input/words.js';
import { profileSchema } from '../vehicle/profile-schema.js';
import { draftScenario } from './build.js';
import type { Draft, ReadOptions } from './draft.js';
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
  profile: profileSchema.optional(),
});

/** Reads a scenario file, the result.json of an earlier run, or a bundled scenario by its name. */
export function loadDraft(pathOrBundledName: string, options: ReadOptions = {}): Draft {
  const document = readDocument(findFile(pathOrBundledName));
  const isResult = peek(document, 'scenario') !== undefined && peek(document, 'settings') !== undefined;
  return isResult ? storedDraft(document, options) : draftScenario(document, options);
}

export function loadScenario(pathOrBundledName: string, options?: ReadOptions): Scenario {
  return loadDraft(pathOrBundledName, options).build();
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

function storedDraft(result: Located, options: ReadOptions): Draft {
  checkVersion(result, STORED_RESULT_VERSION);
  const { scenario, settings, duration, ...recorded } = checkInput(storedRunSchema, result);
  const source = locatedAt(result, ['scenario'], scenario);
  const draft = draftScenario(source, { ...options, duration: options.duration ?? duration });
  return {
    ...draft,
    recorded,
    build(survey) {
      const built = draft.build(survey);
      return { ...built, config: [...built.config, locatedAt(result, ['settings'], settings)] };
    },
  };
}
