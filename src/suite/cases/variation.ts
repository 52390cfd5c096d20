import type { Parameters } from '../../evaluation/summary.js';
import { InputError, show } from '../../input/errors.js';
import type { Value } from '../../input/expression.js';
import { type Files, pathFrom } from '../../input/files.js';
import { errorAt, isMapping, type KeyPath, type Located, textAt, valueAt } from '../../input/located.js';
import { suggest } from '../../input/words.js';
import { Random } from '../../math/random.js';
import {
  type Axis,
  type CaseList,
  combination,
  combinations,
  listAxis,
  rangeOf,
  seedFor,
  type Variety,
} from './case.js';
import type { SuiteSpec } from './suite-format.js';
import { readTable } from './table.js';
import { holds, mentionsIn } from './template.js';
import { asTyped, roleOf, type Use, type UsesOf, usesIn } from './usage.js';

export interface Template {
  readonly name: string;
  readonly file: string;
  /** The parameters that it takes. */
  readonly accepted: readonly string[];
  /** Those that it names at all, if only inside other text. */
  readonly mentioned?: readonly string[];
  readonly uses: readonly Use[];
  /** Whether these values meet its own constraints. */
  readonly allows?: (parameters: Parameters) => boolean;
}

/** The schema has read whatever it could as a number or a truth value, which is wrong for a label. */
function respelled<Range>(
  given: Readonly<Record<string, Value[] | Range>>,
  path: KeyPath,
  input: Located,
  usesOf: UsesOf,
): [string, Value[] | Range][] {
  return Object.entries(given).map(([name, values]) => {
    const role = roleOf(usesOf(name));
    if (!Array.isArray(values) || role === 'number' || role === 'flag') return [name, values];
    const texts = values.map((_, index) => textAt(input, [...path, name, index])?.trim() ?? null);
    const read = asTyped(texts, role);
    return [name, texts.map((text) => (text === null ? null : read(text)))];
  });
}

function gridAxes({ grid }: SuiteSpec, input: Located, usesOf: UsesOf): Axis[] {
  return respelled(grid, ['grid'], input, usesOf).map(([name, given]) => {
    if (Array.isArray(given)) return listAxis(name, given);
    const { from, to, step } = given;
    if (to < from) throw errorAt(input, ['grid', name], 'ends below its start; swap "from" and "to"');
    const { size, at } = rangeOf(from, to, step);
    return {
      size,
      range: { name, min: from, max: at(size - 1), step },
      at: (index) => listAxis(name, [at(index)]).at(0),
    };
  });
}

/** To six figures, unless that leaves the range or is coarse for it, as it is for a map's coordinates. */
function shortened(value: number, { min, max }: { min: number; max: number }): number {
  const short = Number(value.toPrecision(6));
  return short >= min && short <= max && Math.abs(short - value) <= (max - min) / 100 ? short : value;
}

function sampleAxes({ samples, reseeded }: SuiteSpec, input: Located, usesOf: UsesOf): Axis[] {
  if (!samples) return [];
  const draws = respelled(samples.of, ['samples', 'of'], input, usesOf);
  for (const [name, given] of draws) {
    if (!Array.isArray(given) && given.max < given.min) {
      throw errorAt(input, ['samples', 'of', name], 'has its max below its min; swap them');
    }
  }
  // A baseline matches cases by name, and must not take these for the file's own.
  const prefix = reseeded ? `seed-${samples.seed}-` : '';
  const at: Axis['at'] = (index) => {
    const random = new Random(seedFor(samples.seed, String(index)));
    const values = draws.map(([name, given]) => [
      name,
      Array.isArray(given)
        ? given[Math.floor(random.uniform(0, given.length))]
        : shortened(random.uniform(given.min, given.max), given),
    ]);
    return { name: `${prefix}sample-${index + 1}`, values: Object.fromEntries(values) };
  };
  return [{ size: samples.count, at }];
}

function sampleFactors({ samples }: SuiteSpec, input: Located, usesOf: UsesOf): Variety['factors'] {
  return respelled(samples?.of ?? {}, ['samples', 'of'], input, usesOf).map(([name, given]) =>
    Array.isArray(given) ? listAxis(name, given) : { name, ...given },
  );
}

/** The schema leaves this key out of a mapping without a word. */
function refuseDroppedName(input: Located): void {
  for (const path of [['grid'], ['samples', 'of']]) {
    const given = valueAt(input.values, path);
    if (isMapping(given) && Object.hasOwn(given, '__proto__'))
      throw errorAt(input, [...path, '__proto__'], 'cannot be a parameter; rename it');
  }
}

function usesByName({ where, labels }: SuiteSpec, template: Template): UsesOf {
  const byName = new Map<string, Use[]>();
  const noted = labels.map((name): Use => ({ name, as: 'label' }));
  for (const use of [...template.uses, ...usesIn(where ?? '', { as: 'flag' }), ...noted]) {
    const uses = byName.get(use.name) ?? [];
    // A row that `where` rules out is never built, so it may lack anything.
    uses.push(where === undefined ? use : { ...use, required: false });
    byName.set(use.name, uses);
  }
  return (name) => byName.get(name) ?? [];
}

/**
 * The cases of a suite file with a template: every row of its table, with every point of its grid, with
 * every sample.
 */
export function variationsOf(
  spec: SuiteSpec,
  input: Located,
  template: Template,
  files: Files,
  mostCases: number,
): CaseList {
  refuseDroppedName(input);
  const { accepted, mentioned = [] } = template;
  const labels = [...mentionsIn(spec.where), ...spec.labels, ...spec.split];
  const known = [...new Set([...accepted, ...labels])];
  const columns = [...new Set([...known, ...mentioned])];
  const tableFile = spec.table && pathFrom(input.placeOf([]).file, spec.table);
  const usesOf = usesByName(spec, template);
  const table = tableFile ? readTable(tableFile, files, { ...spec, expected: columns, usesOf }) : undefined;
  const given = [
    ...(table?.columns ?? []).map((name) => ({ name, place: { file: tableFile ?? '', line: table?.line } })),
    ...Object.keys(spec.grid).map((name) => ({ name, place: input.placeOf(['grid', name]) })),
    ...Object.keys(spec.samples?.of ?? {}).map((name) => ({
      name,
      place: input.placeOf(['samples', 'of', name]),
    })),
  ];
  const seen = new Set<string>();
  for (const { name, place } of given) {
    if (seen.has(name)) throw new InputError(`the parameter ${show(name)} is given twice; keep one`, place);
    seen.add(name);
    if (known.includes(name)) continue;
    const cure = mentioned.includes(name)
      ? `$${name} is not replaced inside other text, so make it a whole value`
      : `list it under "labels" if it is only a note, or else: ${suggest(name, known)}`;
    throw new InputError(`the scenario does not use the parameter ${show(name)}; ${cure}`, place);
  }
  for (const [index, name] of spec.split.entries()) {
    if (seen.has(name)) continue;
    const problem = `is ${show(name)}, which the suite does not give; ${suggest(name, [...seen])}`;
    throw errorAt(input, ['split', index], problem);
  }

  const listed: Axis[] = [...(table ? [table] : []), ...gridAxes(spec, input, usesOf)];
  const axes = [...listed, ...sampleAxes(spec, input, usesOf)];
  const size = combinations(axes);
  if (size > mostCases) {
    throw new InputError(
      `this suite has ${size} cases, over the limit of ${mostCases}; sample it`,
      input.placeOf(['grid']),
    );
  }
  // A table's row was written on purpose, so a broken constraint there is an error and no reason to skip it.
  const allows = axes.some((axis) => axis !== table) ? template.allows : undefined;
  const caseOf: Variety['caseOf'] = (parameters) => {
    if (spec.where !== undefined && !holds(spec.where, input, ['where'], parameters)) return undefined;
    return allows && !allows(parameters) ? undefined : { file: template.file, parameters };
  };
  const factors = [...listed.map((axis) => axis.range ?? axis), ...sampleFactors(spec, input, usesOf)];
  return {
    size,
    variety: { factors, caseOf },
    at(index) {
      const { name, values, origin } = combination(axes, index);
      const entry = caseOf(values);
      const full = table ? name : [template.name, name].filter(Boolean).join(',');
      return entry && { name: full, ...entry, origin };
    },
  };
}
