import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { checkInput, checkVersion, peek } from '../input/check.js';
import { parseDocument } from '../input/document.js';
import { InputError } from '../input/errors.js';
import { type Located, locatedAt } from '../input/located.js';
import { packageFile } from '../input/package-files.js';
import { matchWord, suggest } from '../input/words.js';
import { profileSchema } from '../vehicle/profile-schema.js';
import { type Draft, filesOf } from './draft.js';
import { isXml, readScenarioText } from './file-kind.js';
import { draftOfReference, draftOfXml, type LoadOptions, refuseParameters } from './foreign.js';
import { scenarioSchema } from './format.js';
import { draftScenario } from './native/build.js';
import type { Scenario } from './scenario.js';

const BUNDLED_FOLDER = 'carla-scenarios';
const EXTENSION = '.yaml';
const STORED_RESULT_VERSION = 1;

/** The part of result.json that a run is repeated from. */
const storedRunSchema = z.object({
  name: z.string().optional(),
  scenario: z.unknown(),
  settings: z.unknown(),
  duration: scenarioSchema.shape.duration.optional(),
  driver: z.string().optional(),
  seed: z.int().optional(),
  profile: profileSchema.optional(),
});

/** A native scenario, or what a result holds under `scenario`. */
export function draftOfSource(source: Located, options: LoadOptions): Draft {
  if (['format', 'file'].every((key) => peek(source, key) !== undefined))
    return draftOfReference(source, options);
  const { file } = source.placeOf([]);
  refuseParameters(file, options);
  if (options.ego !== undefined) {
    throw new InputError('a native scenario has one ego, so none can be chosen; drop --ego', { file });
  }
  return draftScenario(source, options);
}

/** Reads a scenario file in any format, or the result.json of an earlier run. */
export function draftOfFile(file: string, options: LoadOptions): Draft {
  const text = readScenarioText(file, filesOf(options));
  if (isXml(text, file)) return draftOfXml(text, file, options);
  const document = parseDocument(text, file);
  const has = (key: string): boolean => peek(document, key) !== undefined;
  if (has('scenario') && has('settings')) return storedDraft(document, options);
  if (has('scenario') || has('scenarios'))
    throw new InputError('this is a suite; run it with `cilqr suite`', { file });
  return draftOfSource(document, options);
}

export function loadDraft(pathOrBundledName: string, options: LoadOptions = {}): Draft {
  return draftOfFile(findFile(pathOrBundledName), options);
}

export function loadScenario(pathOrBundledName: string, options?: LoadOptions): Scenario {
  return loadDraft(pathOrBundledName, options).build();
}

/** The paths of the bundled files in a subfolder, by name. */
export function bundledFiles(subfolder = ''): Map<string, string> {
  const folder = packageFile(`${BUNDLED_FOLDER}/${subfolder}`);
  const files = readdirSync(folder).filter((file) => file.endsWith(EXTENSION));
  return new Map(files.map((file) => [file.slice(0, -EXTENSION.length), join(folder, file)]));
}

export function bundledScenarioNames(): string[] {
  return [...bundledFiles().keys()].sort();
}

/** A file wins over a bundled scenario of its name. A folder does not: it is likely that scenario's output. */
function findFile(given: string): string {
  const exists = existsSync(given);
  if (/[\\/.]/.test(given) || (exists && !statSync(given).isDirectory())) return given;
  const names = bundledScenarioNames();
  const name = matchWord(given, names);
  if (name !== undefined) return bundledFiles().get(name) as string;
  if (exists) return given;
  throw new InputError(`there is no such file or bundled scenario; ${suggest(given, names)}`, {
    file: given,
  });
}

function storedDraft(result: Located, options: LoadOptions): Draft {
  checkVersion(result, STORED_RESULT_VERSION);
  const { name: stored, scenario, settings, duration, ...recorded } = checkInput(storedRunSchema, result);
  const source = locatedAt(result, ['scenario'], scenario);
  const draft = draftOfSource(source, { ...options, duration: options.duration ?? duration });
  const name = stored ?? draft.name;
  return {
    ...draft,
    name,
    recorded,
    build(survey) {
      const built = draft.build(survey);
      return { ...built, name, config: [...built.config, locatedAt(result, ['settings'], settings)] };
    },
  };
}
