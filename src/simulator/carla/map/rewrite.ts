import { offsetFrom, type Point } from '../../../geometry/box.js';
import { parseXml } from '../../../input/xml.js';
import type { NetworkRoad, RoadNetwork } from '../../../road/opendrive/network.js';
import type { Placement } from '../placement.js';
import { dropLooseLinks, renumber } from './links.js';
import { mendRecords } from './records.js';
import { connectDirectly, runIns } from './strips.js';
import { cubic, Tag } from './tag.js';

export interface MapSource {
  readonly text: string;
  readonly network: RoadNetwork;
  readonly placement: Placement;
  /** The ego's. */
  readonly start: Point;
}

export interface Selection {
  readonly roads: readonly NetworkRoad[];
  /** Whether signals, their controllers and objects are kept. */
  readonly furniture: boolean;
}

export interface RewrittenMap {
  readonly text: string;
  readonly numberOf: (road: string) => number;
}

/** The header's offset leads from the file's coordinates to those of its geoReference, and goes on doing so. */
function moveHeader(header: Tag, { origin }: Placement): void {
  const [old = new Tag('offset')] = header.all('offset');
  const frame = { x: old.number('x'), y: old.number('y'), heading: old.number('hdg') };
  const [z, hdg] = [old.number('z') + origin.z, frame.heading + origin.heading];
  header.replace('offset', [new Tag('offset', { ...offsetFrom(frame, origin.x, origin.y), z, hdg })]);
  for (const side of ['north', 'south', 'east', 'west']) delete header.attributes[side];
}

function move(root: Tag, placement: Placement): void {
  const { z } = placement.origin;
  const inertial = root.all('road', 'signals', 'signal', 'positionInertial');
  for (const tag of [...root.all('road', 'planView', 'geometry'), ...inertial]) {
    const { x, y, heading } = placement.toCarla({
      x: tag.number('x'),
      y: tag.number('y'),
      heading: tag.number('hdg'),
    });
    tag.set({ x, y, hdg: heading });
  }
  for (const tag of inertial) tag.set({ z: tag.number('z') - z });
  for (const road of root.all('road')) {
    if (road.all('elevationProfile', 'elevation').length === 0)
      road.replace('elevationProfile', [new Tag('elevationProfile', {}, [cubic('elevation', { s: 0 })])]);
    for (const record of road.all('elevationProfile', 'elevation')) record.set({ a: record.number('a') - z });
  }
  for (const header of root.all('header')) moveHeader(header, placement);
}

function removeFurniture(root: Tag): void {
  for (const tag of [root, ...root.children])
    for (const name of ['signals', 'objects', 'controller']) tag.remove(name);
}

/** The same lanes in the same places, in CARLA's world and in terms that its parser takes. */
export function rewriteMap(source: MapSource, { roads, furniture }: Selection): RewrittenMap {
  const { text, network, placement, start } = source;
  const root = Tag.copyOf(parseXml(text, 'the map'));
  const kept = new Map(roads.map((road) => [road.id, road]));
  root.remove('road', (tag) => !kept.has(tag.string('id')));
  for (const tag of root.all('road')) mendRecords(tag, kept.get(tag.string('id')) as NetworkRoad);
  const connectors = root
    .all('junction')
    .filter((junction) => junction.all('connection').some((connection) => connection.string('linkedRoad')))
    .flatMap((junction) => connectDirectly(junction, { ...network, roads: kept }));
  root.replace('road', [...root.all('road'), ...connectors, ...runIns(network, roads, start)]);
  dropLooseLinks(root);
  const numberOf = renumber(root);
  if (!furniture) removeFurniture(root);
  // CARLA reads only these two numbers of a projection, and throws if it cannot.
  for (const tag of root.all('header', 'geoReference'))
    tag.text = tag.text.replace(/\+l(at|on)_0=(?![+-]?\.?\d)\S*/g, '');
  if (placement.moves) move(root, placement);
  return { text: `<?xml version="1.0" encoding="UTF-8"?>\n${root}`, numberOf };
}
