// Short roads of one lane, which are added where a lane of the map ends.
import { offsetFrom, type Point } from '../../../geometry/box.js';
import { norm } from '../../../math/scalar.js';
import type { NetworkRoad, RoadNetwork } from '../../../road/opendrive/network.js';
import { type LanePiece, nextPieces } from '../../../road/opendrive/topology.js';
import { cubic, Tag } from './tag.js';

/** Longer than a bus and the tick before time zero at 100 m/s, m. */
const RUN_IN = 20;
const CONNECTOR = 0.1; // m
const NARROWEST = 0.5; // m

function* drivablePieces(roads: Iterable<NetworkRoad>): Generator<LanePiece & { withTraffic: boolean }> {
  for (const road of roads) {
    for (const [section, { lanes }] of road.sections.entries()) {
      for (const { id: lane, drivable, forward } of lanes.values()) {
        if (!drivable) continue;
        yield { road, section, lane, forward, withTraffic: true };
        yield { road, section, lane, forward: !forward, withTraffic: false };
      }
    }
  }
}

function exitOf({ road, section, lane, forward }: LanePiece) {
  const { from, to } = road.sections[section];
  const s = forward ? to : from;
  const { centre, width } = road.laneSpan(section, lane, s);
  const { x, y, heading } = road.poseAt(s, centre);
  const back = Math.min(1, road.length) * (forward ? -1 : 1);
  const z = road.elevationAt(s);
  const slope = (z - road.elevationAt(s + back)) / Math.abs(back);
  return { x, y, heading: forward ? heading : heading + Math.PI, width, z, slope };
}

/** Straight on from the piece's exit. `next` is the lane that it leads into. */
function strip(id: string, piece: LanePiece, length: number, next?: LanePiece): Tag {
  const exit = exitOf(piece);
  const ends = next ? Object.entries({ predecessor: piece, successor: next }) : [];
  const roadLinks = ends.map(([end, { road, forward }]) => {
    const contactPoint = forward === (end === 'successor') ? 'start' : 'end';
    return new Tag(end, { elementType: 'road', elementId: road.id, contactPoint });
  });
  const lane = new Tag('lane', { id: -1, type: next ? 'driving' : 'shoulder' }, [
    new Tag(
      'link',
      {},
      ends.map(([end, { lane }]) => new Tag(end, { id: lane })),
    ),
    cubic('width', { sOffset: 0 }, exit.width),
  ]);
  const start = { s: 0, ...offsetFrom(exit, 0, exit.width / 2), hdg: exit.heading, length };
  const sides = [
    new Tag('center', {}, [new Tag('lane', { id: 0, type: 'none' })]),
    new Tag('right', {}, [lane]),
  ];
  return new Tag('road', { id, length, junction: -1 }, [
    new Tag('link', {}, roadLinks),
    new Tag('planView', {}, [new Tag('geometry', start, [new Tag('line')])]),
    new Tag('elevationProfile', {}, [cubic('elevation', { s: 0 }, exit.z, exit.slope)]),
    new Tag('lanes', {}, [new Tag('laneSection', { s: 0 }, sides)]),
  ]);
}

/** CARLA's mesh stops where a lane does, so each lane that stops near the start gets a piece of shoulder. */
export function runIns(network: RoadNetwork, roads: readonly NetworkRoad[], start: Point): Tag[] {
  const stopsNear = (piece: LanePiece): boolean => {
    const { x, y, width } = exitOf(piece);
    return (
      norm(x - start.x, y - start.y) < RUN_IN && width > NARROWEST && nextPieces(network, piece).length === 0
    );
  };
  return [...drivablePieces(roads)]
    .filter(stopsNear)
    .map((piece, index) => strip(`run-in ${index}`, piece, RUN_IN));
}

/** Makes a direct junction an ordinary one, and returns its connecting roads: one for each pair of lanes. */
export function connectDirectly(junction: Tag, network: RoadNetwork): Tag[] {
  const id = junction.string('id');
  const isItsEnd = (road: NetworkRoad, end: 'start' | 'end'): boolean => {
    const link = road.links[end];
    return link !== undefined && 'junction' in link && link.junction === id;
  };
  const enters = ({ road, section, forward }: LanePiece): boolean =>
    section === (forward ? road.sections.length - 1 : 0) && isItsEnd(road, forward ? 'end' : 'start');
  const roads = [...network.roads.values()].filter(
    (road) => isItsEnd(road, 'start') || isItsEnd(road, 'end'),
  );
  const pairs = [...drivablePieces(roads)]
    .filter((piece) => piece.withTraffic && enters(piece))
    .flatMap((piece) => {
      const onward = new Map(
        nextPieces(network, piece).map((next) => [`${next.road.id} ${next.lane}`, next]),
      );
      return [...onward.values()].map((next) => ({ piece, next }));
    });
  const nameOf = (index: number): string => `junction ${id}, connection ${index}`;
  const connections = pairs.map(({ piece }, index) => {
    const ends = { incomingRoad: piece.road.id, connectingRoad: nameOf(index), contactPoint: 'start' };
    return new Tag('connection', ends, [new Tag('laneLink', { from: piece.lane, to: -1 })]);
  });
  junction.set({ type: 'default' });
  junction.replace('connection', connections);
  return pairs.map(({ piece, next }, index) => {
    const road = strip(nameOf(index), piece, CONNECTOR, next);
    road.set({ junction: id });
    return road;
  });
}
