import type { XmlElement } from '../../input/xml.js';
import type { Scenario } from '../scenario.js';
import { descendants } from './elements.js';
import type { Notes } from './notes.js';

/**
 * Drivers and the verdict know one friction for a whole run, so they are given the least that the script may set.
 * `initial` is the one that Init leaves.
 */
export function frictionOf(
  storyboard: XmlElement,
  initial: number,
  notes: Notes,
): Pick<Scenario, 'config' | 'leastFriction'> {
  const factorOf = (condition: XmlElement): number => condition.number('frictionScaleFactor');
  const own = descendants(storyboard.child('Init'), 'RoadCondition').slice(-1);
  const changes = storyboard
    .all('Story')
    .flatMap((story) => descendants(story, 'RoadCondition'))
    .filter((condition) => factorOf(condition) !== initial);
  // Each is a layer, so that each is checked as a setting. The last layer holds.
  const config = [...own, ...changes]
    .map((condition) => ({ friction: factorOf(condition), place: condition.place }))
    .concat(own.length === 0 && changes.length > 0 ? { friction: initial, place: storyboard.place } : [])
    .sort((a, b) => b.friction - a.friction)
    .map(({ friction, place }) => ({ values: { road: { friction } }, placeOf: () => place }));
  if (changes.length === 0) return { config };
  const leastFriction = config[config.length - 1].values.road.friction;
  notes.add(
    `The driver, the verdict and any simulator but the built-in one take the least friction, ${leastFriction}, for the whole run, despite`,
    changes[0],
  );
  return { config, leastFriction };
}
