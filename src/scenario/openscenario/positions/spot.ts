import type { Pose } from '../../../geometry/box.js';
import type { XmlElement } from '../../../input/xml.js';
import type { NetworkRoad } from '../../../road/opendrive/network.js';
import { inLane } from '../lookup.js';
import type { Spot, WorldView } from '../motion/entity.js';
import { facing, findPlace, type LanePlace, placeAt, poseOf, withTraffic } from '../motion/lane-place.js';
import type { Destination } from '../motion/remaining.js';
import type { Reading } from '../reading.js';

/** Throws an `InputError` if, as things stand, it leads nowhere. */
export type Position = (world: WorldView) => Destination;

/** The heading, given the one that a relative orientation starts from. */
export type Orientation = (base: number) => number;

/** Rounding in a file may put a position this far beyond its road's end, m. */
export const OVERHANG = 1e-3;

/** A missing orientation is a relative one of zero. */
export function readOrientation(position: XmlElement, reading: Reading): Orientation {
  const orientation = position.find('Orientation');
  if (!orientation) return (base) => base;
  const angle = reading.dialect.handedness * orientation.number('h', 0);
  const type = orientation.word(
    'type',
    ['relative', 'absolute'],
    reading.dialect.minor < 3 ? 'absolute' : 'relative',
  );
  return type === 'relative' ? (base) => base + angle : () => angle;
}

export function freeSpot(pose: Pose, { network }: Reading, elevation?: number): Spot {
  return { ...pose, place: findPlace(network, pose, undefined, elevation) };
}

/** A relative orientation starts from the way that `place` faces. */
export function roadSpot(place: LanePlace, orientation: Orientation): Spot {
  const { x, y, heading: base } = poseOf(place);
  const heading = orientation(base);
  return { x, y, heading, place: facing(place, heading) };
}

export function atLateral(road: NetworkRoad, s: number, t: number, element: XmlElement): LanePlace {
  const place = placeAt(road, s, t);
  if (place) return place;
  throw element.error(`is where road ${road.id} has no lanes; move it`);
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
export function atLane(
  road: NetworkRoad,
  s: number,
  lane: number,
  offset: number,
  element: XmlElement,
): LanePlace {
  if (lane === 0) return atLateral(road, s, centreLine(road, s) + offset, element);
  const station = { road, section: road.sectionAt(s), lane: 0, forward: true, s, offset: 0 };
  return withTraffic({ ...inLane(station, lane, element), offset });
}
