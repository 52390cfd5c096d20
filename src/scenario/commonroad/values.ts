import type { Point } from '../../geometry/box.js';
import { show } from '../../input/errors.js';
import { suggest } from '../../input/words.js';
import type { XmlElement } from '../../input/xml.js';
import type { Interval } from '../../road/goal.js';

const FARTHEST = 1e8; // m; beyond any map projection

export function numberIn(element: XmlElement, low = -FARTHEST, high = FARTHEST): number {
  const value = element.toNumber(element.text);
  if (value < low || value > high) throw element.error(`is ${value}; it must be from ${low} to ${high}`);
  return value;
}

export function pointIn(element: XmlElement): Point {
  return { x: numberIn(element.child('x')), y: numberIn(element.child('y')) };
}

/** An exact value is an interval without width. */
function endsIn(element: XmlElement, low?: number, high?: number): Interval {
  const exact = element.find('exact');
  if (!exact && !element.find('intervalStart')) throw element.error('has no <exact> or interval; add one');
  const bound = (name: string): number => numberIn(exact ?? element.child(name), low, high);
  return { from: bound('intervalStart'), to: bound('intervalEnd') };
}

export function intervalIn(element: XmlElement, low?: number, high?: number): Interval {
  const { from, to } = endsIn(element, low, high);
  if (to < from) throw element.error(`runs from ${from} down to ${to}; swap the two`);
  return { from, to };
}

/** An interval of angles runs counter-clockwise, and may pass through ±π. */
export function anglesIn(element: XmlElement): Interval {
  const { from, to } = endsIn(element);
  return { from, to: to < from ? to + 2 * Math.PI : to };
}

export function middleOf({ from, to }: Interval): number {
  return (from + to) / 2;
}

export function wordIn<Word extends string>(element: XmlElement, words: readonly Word[]): Word {
  const word = words.find((known) => known === element.text);
  if (word === undefined) throw element.error(`is ${show(element.text)}; ${suggest(element.text, words)}`);
  return word;
}

export function byId(elements: readonly XmlElement[]): Map<string, XmlElement> {
  const found = new Map<string, XmlElement>();
  for (const element of elements) {
    const id = element.string('id');
    const earlier = found.get(id);
    if (earlier) throw element.error(`has the id ${show(id)}, as on line ${earlier.place.line}; change one`);
    found.set(id, element);
  }
  return found;
}
