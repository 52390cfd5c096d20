// The route that a file assigns to the ego, as a way over the lane graph.

import type { XmlElement } from '../../input/xml.js';
import { lerp } from '../../math/scalar.js';
import type { SegmentPlace } from '../../road/lane-graph.js';
import { graphOf, type MapGraph, type MapSegment } from '../../road/opendrive/graph.js';
import { shortestWay, type Traveller, type Way } from '../../road/way-search.js';
import { LEFT_TO_DRIVER } from './actions/private-action.js';
import { ROUTING, stopsOf } from './actions/routing.js';
import { poseOn } from './curves/curve.js';
import type { Spot } from './motion/entity.js';
import { findPlace, type LanePlace, occupied, otherWaysAt, senseOf } from './motion/lane-place.js';
import { progressOf } from './motion/remaining.js';
import type { World } from './motion/world.js';
import { isPoint, readPosition, unlessImpossible } from './positions.js';
import type { Reading } from './reading.js';
import type { Storyboard } from './storyboard/tree.js';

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
  const { road, section, s } = place;
  const lanes = [...road.sections[section].lanes.values()].filter(({ drivable }) => drivable);
  const row = lanes.map(({ id, forward }) => graph.placeOf({ road, section, lane: id, forward }, s));
  const own = isPoint(element) ? graph.under(spot) : row.filter((_, i) => lanes[i].id === place.lane);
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

/** At how many points a trajectory is looked up on the map. */
const TRAJECTORY_SAMPLES = 100;

/** The way over the roads that the ego's trajectory passes, if it leaves the first and lanes lead there. */
function wayOfTrajectory(start: LanePlace, traveller: Traveller, world: World): EgoRoute | undefined {
  const progress = progressOf(world.ego);
  if (!progress) return undefined;
  const { curve, distance } = progress;
  const graph = graphOf(world.network);
  const stops: SegmentPlace[][] = [];
  let place: LanePlace | undefined = start;
  let { road } = start;
  for (let i = 1; i <= TRAJECTORY_SAMPLES; i++) {
    const pose = poseOn(curve, lerp(distance, curve.length, i / TRAJECTORY_SAMPLES));
    place = findPlace(world.network, pose, place);
    if (!place || place.road === road || place.road.junction !== undefined) continue;
    const lanes = graph.under(pose);
    if (lanes.length === 0) continue;
    stops.push([...lanes]);
    road = place.road;
  }
  const last = stops.pop();
  const way = last && shortestWay([graph.placeOf(start, start.s)], last, traveller, stops);
  return way && { way, hasStops: false, hasGoal: false };
}

export interface EgoRoute {
  readonly way: Way;
  /** A trajectory only chooses the roads. */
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
  const route = own
    ? wayOf(own, start, traveller, world, reading)
    : ((later[0] && unlessImpossible(() => wayOf(later[0], start, traveller, world, reading))) ??
      wayOfTrajectory(start, traveller, world));
  for (const action of later) {
    const isTaken = route?.hasGoal && !own && action === later[0];
    reading.notes.add(isTaken ? 'The ego follows from the start the route of' : LEFT_TO_DRIVER, action);
  }
  const trajectory = initial.findLast(({ name }) => name === 'FollowTrajectoryAction');
  if (trajectory && route && !route.hasGoal)
    reading.notes.add('The ego keeps to its lanes, but takes the roads of', trajectory);
  if (route) world.ego.via = new Set(route.way.map(({ segment }) => (segment as MapSegment).piece.road.id));
  return route;
}
