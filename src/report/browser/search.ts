import type { Column, Row, Value } from '../summary/suite-data.js';

export type RowTest = (row: Row) => boolean;

const CONDITION = /^(.+?)(<=|>=|<|>|=)(.*)$/;
const WITH_UNIT = /^-?\d+(\.\d+)?\s+\p{L}/u;

function holds(written: Value, operator: string, wanted: string): boolean {
  // A space ends a term, so "60 km/h" can be asked for only by its number.
  const value = typeof written === 'string' && WITH_UNIT.test(written) ? Number.parseFloat(written) : written;
  if (typeof value !== 'number') return operator === '=' && String(value ?? '').toLowerCase() === wanted;
  const bound = Number.parseFloat(wanted);
  if (value === bound) return operator.endsWith('=');
  return operator.startsWith('<') ? value < bound : operator.startsWith('>') && value > bound;
}

function testOf(term: string, columns: readonly Column[]): RowTest {
  const [, key, operator, wanted] = CONDITION.exec(term) ?? [];
  const column = columns.findLastIndex((candidate) => candidate.key.toLowerCase() === key);
  if (column >= 0) return ({ values }) => holds(values[column], operator, wanted);
  const mentions = (text: Value) => typeof text === 'string' && text.toLowerCase().includes(term);
  return ({ name, reasons, values }) => mentions(name) || reasons.some(mentions) || values.some(mentions);
}

/** Every term must hold. One is a condition on a column, such as `speed>=20`, or else text to look for. */
export function searchTest(query: string, columns: readonly Column[]): RowTest {
  const tests = (query.toLowerCase().match(/\S+/g) ?? []).map((term) => testOf(term, columns));
  return (row) => tests.every((test) => test(row));
}
