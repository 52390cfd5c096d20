import { show } from '../../../input/errors.js';
import type { XmlElement } from '../../../input/xml.js';
import { locate } from '../../../road/opendrive/locate.js';
import type { NetworkRoad, RoadNetwork } from '../../../road/opendrive/network.js';
import type { LanePiece } from '../../../road/opendrive/topology.js';
import { placeOnRoad } from '../lookup.js';
import type { Spot } from '../motion/entity.js';
import { type LanePlace, lanePlace, occupied, otherWaysAt } from '../motion/lane-place.js';
import { entryOf, type Lead, searchAhead } from '../motion/lane-walk.js';
import { readPosition } from '../positions/position.js';
import { isPoint, waypointsOf } from '../positions/route.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

export const ROUTING = ['AssignRouteAction', 'AcquirePositionAction'];

/** A way that starts on another road of the entity's junction must be shorter by this, m. */
const SWITCHING = 5;
/** More than any detour, so that traffic changes lanes only where nothing else leads on. m. */
const LANE_CHANGE = 1e6;

/** The elements that hold the positions of an action of `ROUTING`, in order. */
export function stopsOf(action: XmlElement): XmlElement[] {
  return action.name === 'AcquirePositionAction' ? [action] : waypointsOf(action.child('Route'));
}

/** One way past the stops so far. */
interface Way {
  readonly start: LanePlace;
  readonly end: LanePlace;
  readonly length: number;
  /** Two in a row that are of one section make a lane change. */
  readonly pieces: readonly LanePiece[];
}

const wayFrom = (start: LanePlace, length: number): Way => ({ start, end: start, length, pieces: [start] });
const shortest = (ways: Way[]): Way[] => ways.toSorted((a, b) => a.length - b.length).slice(0, 1);

function extended(network: RoadNetwork, way: Way, road: NetworkRoad | undefined): Way[] {
  const last = searchAhead(network, way.end, (piece) => piece.road === road, { changeCost: LANE_CHANGE });
  if (!last) return [];
  const added: LanePiece[] = [];
  for (let lead: Lead = last; lead.previous; lead = lead.previous) added.unshift(lead.piece);
  const end = lanePlace(last.piece, entryOf(last.piece), 0);
  return [{ ...way, end, length: way.length + last.distance, pieces: [...way.pieces, ...added] }];
}

function roadsAt(network: RoadNetwork, stop: XmlElement, spot: Spot): (NetworkRoad | undefined)[] {
  const under = isPoint(stop) ? locate(network.roads.values(), spot) : [];
  const drivable = under.filter(({ lane }) => lane.drivable).map(({ road }) => road);
  return [...new Set([spot.place?.road, ...drivable])];
}

function wayThrough(network: RoadNetwork, start: LanePlace, stops: XmlElement[], spots: Spot[]): Way {
  let ways = [wayFrom(start, 0), ...otherWaysAt(network, start).map((other) => wayFrom(other, SWITCHING))];
  for (const [i, stop] of stops.entries()) {
    const { end } = ways[0];
    ways = roadsAt(network, stop, spots[i]).flatMap((road) =>
      shortest(ways.flatMap((way) => extended(network, way, road))),
    );
    if (ways.length > 0) continue;
    throw stop.error(
      `cannot be reached from lane ${end.lane} of road ${end.road.id}; move it, or start in a lane that leads there`,
    );
  }
  return shortest(ways)[0];
}

/** The last lane of each run of lane changes. */
function changesIn({ pieces }: Way): LanePiece[] {
  const isBeside = (a: LanePiece, b: LanePiece | undefined): boolean =>
    a.road === b?.road && a.section === b.section && a.lane !== b.lane;
  return pieces.filter((piece, i) => isBeside(piece, pieces[i - 1]) && !isBeside(piece, pieces[i + 1]));
}

/** Has an entity take, at each fork, the shortest way past its stops. */
export function readRouting(element: XmlElement, reading: Reading): PrivateAction {
  const stops = stopsOf(element);
  for (const stop of stops) {
    const strategy = stop.string('routeStrategy', 'shortest');
    if (strategy !== 'shortest')
      reading.notes.add('A route takes the shortest way, in place of', stop, show(strategy));
  }
  const positions = stops.map((stop) => readPosition(stop, reading));
  return {
    effect: 'other',
    start(entity, world) {
      // The ego's way is found when it is handed to its driver.
      if (entity.role === reading.entities.ego) return undefined;
      const spots = positions.map((position) => position(world));
      // One that is in no lane yet, such as a parked car, joins a route at its first waypoint.
      const joining = !entity.followsLane && stops.length > 1 ? spots[0].place : undefined;
      const start = occupied(joining ?? placeOnRoad(world, entity.role, stops[0]));
      const way = wayThrough(world.network, start, stops, spots);
      if (way.start !== start && !joining) entity.place = way.start;
      entity.via = new Set(way.pieces.map(({ road }) => road.id));
      entity.laneChanges = changesIn(way).map((into) => ({ into, element }));
      return undefined;
    },
  };
}
