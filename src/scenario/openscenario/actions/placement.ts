import { show } from '../../../input/errors.js';
import type { XmlElement } from '../../../input/xml.js';
import { locate } from '../../../road/opendrive/locate.js';
import type { NetworkRoad } from '../../../road/opendrive/network.js';
import { choiceIn, flag } from '../elements.js';
import { putAt } from '../motion/drive.js';
import { type LanePlace, lanePlace, occupied, otherWaysAt } from '../motion/lane-place.js';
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

/** Whether the `<Position>` in an element is a bare point, which in a junction lies on several roads. */
export function isPoint(parent: XmlElement): boolean {
  return choiceIn(parent.child('Position')).name === 'WorldPosition';
}

/** A way that starts on another road of the entity's junction must be shorter by this, m. */
const SWITCHING = 5;

/** One way past the waypoints so far. */
interface Progress {
  readonly from: LanePlace;
  readonly length: number;
  readonly lead?: Lead;
  readonly before?: Progress;
}

/** Has an entity take, at each fork, the shortest way past the `<Position>` of each of `stops`. */
function routeThrough(stops: readonly XmlElement[], reading: Reading): PrivateAction {
  const positions = stops.map((stop) => readPosition(stop, reading));
  return {
    effect: 'other',
    start(entity, world) {
      // The ego may change lanes, so its way is found when it is handed to its driver.
      if (entity.role === reading.entities.ego) return undefined;
      const { network } = world;
      const onTo = (road: NetworkRoad | undefined, before: Progress): Progress[] => {
        const lead = searchAhead(
          network,
          before.from,
          Number.POSITIVE_INFINITY,
          (piece) => piece.road === road,
        );
        if (!lead) return [];
        return [
          {
            from: lanePlace(lead.piece, entryOf(lead.piece), 0),
            length: before.length + lead.distance,
            lead,
            before,
          },
        ];
      };
      const byLength = (a: Progress, b: Progress): number => a.length - b.length;
      const own = occupied(placeOnRoad(world, entity.role, stops[0]));
      let ways: Progress[] = [
        { from: own, length: 0 },
        ...otherWaysAt(network, own).map((from) => ({ from, length: SWITCHING })),
      ];
      for (const [index, position] of positions.entries()) {
        const spot = position(world);
        const under = isPoint(stops[index]) ? locate(network.roads.values(), spot) : [];
        const roads = new Set([
          spot.place?.road,
          ...under.filter(({ lane }) => lane.drivable).map(({ road }) => road),
        ]);
        const { from } = ways[0];
        ways = [...roads].flatMap((road) =>
          ways
            .flatMap((way) => onTo(road, way))
            .sort(byLength)
            .slice(0, 1),
        );
        if (ways.length > 0) continue;
        throw stops[index].error(
          `cannot be reached from lane ${from.lane} of road ${from.road.id} without a lane change; start in a lane that leads there`,
        );
      }
      const via = new Set<string>();
      let [way] = ways.sort(byLength);
      for (; way.before; way = way.before)
        for (let { lead } = way; lead; lead = lead.previous) via.add(lead.piece.road.id);
      if (way.from !== own) entity.place = way.from;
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
