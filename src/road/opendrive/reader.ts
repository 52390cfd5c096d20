import { fold } from '../../input/words.js';
import { parseXml, type XmlElement } from '../../input/xml.js';
import {
  type Connection,
  Cubics,
  type LaneSection,
  type NetworkLane,
  NetworkRoad,
  type RoadLink,
  type RoadNetwork,
} from './network.js';
import { readCurve, readLength, SLACK } from './plan-view.js';

const NEWEST_MINOR = 8;
const MOST_LANES = 100; // on one side
const CONTACTS = ['start', 'end'] as const;
const DRIVABLE = new Set(
  ['driving', 'entry', 'exit', 'onRamp', 'offRamp', 'connectingRamp', 'slipLane', 'mwyEntry', 'mwyExit'].map(
    fold,
  ),
);

function readLane(lane: XmlElement, leftHand: boolean): NetworkLane {
  const id = lane.integer('id');
  const widths = lane.all('width');
  const borders = lane.all('border');
  const byBorder = widths.length === 0 && borders.length > 0;
  const reversed = lane.word('direction', ['standard', 'reversed', 'both'], 'standard') === 'reversed';
  const linked = (name: string): number[] =>
    (lane.find('link')?.all(name) ?? []).map((link) => link.integer('id'));
  return {
    id,
    drivable: DRIVABLE.has(fold(lane.string('type'))),
    ramp: DRIVABLE.has(fold(lane.string('type'))) && fold(lane.string('type')) !== 'driving',
    forward: (id < 0 !== leftHand) !== reversed,
    extent: new Cubics(byBorder ? borders : widths, 'sOffset'),
    byBorder,
    predecessors: linked('predecessor'),
    successors: linked('successor'),
  };
}

function readSide(section: XmlElement, name: 'left' | 'right', leftHand: boolean): NetworkLane[] {
  const sign = name === 'left' ? 1 : -1;
  const elements = section.find(name)?.all('lane') ?? [];
  if (elements.length > MOST_LANES)
    throw section.error(`has over ${MOST_LANES} lanes on the ${name}; remove some`);
  return elements
    .toSorted((a, b) => sign * (a.integer('id') - b.integer('id')))
    .map((element, index) => {
      const expected = sign * (index + 1);
      if (element.integer('id') === expected) return readLane(element, leftHand);
      throw element.error(
        `id is ${element.integer('id')}; lanes on the ${name} count outwards, so it must be ${expected}`,
      );
    });
}

function readSections(lanes: XmlElement, length: number, leftHand: boolean): LaneSection[] {
  lanes.child('laneSection');
  const elements = lanes.all('laneSection').toSorted((a, b) => a.number('s') - b.number('s'));
  return elements.map((element, index) => {
    if (
      index > 0 &&
      element.string('singleSide', 'false') === 'true' &&
      !(element.find('left') && element.find('right'))
    ) {
      throw element.error('is for a single side, which is not supported; repeat the other side in it');
    }
    const sides = [...readSide(element, 'left', leftHand), ...readSide(element, 'right', leftHand)];
    const from = element.number('s');
    if (from < -SLACK || from > length + SLACK)
      throw element.error(`s is ${from}; on this road it must be 0 to ${length}`);
    const to = Math.max(from, elements[index + 1]?.number('s') ?? length);
    return { from, to, lanes: new Map(sides.map((lane) => [lane.id, lane])) };
  });
}

function readLink(link: XmlElement | undefined): RoadLink | undefined {
  if (!link) return undefined;
  const id = link.string('elementId');
  if (link.word('elementType', ['road', 'junction'], 'road') === 'junction') return { junction: id };
  return { road: id, contact: link.has('contactPoint') ? link.word('contactPoint', CONTACTS) : undefined };
}

function readRoad(road: XmlElement): NetworkRoad {
  const length = readLength(road);
  const planView = road.child('planView');
  const curves = planView
    .all('geometry')
    .map(readCurve)
    .filter((curve) => curve.length > 0);
  if (curves.length === 0) throw planView.error('has no <geometry> with any length; add one');
  const lanes = road.child('lanes');
  const junction = road.string('junction', '-1');
  const link = road.find('link');
  return new NetworkRoad({
    id: road.string('id'),
    length,
    junction: junction === '-1' ? undefined : junction,
    links: { start: readLink(link?.find('predecessor')), end: readLink(link?.find('successor')) },
    curves: curves.sort((a, b) => a.s - b.s),
    sections: readSections(lanes, length, road.word('rule', ['RHT', 'LHT'], 'RHT') === 'LHT'),
    laneOffset: new Cubics(lanes.all('laneOffset'), 's'),
    elevation: new Cubics(road.find('elevationProfile')?.all('elevation') ?? [], 's'),
    superelevation: new Cubics(road.find('lateralProfile')?.all('superelevation') ?? [], 's'),
  });
}

function readConnections(junction: XmlElement): Connection[] {
  const isComplete = (connection: XmlElement): boolean =>
    connection.has('incomingRoad') && (connection.has('connectingRoad') || connection.has('linkedRoad'));
  return junction
    .all('connection')
    .filter(isComplete)
    .map((connection) => ({
      incoming: connection.string('incomingRoad'),
      outgoing: connection.string(connection.has('linkedRoad') ? 'linkedRoad' : 'connectingRoad'),
      contact: connection.word('contactPoint', CONTACTS, 'start'),
      lanes: connection
        .all('laneLink')
        .map((link) => ({ from: link.integer('from'), to: link.integer('to') })),
    }));
}

function rulesOf(roads: readonly XmlElement[]): RoadNetwork['rules'] {
  const hasLimit = ({ name, children }: XmlElement): boolean => name === 'speed' || children.some(hasLimit);
  return {
    signals: roads.some((road) => road.find('signals')?.find('signal')),
    speedLimits: roads.some((road) => [...road.all('type'), road.child('lanes')].some(hasLimit)),
  };
}

function parseNetwork(text: string, file: string): RoadNetwork {
  const root = parseXml(text, file);
  if (root.name !== 'OpenDRIVE') throw root.error('is not <OpenDRIVE>; name an .xodr file');
  const header = root.find('header');
  if (header && (header.integer('revMajor', 1) !== 1 || header.integer('revMinor', 4) > NEWEST_MINOR)) {
    throw header.error(`is of an unknown revision; export the map as OpenDRIVE 1.4 to 1.${NEWEST_MINOR}`);
  }
  root.child('road');
  const roads = new Map<string, NetworkRoad>();
  for (const element of root.all('road')) {
    const road = readRoad(element);
    if (roads.has(road.id)) throw element.error(`id is "${road.id}", like an earlier road's; change one`);
    roads.set(road.id, road);
  }
  const junctions = new Map(
    root.all('junction').map((junction) => [junction.string('id'), readConnections(junction)]),
  );
  return { roads, junctions, rules: rulesOf(root.all('road')) };
}

const MAPS_KEPT = 8;
const recent: { text: string; network: RoadNetwork }[] = [];

/** OpenDRIVE 1.4 to 1.8. The cases of a suite share a few maps, so the last ones are kept. */
export function readOpenDrive(text: string, file: string): RoadNetwork {
  const known = recent.find((map) => map.text === text);
  if (known) return known.network;
  const network = parseNetwork(text, file);
  if (recent.unshift({ text, network }) > MAPS_KEPT) recent.pop();
  return network;
}
