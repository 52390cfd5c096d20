import { offsetFrom, type Pose } from '../../geometry/box.js';
import { InputError, show } from '../../input/errors.js';
import { suggest } from '../../input/words.js';
import type { XmlElement } from '../../input/xml.js';
import type { NetworkRoad } from '../../road/opendrive/network.js';
import { poseOn } from './curves/curve.js';
import { readTrajectory } from './curves/shape.js';
import { choiceIn, entryFor, flag, magnitude } from './elements.js';
import type { Entity, Role, Spot, WorldView } from './motion/entity.js';
import {
  elevationOf,
  facing,
  findPlace,
  type LanePlace,
  laneBeside,
  lanePlace,
  lateralOf,
  occupied,
  placeAt,
  poseOf,
  senseOf,
  turnedRound,
  withTraffic,
} from './motion/lane-place.js';
import { type Walk, walk, walkPath } from './motion/lane-walk.js';
import type { Destination } from './motion/remaining.js';
import { lengthOf, type Stretch, stationAlong, stretchesBetween } from './motion/route-path.js';
import type { Reading } from './reading.js';

/** Throws an `InputError` if, as things stand, it leads nowhere. */
export type Position = (world: WorldView) => Destination;

/** The heading, given the one that a relative orientation starts from. */
type Orientation = (base: number) => number;

/** Rounding in a file may put a position this far beyond its road's end, m. */
const OVERHANG = 1e-3;

/** The entity of a role, for an element that cannot do without it. */
export function presentEntity(world: WorldView, role: Role, element: XmlElement): Entity {
  const entity = world.entities[role.index];
  if (entity.present) return entity;
  throw element.error(`needs ${role.name}, which is not in the scene; place it first`);
}

export function placeOnRoad(world: WorldView, role: Role, element: XmlElement): LanePlace {
  const place = world.placeOf(presentEntity(world, role, element));
  if (place) return place;
  throw element.error(`needs the lane of ${role.name}, which is on no road; move it onto one`);
}

/** The centre of another lane at the same s. */
export function inLane(place: LanePlace, lane: number, element: XmlElement): LanePlace {
  const { road, section, s } = place;
  const { lanes } = road.sections[section];
  if (lanes.has(lane)) return lanePlace({ ...place, lane }, s, 0);
  const ids = [...lanes.keys()].sort((a, b) => a - b).join(', ');
  throw element.error(
    `needs lane ${lane}, which road ${road.id} lacks at s = ${s.toFixed(1)}; it has ${ids}`,
  );
}

/** In CARLA's left-handed world, y, t and headings have the other sign. */
function handedness({ dialect }: Reading): number {
  return dialect.carla ? -1 : 1;
}

/** A missing orientation is a relative one of zero. */
function readOrientation(position: XmlElement, reading: Reading): Orientation {
  const orientation = position.find('Orientation');
  if (!orientation) return (base) => base;
  const angle = handedness(reading) * orientation.number('h', 0);
  const type = orientation.word(
    'type',
    ['relative', 'absolute'],
    reading.dialect.minor < 3 ? 'absolute' : 'relative',
  );
  return type === 'relative' ? (base) => base + angle : () => angle;
}

function freeSpot(pose: Pose, { network }: Reading, elevation?: number): Spot {
  return { ...pose, place: findPlace(network, pose, undefined, elevation) };
}

/** A relative orientation starts from the way that `place` faces. */
function roadSpot(place: LanePlace, orientation: Orientation): Spot {
  const { x, y, heading: base } = poseOf(place);
  const heading = orientation(base);
  return { x, y, heading, place: facing(place, heading) };
}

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

function atLateral(road: NetworkRoad, s: number, t: number, element: XmlElement): LanePlace {
  const place = placeAt(road, s, t);
  if (place) return place;
  throw element.error(`is where road ${road.id} has no lanes; move it`);
}

function reached({ place, blocked }: Walk, element: XmlElement): LanePlace {
  if (blocked) throw element.error(`lies beyond the end of road ${place.road.id}; shorten the distance`);
  return place;
}

function fixed(spot: Spot): Position {
  return () => spot;
}

function worldPosition(element: XmlElement, reading: Reading): Position {
  const sign = handedness(reading);
  const [x, y, heading] = [element.number('x'), sign * element.number('y'), sign * element.number('h', 0)];
  return fixed(freeSpot({ x, y, heading }, reading, element.has('z') ? element.number('z') : undefined));
}

function roadPosition(element: XmlElement, reading: Reading): Position {
  const { road, s } = readStation(element, reading);
  return fixed(
    roadSpot(
      atLateral(road, s, handedness(reading) * element.number('t'), element),
      readOrientation(element, reading),
    ),
  );
}

/** The t of lane 0, which is the inner edge of the lanes beside it. */
function centreLine(road: NetworkRoad, s: number): number {
  const section = road.sectionAt(s);
  const inner = [-1, 1].find((lane) => road.sections[section].lanes.has(lane));
  if (inner === undefined) return 0;
  const { centre, width } = road.laneSpan(section, inner, s);
  return centre - (inner * width) / 2;
}

/** It faces as the lane's traffic does, and along s in lane 0. `offset` is along t. */
function atLane(road: NetworkRoad, s: number, lane: number, offset: number, element: XmlElement): LanePlace {
  if (lane === 0) return atLateral(road, s, centreLine(road, s) + offset, element);
  const station = { road, section: road.sectionAt(s), lane: 0, forward: true, s, offset: 0 };
  return withTraffic({ ...inLane(station, lane, element), offset });
}

function lanePosition(element: XmlElement, reading: Reading): Position {
  const { road, s } = readStation(element, reading);
  const [lane, offset] = [element.integer('laneId'), element.number('offset', 0)];
  // For scenario_runner an offset is to the right of the lane's traffic.
  const side = reading.dialect.carla ? -senseOf(atLane(road, s, lane, 0, element)) : 1;
  const place = atLane(road, s, lane, side * offset, element);
  return fixed(roadSpot(place, readOrientation(element, reading)));
}

/** dx and dy are in the world's axes, or else in the entity's. */
function relativePoint(element: XmlElement, reading: Reading): Position {
  const role = reading.entities.one(element);
  const [dx, dy] = [element.number('dx'), handedness(reading) * element.number('dy')];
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

function relativeRoadPosition(element: XmlElement, reading: Reading): Position {
  const role = reading.entities.one(element);
  const [ds, dt] = [element.number('ds'), handedness(reading) * element.number('dt')];
  const orientation = readOrientation(element, reading);
  return (world) => {
    const walked = reached(walk(world.network, alongRoad(placeOnRoad(world, role, element)), ds), element);
    // For scenario_runner, dt and the heading go by the traffic in the entity's lane.
    const level = reading.dialect.carla ? withTraffic(walked) : walked;
    const place = atLateral(level.road, level.s, lateralOf(level) + senseOf(level) * dt, element);
    return roadSpot(reading.dialect.carla ? facing(place, poseOf(level).heading) : place, orientation);
  };
}

function relativeLanePosition(element: XmlElement, reading: Reading): Position {
  const role = reading.entities.one(element);
  const byLane = element.has('dsLane');
  if (byLane && element.has('ds')) throw element.error('has both ds and dsLane; keep one');
  const distance = element.number(byLane ? 'dsLane' : 'ds');
  const [lanes, offset] = [element.integer('dLane'), handedness(reading) * element.number('offset', 0)];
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
function readRoutePath(route: XmlElement, reading: Reading): (world: WorldView) => Stretch[] {
  const waypoints = waypointsOf(route);
  if (waypoints.length < 2) throw route.error('has fewer than two waypoints; add some');
  const positions = waypoints.map((waypoint) => readPosition(waypoint, reading));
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
function routePosition(element: XmlElement, reading: Reading): Position {
  const pathIn = readRoutePath(element.child('RouteRef').child('Route'), reading);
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

/** Reads the `<Trajectory>` in `parent`. */
export function readShape(parent: XmlElement, reading: Reading): ReturnType<typeof readTrajectory> {
  return readTrajectory(parent, {
    position: (holder) => readPositionIn(holder, reading),
    handedness: handedness(reading),
  });
}

/** t and a relative orientation are from the tangent. */
function trajectoryPosition(element: XmlElement, reading: Reading): Position {
  const shape = readShape(element, reading);
  const [distance, t] = [magnitude(element, 's'), handedness(reading) * element.number('t', 0)];
  const orientation = readOrientation(element, reading);
  return (world) => {
    const curve = shape.curveIn(world);
    if (distance > curve.length + OVERHANG)
      throw element.error(`s is ${distance}; on this trajectory it must be 0 to ${curve.length.toFixed(1)}`);
    const pose = poseOn(curve, distance);
    // Where roads cross at two levels, it means the one nearer in height to the trajectory's start.
    const start = shape.origin?.(world).place;
    const turned = { ...offsetFrom(pose, 0, t), heading: orientation(pose.heading) };
    const spot = freeSpot(turned, reading, start && elevationOf(start));
    return { ...spot, on: { curve, distance } };
  };
}

const READERS = {
  WorldPosition: worldPosition,
  RoadPosition: roadPosition,
  LanePosition: lanePosition,
  RelativeWorldPosition: relativePoint,
  RelativeObjectPosition: relativePoint,
  RelativeRoadPosition: relativeRoadPosition,
  RelativeLanePosition: relativeLanePosition,
  RoutePosition: routePosition,
  TrajectoryPosition: trajectoryPosition,
};

/** Reads the `<Position>` in `parent`. */
export function readPosition(parent: XmlElement, reading: Reading): Position {
  return readPositionIn(parent.child('Position'), reading);
}

/** For a holder of any name, such as `<TargetPosition>`. */
export function readPositionIn(holder: XmlElement, reading: Reading): Position {
  const element = choiceIn(holder);
  return entryFor(element, READERS)(element, reading);
}

/** For what is asked at every tick, and may lead nowhere for a while. */
export function unlessImpossible<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
