import * as z from 'zod';
import { show } from './errors.js';
import { errorAt, type Located, valueAt } from './located.js';
import { tidyInput } from './tidy.js';
import { suggest } from './words.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  object: 'a mapping of "key: value" pairs',
  record: 'a mapping of "key: value" pairs',
  array: 'a list',
  string: 'text',
  number: 'a finite number',
  int: 'a whole number',
  boolean: 'true or false',
};

/**
 * The input as the schema's output, or an InputError with the file, line, key and cure. The message of a
 * refinement is printed after the key's name.
 */
export function checkInput<Schema extends z.ZodType>(schema: Schema, input: Located): z.output<Schema> {
  const values = tidyInput(schema, input);
  const parsed = schema.safeParse(values);
  if (parsed.success) return parsed.data;
  // Asking for the offending values slows every parse, so it is done only after a failure.
  const [first] = (schema.safeParse(values, { reportInput: true }).error ?? parsed.error).issues;
  const issue = likeliest(first);
  throw errorAt(input, issue.path, explain(issue));
}

/** The value of a top-level key under any spelling, for a look at a document before its schema is known. */
export function peek(input: Located, key: string): unknown {
  return valueAt(input.values, [key]);
}

/** Call it before `checkInput`: a newer file's keys would be taken for misspellings. */
export function checkVersion(input: Located, supported: number): void {
  const { version } = checkInput(VERSIONED, { ...input, values: { version: peek(input, 'version') } });
  if (version === undefined || version === supported) return;
  const cure = version > supported ? 'upgrade cilqr to read this file' : `write "version: ${supported}"`;
  throw errorAt(input, ['version'], `is ${version}, but only version ${supported} is known; ${cure}`);
}

const VERSIONED = z.object({ version: z.number().optional() });

/** Of a union's failures, that of the option which the value came furthest in. */
function likeliest(issue: Issue): Issue {
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return issue;
  const progress = ({ path, code }: Issue): number => path.length + (code === 'invalid_type' ? 0 : 0.5);
  const best = issue.errors.map(([first]) => first).reduce((a, b) => (progress(b) > progress(a) ? b : a));
  return likeliest({ ...best, path: [...issue.path, ...best.path] } as Issue);
}

function explain(issue: Issue): string {
  const found = issue.input === undefined ? 'is missing' : `is ${show(issue.input)}`;
  switch (issue.code) {
    case 'invalid_type':
      return `${found}; it must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `${found}; ${suggest(String(issue.input ?? ''), issue.values.map(String))}`;
    case 'too_small':
      return outOfRange(issue, `${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`);
    case 'too_big':
      return outOfRange(issue, `${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}`);
    case 'custom':
      return issue.message;
    default:
      return `${found}; ${issue.message}`;
  }
}

function outOfRange({ input }: Issue, bound: string): string {
  if (Array.isArray(input)) return `has ${input.length} entries; it must have ${bound}`;
  if (typeof input === 'string') return `has ${input.length} characters; it must have ${bound}`;
  return `is ${show(input)}; it must be ${bound}`;
}
