// The route that a file assigns to the ego, as a way over the lane graph.

import type { XmlElement } from '../../../input/xml.js';
import type { SegmentPlace } from '../../../road/lane-graph.js';
import { graphOf, type MapGraph, type MapSegment } from '../../../road/opendrive/graph.js';
import { shortestWay, type Traveller, type Way } from '../../../road/way-search.js';
import { LEFT_TO_DRIVER } from '../actions/private-action.js';
import { ROUTING, stopsOf } from '../actions/routing.js';
import { unlessImpossible } from '../lookup.js';
import type { Spot } from '../motion/entity.js';
import { progressOf } from '../motion/entity.js';
import { type LanePlace, lanesAcross, occupied, otherWaysAt, senseOf } from '../motion/lane-place.js';
import type { World } from '../motion/world.js';
import { readPosition } from '../positions/position.js';
import { isPoint } from '../positions/route.js';
import type { Reading } from '../reading.js';
import type { Storyboard } from '../storyboard/tree.js';
import { wayAlong } from './trajectory.js';

interface Stop {
  readonly element: XmlElement;
  readonly place: LanePlace;
  /** The lanes that it may mean: its own or, in a junction, all those at a point. */
  readonly own: readonly SegmentPlace[];
  /** Those, and every driving lane across its road. */
  readonly across: readonly SegmentPlace[];
}

function stopAt(graph: MapGraph, element: XmlElement, spot: Spot): Stop {
  if (!spot.place) throw element.error('is on no road; move it onto one');
  const place = occupied(spot.place);
  const lanes = lanesAcross(place);
  const row = lanes.map((lane) => graph.placeOf(lane, lane.s));
  const own = isPoint(element) ? graph.under(spot) : row.filter((_, i) => lanes[i].lane === place.lane);
  return { element, place, own, across: [...own, ...row] };
}

/** Routes often begin a little behind the car. */
function stillAhead(stops: readonly Stop[], start: LanePlace): readonly Stop[] {
  const first = stops.findIndex(
    ({ place }) => place.road !== start.road || senseOf(start) * (place.s - start.s) > 0,
  );
  return first < 0 ? [] : stops.slice(first);
}

/** A waypoint names a road, and may be passed in any lane. The last names a lane too, if that can be reached. */
function wayOf(
  action: XmlElement,
  start: LanePlace,
  traveller: Traveller,
  world: World,
  reading: Reading,
): EgoRoute | undefined {
  const graph = graphOf(world.network);
  const written = stopsOf(action).map((stop) => stopAt(graph, stop, readPosition(stop, reading)(world)));
  const stops = stillAhead(written, start);
  const last = stops.at(-1);
  if (!last) {
    reading.notes.add('The ego has no goal, since it starts beyond the end of', action);
    return undefined;
  }
  const search = (via: readonly Stop[], goals: readonly SegmentPlace[]): Way | undefined =>
    shortestWay(
      [start, ...otherWaysAt(world.network, start)].map((place) => graph.placeOf(place, place.s)),
      goals,
      traveller,
      via.map(({ across }) => across),
    );
  const via = stops.slice(0, -1);
  const way = search(via, last.own) ?? search(via, last.across);
  if (way) return { way, hasStops: via.length > 0, hasGoal: true };
  const unreached = stops.find(({ across }, i) => !search(stops.slice(0, i), across)) ?? last;
  throw unreached.element.error(
    `cannot be reached from lane ${start.lane} of road ${start.road.id}; move it, or start in a lane that leads there`,
  );
}

/** One of Init only chooses the roads. A recorded ego, which a story adds, is also to go where it went. */
function routeOfTrajectory(
  start: LanePlace,
  traveller: Traveller,
  { ego, network }: World,
  isRecorded: boolean,
): EgoRoute | undefined {
  const trajectory = progressOf(ego);
  const found =
    trajectory && wayAlong(network, [start, ...otherWaysAt(network, start)], trajectory, traveller);
  if (!found) return undefined;
  const { way, isWhole } = found;
  const hasGoal = isRecorded && isWhole;
  const leavesRoad = way.some(({ segment }) => (segment as MapSegment).piece.road !== start.road);
  return hasGoal || leavesRoad ? { way, hasStops: false, hasGoal } : undefined;
}

export interface EgoRoute {
  readonly way: Way;
  readonly hasGoal: boolean;
  readonly hasStops: boolean;
}

/** Init's route; failing that, the first that a story gives, since a driver learns its route before the run. */
export function egoRoute(
  initial: readonly XmlElement[],
  storyboard: Storyboard,
  start: LanePlace,
  traveller: Traveller,
  world: World,
  reading: Reading,
): EgoRoute | undefined {
  const own = initial.findLast(({ name }) => ROUTING.includes(name));
  const later = storyboard.nodes.flatMap(({ action }) =>
    action?.involvesEgo && ROUTING.includes(action.element.name) ? action.element : [],
  );
  const assigned = own
    ? wayOf(own, start, traveller, world, reading)
    : later[0] && unlessImpossible(() => wayOf(later[0], start, traveller, world, reading));
  for (const action of later) {
    const isTaken = assigned && !own && action === later[0];
    reading.notes.add(isTaken ? 'The ego follows from the start the route of' : LEFT_TO_DRIVER, action);
  }
  const trajectory = world.ego.assignments.find(({ task }) => task.progress)?.element;
  const isRecorded = trajectory !== undefined && !initial.includes(trajectory);
  const route = assigned ?? (own ? undefined : routeOfTrajectory(start, traveller, world, isRecorded));
  if (trajectory && route && !assigned)
    reading.notes.add(
      `The ego keeps to its lanes, but takes the roads ${route.hasGoal ? 'and the goal ' : ''}of`,
      trajectory,
    );
  if (isRecorded && !route?.hasGoal)
    reading.notes.add(
      'The ego has no goal, since it hardly moves, or no lane leads to the end, in',
      trajectory,
    );
  if (route) world.ego.via = new Set(route.way.map(({ segment }) => (segment as MapSegment).piece.road.id));
  return route;
}
