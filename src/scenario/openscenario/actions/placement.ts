import { show } from '../../../input/errors.js';
import type { XmlElement } from '../../../input/xml.js';
import type { LanePiece } from '../../../road/opendrive/topology.js';
import { flag } from '../elements.js';
import { putAt } from '../motion/drive.js';
import { lanePlace, occupied } from '../motion/lane-place.js';
import { entryOf, type Lead, searchAhead } from '../motion/lane-walk.js';
import { placeOnRoad, readPosition } from '../positions.js';
import type { Reading } from '../reading.js';
import { type PrivateAction, STEERING } from './action.js';

export function readTeleport(element: XmlElement, reading: Reading): PrivateAction {
  const position = readPosition(element, reading);
  return {
    effect: 'other',
    places: true,
    start(entity, world) {
      const spot = position(world);
      world.makeWay(entity, STEERING);
      putAt(entity, spot);
      return undefined;
    },
  };
}

/** Has an entity take, at each fork, the shortest way past the `<Position>` of each of `stops`. */
function routeThrough(stops: readonly XmlElement[], reading: Reading): PrivateAction {
  const positions = stops.map((stop) => readPosition(stop, reading));
  return {
    effect: 'other',
    start(entity, world) {
      // The ego may change lanes, so its way is found when it is handed to its driver.
      if (entity.role === reading.entities.ego) return undefined;
      const via = new Set<string>();
      let from = occupied(placeOnRoad(world, entity.role, stops[0]));
      for (const [index, position] of positions.entries()) {
        const goal = position(world).place;
        const isGoal = ({ road }: LanePiece): boolean => road === goal?.road;
        const found = searchAhead(world.network, from, Number.POSITIVE_INFINITY, isGoal);
        if (!found) {
          const lane = `lane ${from.lane} of road ${from.road.id}`;
          throw stops[index].error(
            `cannot be reached from ${lane} without a lane change; start in a lane that leads there`,
          );
        }
        for (let lead: Lead | undefined = found; lead; lead = lead.previous) via.add(lead.piece.road.id);
        from = lanePlace(found.piece, entryOf(found.piece), 0);
      }
      entity.via = via;
      return undefined;
    },
  };
}

export const ROUTING = ['AssignRouteAction', 'AcquirePositionAction'];

/** The elements that hold the positions of an action of `ROUTING`, in order. */
export function stopsOf(action: XmlElement): XmlElement[] {
  if (action.name === 'AcquirePositionAction') return [action];
  const route = action.child('Route');
  const first = route.child('Waypoint');
  return [...route.all('Waypoint'), ...(flag(route, 'closed', false) ? [first] : [])];
}

export function readRouting(element: XmlElement, reading: Reading): PrivateAction {
  const stops = stopsOf(element);
  for (const stop of stops) {
    const strategy = stop.string('routeStrategy', 'shortest');
    if (strategy !== 'shortest')
      reading.notes.add('A route takes the shortest way, in place of', stop, show(strategy));
  }
  return routeThrough(stops, reading);
}
