import { peek } from '../input/check.js';
import { MAX_DOCUMENT_BYTES, parseDocument } from '../input/document.js';
import { InputError } from '../input/errors.js';
import type { Files } from '../input/files.js';
import { type Located, locatedAt } from '../input/located.js';
import { draftScenario } from '../scenario/build.js';
import { type Draft, filesOf, type ReadOptions } from '../scenario/draft.js';
import { draftOfFile } from '../scenario/load.js';
import type { Case } from './case.js';
import { fillTemplate } from './template.js';

let last: { file: string; text: string; template: Located } | undefined;

/** A template file, or the template inside a suite file. Many cases in a row share it, so it is kept. */
export function readTemplate(file: string, files: Files): Located {
  const text = files.read(file, MAX_DOCUMENT_BYTES);
  if (last?.file !== file || last.text !== text) {
    const document = parseDocument(text, file);
    const inner = peek(document, 'scenario');
    last = {
      file,
      text,
      template: inner === undefined ? document : locatedAt(document, ['scenario'], inner),
    };
  }
  return last.template;
}

/** Adds to an input error which of a template's many cases met it. */
function inCase<T>({ name, origin, parameters }: Case, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || !parameters) throw error;
    throw new InputError(`in the case ${JSON.stringify(name)}: ${error.message}`, origin);
  }
}

/** A case's scenario, under the case's name. */
export function draftOfCase(entry: Case, options: ReadOptions): Draft {
  const { name, file, parameters } = entry;
  const draft = inCase(entry, () =>
    parameters
      ? draftScenario(fillTemplate(readTemplate(file, filesOf(options)), parameters), options)
      : draftOfFile(file, options),
  );
  return { ...draft, name, build: (survey) => ({ ...inCase(entry, () => draft.build(survey)), name }) };
}
