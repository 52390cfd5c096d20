import type { XmlElement } from '../../../input/xml.js';
import { clamp } from '../../../math/scalar.js';
import { readSpeedTarget } from '../actions/speed.js';
import type { Timetable } from '../curves/curve.js';
import type { World } from '../motion/world.js';
import type { Reading } from '../reading.js';
import type { Storyboard } from '../storyboard/tree.js';

/** For an ego that the scenario gives no speed at all, m/s. */
const DEFAULT_SPEED = 50 / 3.6;

/** The speed that is not exceeded over 85% of the distance. Unlike the mean or the peak, neither waits nor noise move it. */
function operatingSpeed({ times, distances }: Timetable): number {
  const legs = times
    .slice(1)
    .map((time, i) => ({ length: distances[i + 1] - distances[i], time: time - times[i] }))
    .sort((a, b) => a.length / a.time - b.length / b.time);
  let left = 0.85 * (distances[legs.length] - distances[0]);
  for (const { length, time } of legs) {
    left -= length;
    if (left <= 0) return length / time;
  }
  return 0;
}

/** That of a recorded track, or the one that Init asks for; failing that, the first that a story does. */
export function wantedSpeed(
  initial: readonly XmlElement[],
  track: Timetable | undefined,
  storyboard: Storyboard,
  world: World,
  reading: Reading,
): number {
  const { entities, notes } = reading;
  const { maxSpeed } = entities.ego.limits;
  if (track) return Math.min(operatingSpeed(track), maxSpeed);
  const speedOf = (action: XmlElement): number => readSpeedTarget(action, reading).speedIn(world);
  const own = initial.findLast(({ name }) => name === 'SpeedAction');
  const speed = Math.min(own ? speedOf(own) : world.ego.speed, maxSpeed);
  if (own && speed < 0)
    throw own.error('has the ego reverse, which no driver does; give it a speed of 0 or more');
  if (speed > 0) return speed;
  const later = storyboard.nodes.find(
    ({ action }) => action?.involvesEgo && action.element.name === 'SpeedAction',
  )?.action?.element;
  if (own && !later) return 0;
  const wanted = clamp(later ? speedOf(later) : DEFAULT_SPEED, 0, maxSpeed);
  notes.add(
    `<Init> gives the ego no speed, so it starts at rest and wants ${wanted.toFixed(1)} m/s`,
    later ?? entities.ego.element,
  );
  return wanted;
}
