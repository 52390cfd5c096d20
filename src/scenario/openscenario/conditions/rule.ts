import type { XmlElement } from '../../../input/xml.js';
import { NEGLIGIBLE } from '../motion/transition.js';

/** Each is given the measured value less the written one. NaN, for what cannot be measured, fails them all. */
const RULES = {
  greaterThan: (excess: number) => excess > NEGLIGIBLE,
  greaterOrEqual: (excess: number) => excess >= -NEGLIGIBLE,
  lessThan: (excess: number) => excess < -NEGLIGIBLE,
  lessOrEqual: (excess: number) => excess <= NEGLIGIBLE,
  equalTo: (excess: number) => Math.abs(excess) <= NEGLIGIBLE,
  notEqualTo: (excess: number) => Math.abs(excess) > NEGLIGIBLE,
};

export type Rule = keyof typeof RULES;

export function readRule(element: XmlElement): Rule {
  return element.word('rule', Object.keys(RULES) as Rule[]);
}

/** Compares a number with an element's `value` by its `rule`. */
export function readComparison(element: XmlElement): (measured: number) => boolean {
  const [rule, value] = [RULES[readRule(element)], element.number('value')];
  return (measured) => rule(measured - value);
}
