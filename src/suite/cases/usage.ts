import type jsep from 'jsep';
import * as z from 'zod';
import { isQuoted, treeOf, type Value } from '../../input/expression.js';
import { isMapping, type KeyPath } from '../../input/located.js';
import { dimensionOf } from '../../input/quantity.js';
import { schemaAt, unwrap } from '../../input/tidy.js';
import { type Dimension, unitNamed } from '../../input/units.js';
import { fold } from '../../input/words.js';
import { scenarioSchema } from '../../scenario/format.js';
import { settingsSchema } from '../../settings/schema.js';
import { PROSE } from './template.js';

/** What a place in a template expects. It, and not the look of a value, decides how that value is read. */
export interface Slot {
  /** A `word` is only compared with text or handed on; `either` is compared with another parameter. */
  readonly as: 'text' | 'number' | 'flag' | 'word' | 'either' | 'label';
  /** Of a number that is taken in SI. A `ratio` is any plain number. */
  readonly dimension?: Dimension;
  /** The constants that it is multiplied by, the outermost first: 1 / 3.6 shows that it is taken in km/h. */
  readonly factors?: readonly number[];
  /** Whether it also reads text such as "72 km/h". */
  readonly takesUnits?: boolean;
  /** Whether it may be in any unit, as a parameter of an .xosc may. */
  readonly ownUnit?: boolean;
  /** Whether no case can be built without it. */
  readonly required?: boolean;
}

export interface Use extends Slot {
  readonly name: string;
}

export type UsesOf = (name: string) => readonly Use[];
export type Role = 'text' | 'number' | 'flag' | 'label';

const NUMBER: Slot = { as: 'number' };
const FLAG: Slot = { as: 'flag' };
const SAME_UNIT = ['abs', 'min', 'max', 'floor', 'ceil', 'round'];
const OF_AN_ANGLE = ['sin', 'cos', 'tan'];

function constantOf(node: jsep.Expression): number | undefined {
  const tree = node as jsep.CoreExpression;
  if (tree.type === 'Literal') return typeof tree.value === 'number' ? tree.value : undefined;
  if (tree.type === 'Identifier') return tree.name === 'pi' ? Math.PI : undefined;
  if (tree.type !== 'BinaryExpression' || !['*', '/'].includes(tree.operator)) return undefined;
  const [left, right] = [constantOf(tree.left), constantOf(tree.right)];
  if (left === undefined || right === undefined) return undefined;
  return tree.operator === '*' ? left * right : left / right;
}

function comparedWith(other: jsep.Expression): Slot {
  if (isQuoted(other) || other.value === null) return { as: 'word' };
  if (typeof other.value === 'boolean') return FLAG;
  return other.type === 'Identifier' ? { as: 'either' } : NUMBER;
}

function usesInTree(node: jsep.Expression, slot: Slot): Use[] {
  const tree = node as jsep.CoreExpression;
  const { dimension, factors = [], required } = slot;
  const term: Slot = { as: 'number', dimension, factors, required };
  const times = (factor?: number): Slot => ({
    as: 'number',
    factors: factor ? [...factors, factor] : factors,
    required,
  });
  switch (tree.type) {
    case 'Identifier':
      return tree.name.startsWith('$') ? [{ ...slot, name: tree.name.slice(1) }] : [];
    case 'UnaryExpression':
      return usesInTree(tree.argument, ['-', '+'].includes(tree.operator) ? term : FLAG);
    case 'ConditionalExpression':
      return [
        ...usesInTree(tree.test, FLAG),
        ...[tree.consequent, tree.alternate].flatMap((branch) =>
          usesInTree(branch, { ...slot, required: false }),
        ),
      ];
    case 'CallExpression': {
      const name = String(tree.callee.name);
      const other: Slot = OF_AN_ANGLE.includes(name) ? { as: 'number', dimension: 'angle' } : NUMBER;
      return tree.arguments.flatMap((argument) =>
        usesInTree(argument, SAME_UNIT.includes(name) ? term : other),
      );
    }
    case 'BinaryExpression': {
      const { operator, left, right } = tree;
      const both = (first: Slot, second = first): Use[] => [
        ...usesInTree(left, first),
        ...usesInTree(right, second),
      ];
      if (operator === '+' || operator === '-') return both(term);
      if (operator === '*') return both(times(constantOf(right)), times(constantOf(left)));
      if (operator === '/') return both(times(1 / (constantOf(right) ?? Number.NaN)), NUMBER);
      if (operator === '==' || operator === '!=') return both(comparedWith(right), comparedWith(left));
      return both(['and', 'or', '&&', '||'].includes(operator) ? FLAG : NUMBER);
    }
    default:
      return [];
  }
}

/** The uses of parameters in one value of a template, which stands in `slot`. */
export function usesIn(text: string, slot: Slot): Use[] {
  const tree = treeOf(text);
  return tree ? usesInTree(tree, slot) : [];
}

/** Settings take no units, but their descriptions name them: "Length of a plan, s". */
function describedDimension(schema: z.core.$ZodType): Dimension {
  const description = [schema, unwrap(schema)]
    .map((part) => z.globalRegistry.get(part)?.description)
    .join('; ');
  const units = Array.from(description.matchAll(/(?:^|[,;] )([^\s,;.]+)(?=[,;.]|$)/g), ([, name]) =>
    unitNamed(name),
  );
  return units.find((unit) => unit?.size === 1)?.dimension ?? 'ratio';
}

function slotAt(path: KeyPath): Slot {
  if (path.at(-1) === 'if') return FLAG;
  const isSetting = fold(String(path[0])) === 'config';
  const wrapped = isSetting ? schemaAt(settingsSchema, path.slice(1)) : schemaAt(scenarioSchema, path);
  const schema = wrapped && unwrap(wrapped);
  if (schema instanceof z.ZodString) return { as: 'text' };
  if (schema instanceof z.ZodBoolean) return FLAG;
  if (!wrapped || !(schema instanceof z.ZodNumber)) return { as: 'either' };
  const dimension = dimensionOf(schema);
  return {
    as: 'number',
    dimension: dimension ?? describedDimension(wrapped),
    takesUnits: dimension !== undefined,
  };
}

/** The uses of parameters in a native scenario. */
export function usesInScenario(value: unknown, path: KeyPath = [], required = true): Use[] {
  if (typeof value === 'string') {
    if (!value.includes('$')) return [];
    const slot = slotAt(path);
    return usesIn(value, { ...slot, required: required && slot.as === 'number' });
  }
  if (Array.isArray(value))
    return value.flatMap((item, index) =>
      usesInScenario(item, [...path, index], required && item?.if === undefined),
    );
  if (!isMapping(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    PROSE.includes(key) ? [] : usesInScenario(inner, [...path, key], required),
  );
}

/** Text comes first, because a number can be read from it later, and a spelling cannot be got back. */
export function roleOf(uses: readonly Use[]): Role {
  const has = (as: Slot['as']): boolean => uses.some((use) => use.as === as);
  if (has('text')) return 'text';
  if (has('number') || (has('either') && !has('label'))) return 'number';
  return has('flag') ? 'flag' : 'label';
}

/**
 * Reads the values of a parameter that is not a number. They are all text if any of them, like `1.10` or
 * `007`, would print otherwise as a number. Failing that `7` is a number, as earlier summaries have it.
 */
export function asTyped(texts: readonly (string | null)[], role: Role): (text: string) => Value {
  const prints = (text: string): boolean => String(Number(text)) === text && Number.isFinite(Number(text));
  const allText = texts.some(
    (text) => text && /^[+−-]?[.,]?\d[\d.,]*(e[+-]?\d+)?$/i.test(text) && !prints(text),
  );
  return (text) => {
    if (role !== 'text' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
    return !allText && prints(text) ? Number(text) : text;
  };
}
