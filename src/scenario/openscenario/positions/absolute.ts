import { show } from '../../../input/errors.js';
import { suggest } from '../../../input/words.js';
import type { XmlElement } from '../../../input/xml.js';
import type { NetworkRoad } from '../../../road/opendrive/network.js';
import type { Spot } from '../motion/entity.js';
import { senseOf } from '../motion/lane-place.js';
import type { Reading } from '../reading.js';
import { atLane, atLateral, freeSpot, OVERHANG, type Position, readOrientation, roadSpot } from './spot.js';

function readStation(element: XmlElement, { network }: Reading): { road: NetworkRoad; s: number } {
  const id = element.string('roadId');
  const road = network.roads.get(id);
  if (!road)
    throw element.error(
      `roadId is ${show(id)}, which the map lacks; ${suggest(id, [...network.roads.keys()])}`,
    );
  const s = element.number('s');
  if (s < 0 || s > road.length + OVERHANG)
    throw element.error(`s is ${s}; on road ${id} it must be 0 to ${road.length}`);
  return { road, s: Math.min(s, road.length) };
}

function fixed(spot: Spot): Position {
  return () => spot;
}

export function worldPosition(element: XmlElement, reading: Reading): Position {
  const sign = reading.dialect.handedness;
  const [x, y, heading] = [element.number('x'), sign * element.number('y'), sign * element.number('h', 0)];
  return fixed(freeSpot({ x, y, heading }, reading, element.has('z') ? element.number('z') : undefined));
}

export function roadPosition(element: XmlElement, reading: Reading): Position {
  const { road, s } = readStation(element, reading);
  return fixed(
    roadSpot(
      atLateral(road, s, reading.dialect.handedness * element.number('t'), element),
      readOrientation(element, reading),
    ),
  );
}

export function lanePosition(element: XmlElement, reading: Reading): Position {
  const { road, s } = readStation(element, reading);
  const [lane, offset] = [element.integer('laneId'), element.number('offset', 0)];
  // For scenario_runner an offset is to the right of the lane's traffic.
  const side = reading.dialect.carla ? -senseOf(atLane(road, s, lane, 0, element)) : 1;
  const place = atLane(road, s, lane, side * offset, element);
  return fixed(roadSpot(place, readOrientation(element, reading)));
}
