import type { Value } from '../summary/suite-data.js';

const collator = new Intl.Collator('en', { numeric: true });

/** Numbers come before words, and "case-2" before "case-10". */
export function compareValues(a: Value, b: Value): number {
  if (typeof a === 'number') return typeof b === 'number' ? a - b : -1;
  return typeof b === 'number' ? 1 : collator.compare(String(a), String(b));
}

/** Stable. Empty values go last in either direction. */
export function sortedBy<T>(items: readonly T[], read: (item: T) => Value, direction: 1 | -1): T[] {
  return items.toSorted((first, second) => {
    const [a, b] = [read(first), read(second)];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * compareValues(a, b);
  });
}
