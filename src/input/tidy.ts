import type * as z from 'zod';
import { InputError, show } from './errors.js';
import { errorAt, formatPath, isMapping, type KeyPath, type Located } from './located.js';
import { dimensionOf } from './quantity.js';
import { readNumber } from './units.js';
import { BOOLEANS, fold, matchWord, suggest } from './words.js';

type Schema = z.core.$ZodType;

/**
 * Respells what a person typed in the form that the schema expects: the case of keys and words, quoted numbers,
 * decimal commas, units. It refuses unknown keys and unreadable numbers, and leaves the rest to the schema.
 */
export function tidyInput(schema: Schema, input: Located): unknown {
  return tidy(schema, input.values, [], input);
}

function definitionOf(schema: Schema): z.core.$ZodTypes['_zod']['def'] {
  return (schema as z.core.$ZodTypes)._zod.def;
}

/** The schema that meets the user's value, under defaults, pipes and the like. */
export function unwrap(schema: Schema): Schema {
  const definition = definitionOf(schema);
  if ('innerType' in definition) return unwrap(definition.innerType);
  if (definition.type === 'pipe') return unwrap(definition.in);
  return definition.type === 'lazy' ? unwrap(definition.getter()) : schema;
}

/** The schema of the value at `path`, with its default and description. Undefined where there is no one such. */
export function schemaAt(schema: Schema, [step, ...rest]: KeyPath): Schema | undefined {
  if (step === undefined) return schema;
  const definition = definitionOf(unwrap(schema));
  if (definition.type === 'array') return schemaAt(definition.element, rest);
  if (definition.type === 'record') return schemaAt(definition.valueType, rest);
  if (definition.type === 'union')
    return definition.options.map((option) => schemaAt(option, [step, ...rest])).find(Boolean);
  if (definition.type !== 'object') return undefined;
  const key = matchWord(String(step), Object.keys(definition.shape));
  return key === undefined ? undefined : schemaAt(definition.shape[key], rest);
}

function tidy(wrapped: Schema, value: unknown, path: KeyPath, input: Located): unknown {
  const schema = unwrap(wrapped);
  const definition = definitionOf(schema);
  // A key with nothing after it, such as a section whose lines are all commented out, is null in YAML.
  const blank = value === null && definitionOf(wrapped).type !== 'nullable';
  switch (definition.type) {
    case 'object':
      return blank || isMapping(value) ? tidyObject(definition, value ?? {}, path, input) : value;
    case 'array':
      if (!Array.isArray(value)) return blank ? [] : value;
      return value.map((item, index) => tidy(definition.element, item, [...path, index], input));
    case 'record':
      if (!isMapping(value)) return blank ? {} : value;
      return Object.fromEntries(
        Object.entries(value).map(([key, item]) => [
          key,
          tidy(definition.valueType, item, [...path, key], input),
        ]),
      );
    case 'union':
      return tidyUnion(definition.options, value, path, input);
    case 'number': {
      if (typeof value !== 'string') return value;
      const number = readNumber(value, dimensionOf(schema));
      if (typeof number !== 'number') throw errorAt(input, path, number.problem);
      return number;
    }
    case 'enum':
    case 'literal':
      return matchChoice(value, [...(schema._zod.values ?? [])]);
    case 'boolean':
      return typeof value === 'string' ? (BOOLEANS.get(fold(value)) ?? value) : value;
    case 'string':
      if (blank) return '';
      if (typeof value === 'string') return value.trim();
      return typeof value === 'number' ? spell(value, input.spellingOf?.(path)) : value;
    default:
      return value;
  }
}

/** The spelling is that of another value where a template has `$name`, or a caller has put in its own. */
function spell(value: number, spelling: string | undefined): unknown {
  if (Number(spelling) === value) return spelling;
  return Number.isFinite(value) ? String(value) : value;
}

function matchChoice(value: unknown, choices: readonly unknown[]): unknown {
  if (typeof value !== 'string') return value;
  const spellings = choices.map(String);
  const match = matchWord(value, spellings);
  return match === undefined ? value : choices[spellings.indexOf(match)];
}

function tidyObject(definition: z.core.$ZodObjectDef, value: object, path: KeyPath, input: Located): object {
  const { shape, catchall } = definition;
  const known = Object.keys(shape);
  const strict = catchall !== undefined && definitionOf(catchall).type === 'never';
  const entries = new Map<string, unknown>();
  for (const [written, item] of Object.entries(value)) {
    if (item === undefined) continue;
    const key = matchWord(written, known);
    if (key === undefined) {
      if (strict) throw unknownKey(written, known, path, input);
      entries.set(written, catchall ? tidy(catchall, item, [...path, written], input) : item);
    } else if (entries.has(key)) {
      throw errorAt(input, [...path, written], 'is given twice, in different spellings; keep one');
    } else {
      entries.set(key, tidy(shape[key], item, [...path, written], input));
    }
  }
  return Object.fromEntries(entries);
}

function unknownKey(key: string, known: readonly string[], path: KeyPath, input: Located): InputError {
  const where = path.length > 0 ? ` in ${formatPath(path)}` : '';
  const cure = /\w:\S/.test(key) ? 'put a space after the colon' : suggest(key, known);
  return new InputError(`unknown key ${show(key)}${where}; ${cure}`, input.placeOf([...path, key]));
}

/** The first option that accepts the value. With none, the complaint of the first that has one. */
function tidyUnion(options: readonly Schema[], value: unknown, path: KeyPath, input: Located): unknown {
  let complaint: InputError | undefined;
  let readable: unknown;
  for (const option of options) {
    try {
      const tidied = tidy(option, value, path, input);
      if ((option as z.ZodType).safeParse(tidied).success) return tidied;
      if (tidied !== value) readable ??= tidied;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      complaint ??= error;
    }
  }
  if (complaint && readable === undefined) throw complaint;
  return readable ?? value;
}
