import type { InputError } from '../../input/errors.js';
import { suggest } from '../../input/words.js';
import type { XmlElement } from '../../input/xml.js';
import { LIMITS } from '../format.js';

export function flag(element: XmlElement, attribute: string, fallback?: boolean): boolean {
  const word = element.word(
    attribute,
    ['true', 'false', '1', '0'],
    fallback?.toString() as 'true' | undefined,
  );
  return word === 'true' || word === '1';
}

/** A number that cannot be negative. */
export function magnitude(element: XmlElement, attribute: string, fallback?: number): number {
  const value = element.number(attribute, fallback);
  if (value < 0) throw element.error(`${attribute} is ${value}; it cannot be negative`);
  return value;
}

/** A speed so high that it can hardly be in m/s is refused. */
export function speedValue(element: XmlElement, attribute: string): number {
  const speed = element.number(attribute);
  if (Math.abs(speed) <= LIMITS.speed) return speed;
  throw element.error(`${attribute} is ${speed}; it is in m/s, and at most ${LIMITS.speed}`);
}

/** An upper bound, which is infinite unless it is given. */
export function bound(element: XmlElement | undefined, attribute: string): number {
  const text = element?.string(attribute, 'INF');
  return element && text !== 'INF' ? magnitude(element, attribute) : Number.POSITIVE_INFINITY;
}

export function unsupported(element: XmlElement, cure: string): InputError {
  return element.error(`is not supported; ${cure}`);
}

/** Elements that only sort actions into kinds. */
export const ACTION_GROUPS = ['LongitudinalAction', 'LateralAction', 'RoutingAction'];
const WRAPPERS = ['Action', 'PrivateAction', 'GlobalAction', ...ACTION_GROUPS];

/** Whether an `<Action>`, or the wrapper of one, holds nothing to carry out. */
export function isEmptyAction({ name, children }: XmlElement): boolean {
  return WRAPPERS.includes(name) && children.every(isEmptyAction);
}

/** The child of an element that holds one of several alternatives. */
export function choiceIn(element: XmlElement): XmlElement {
  const [first, second] = element.children;
  if (!first) throw element.error('is empty; complete it or remove it');
  if (second) throw second.error(`follows <${first.name}>, but <${element.name}> holds only one; split them`);
  return first;
}

const NO_SIGNALS = 'traffic signals are not simulated, so remove it';

/** What the standard has and this reader lacks, with the cure. These are no slips, so no like name is offered. */
const LACKING: Readonly<Record<string, string>> = {
  ExternalObjectReference: 'describe the object as a <MiscObject>',
  GeoPosition: "give the point in the map's own coordinates",
  InfrastructureAction: NO_SIGNALS,
  RandomRouteAction: 'give the route its waypoints',
  TimeOfDayCondition: 'there is no time of day, so wait for a time since the start',
  TrafficAction: 'traffic swarms, sources and sinks are not simulated, so list each vehicle as an entity',
  TrafficSignalCondition: NO_SIGNALS,
  TrafficSignalControllerCondition: NO_SIGNALS,
  UserDefinedValueCondition: 'nothing outside the scenario sets values, so remove it',
};

/** What `table` has for an element's name. Any other element is refused. */
export function entryFor<Entry>(element: XmlElement, table: Readonly<Record<string, Entry>>): Entry {
  if (Object.hasOwn(table, element.name)) return table[element.name];
  if (Object.hasOwn(LACKING, element.name)) throw unsupported(element, LACKING[element.name]);
  throw unsupported(element, suggest(element.name, Object.keys(table)));
}

export function descendants(element: XmlElement, name: string, found: XmlElement[] = []): XmlElement[] {
  for (const child of element.children) {
    if (child.name === name) found.push(child);
    descendants(child, name, found);
  }
  return found;
}
