import type { XmlElement } from '../../../input/xml.js';
import { choiceIn, entryFor, flag, magnitude } from '../elements.js';
import { placeOnRoad } from '../lookup.js';
import type { WorldView } from '../motion/entity.js';
import { lengthOf, type Stretch, stationAlong, stretchesBetween } from '../motion/route-path.js';
import type { Reading } from '../reading.js';
import { atLane, atLateral, OVERHANG, type Position, readOrientation, roadSpot } from './spot.js';

/** Reads a position within this one. */
type Nested = (holder: XmlElement) => Position;

/** Whether the `<Position>` in an element is a bare point, which in a junction lies on several roads. */
export function isPoint(parent: XmlElement): boolean {
  return choiceIn(parent.child('Position')).name === 'WorldPosition';
}

/** A closed route ends with its first again. */
export function waypointsOf(route: XmlElement): XmlElement[] {
  const first = route.child('Waypoint');
  return [...route.all('Waypoint'), ...(flag(route, 'closed', false) ? [first] : [])];
}

/** The stretches of road from a route's first waypoint to its last. */
function readRoutePath(route: XmlElement, read: Nested): (world: WorldView) => Stretch[] {
  const waypoints = waypointsOf(route);
  if (waypoints.length < 2) throw route.error('has fewer than two waypoints; add some');
  const positions = waypoints.map((waypoint) => read(waypoint.child('Position')));
  return (world) => {
    const stops = waypoints.flatMap((waypoint, i) => {
      const { place } = positions[i](world);
      if (!place) throw waypoint.error('is on no road; move it onto one');
      // A point in a junction lies on several roads, and the waypoints around it tell which is meant.
      const isVague = place.road.junction !== undefined && isPoint(waypoint);
      return isVague && i > 0 && i < waypoints.length - 1 ? [] : { waypoint, place };
    });
    return stops.slice(1).flatMap(({ waypoint, place }, i) => {
      const stretches = stretchesBetween(world.network, stops[i].place, place);
      if (stretches) return stretches;
      throw waypoint.error(`cannot be reached from road ${stops[i].place.road.id}; move it`);
    });
  };
}

/** pathS counts from the first waypoint. Lanes and t are those of the road there, as in esmini. */
export function routePosition(element: XmlElement, reading: Reading, read: Nested): Position {
  const pathIn = readRoutePath(element.child('RouteRef').child('Route'), read);
  const orientation = readOrientation(element, reading);
  const within = choiceIn(element.child('InRoutePosition'));
  const kind = entryFor(within, {
    FromCurrentEntity: 'entity',
    FromRoadCoordinates: 'road',
    FromLaneCoordinates: 'lane',
  });
  if (kind === 'entity') {
    const role = reading.entities.one(within);
    return (world) => {
      const place = placeOnRoad(world, role, within);
      if (pathIn(world).some(({ road }) => road === place.road)) return roadSpot(place, orientation);
      throw within.error(`needs ${role.name} on the route, but it is on road ${place.road.id}; move it`);
    };
  }
  const distance = magnitude(within, 'pathS');
  const lane = kind === 'lane' ? within.integer('laneId') : undefined;
  const lateral = kind === 'lane' ? within.number('laneOffset', 0) : within.number('t');
  return (world) => {
    const path = pathIn(world);
    if (distance > lengthOf(path) + OVERHANG)
      throw within.error(`pathS is ${distance}; on this route it must be 0 to ${lengthOf(path).toFixed(1)}`);
    const { road, s } = stationAlong(path, distance);
    const place =
      lane === undefined ? atLateral(road, s, lateral, within) : atLane(road, s, lane, lateral, within);
    return roadSpot(place, orientation);
  };
}
