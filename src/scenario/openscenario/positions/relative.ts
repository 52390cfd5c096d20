import { offsetFrom } from '../../../geometry/box.js';
import type { XmlElement } from '../../../input/xml.js';
import { inLane, placeOnRoad, presentEntity } from '../lookup.js';
import {
  elevationOf,
  facing,
  type LanePlace,
  laneBeside,
  lateralOf,
  occupied,
  poseOf,
  senseOf,
  turnedRound,
  withTraffic,
} from '../motion/lane-place.js';
import { type Walk, walk, walkPath } from '../motion/lane-walk.js';
import type { Reading } from '../reading.js';
import { atLateral, freeSpot, type Position, readOrientation, roadSpot } from './spot.js';

function reached({ place, blocked }: Walk, element: XmlElement): LanePlace {
  if (blocked) throw element.error(`lies beyond the end of road ${place.road.id}; shorten the distance`);
  return place;
}

/** dx and dy are in the world's axes, or else in the entity's. */
export function relativePoint(element: XmlElement, reading: Reading): Position {
  const role = reading.entities.one(element);
  const [dx, dy] = [element.number('dx'), reading.dialect.handedness * element.number('dy')];
  const dz = element.number('dz', 0);
  const orientation = readOrientation(element, reading);
  return (world) => {
    const { x, y, heading, place } = presentEntity(world, role, element);
    const point = offsetFrom(
      { x, y, heading: element.name === 'RelativeObjectPosition' ? heading : 0 },
      dx,
      dy,
    );
    return freeSpot({ ...point, heading: orientation(heading) }, reading, place && elevationOf(place) + dz);
  };
}

/** An entity's place, facing towards greater s. */
function alongRoad(place: LanePlace): LanePlace {
  return place.forward ? place : turnedRound(place);
}

export function relativeRoadPosition(element: XmlElement, reading: Reading): Position {
  const role = reading.entities.one(element);
  const [ds, dt] = [element.number('ds'), reading.dialect.handedness * element.number('dt')];
  const orientation = readOrientation(element, reading);
  return (world) => {
    const walked = reached(walk(world.network, alongRoad(placeOnRoad(world, role, element)), ds), element);
    // For scenario_runner, dt and the heading go by the traffic in the entity's lane.
    const level = reading.dialect.carla ? withTraffic(walked) : walked;
    const place = atLateral(level.road, level.s, lateralOf(level) + senseOf(level) * dt, element);
    return roadSpot(reading.dialect.carla ? facing(place, poseOf(level).heading) : place, orientation);
  };
}

export function relativeLanePosition(element: XmlElement, reading: Reading): Position {
  const role = reading.entities.one(element);
  const byLane = element.has('dsLane');
  if (byLane && element.has('ds')) throw element.error('has both ds and dsLane; keep one');
  const distance = element.number(byLane ? 'dsLane' : 'ds');
  const [lanes, offset] = [
    element.integer('dLane'),
    reading.dialect.handedness * element.number('offset', 0),
  ];
  const orientation = readOrientation(element, reading);
  return (world) => {
    const origin = { ...occupied(placeOnRoad(world, role, element)), offset: 0 };
    const aligned = byLane || reading.dialect.carla ? withTraffic : alongRoad;
    const start = aligned(origin);
    const level = reached((byLane ? walkPath : walk)(world.network, start, distance), element);
    // The next road may run the other way, and its ids and t with it.
    const sense = senseOf(level) * senseOf(start);
    const centre = inLane(level, laneBeside(level.lane, sense * lanes), element);
    return roadSpot(
      aligned({ ...centre, offset: (reading.dialect.carla ? 1 : senseOf(start)) * offset }),
      orientation,
    );
  };
}
