// What ends LibCarla 0.9.16's OpenDRIVE parser with an exception or a null pointer, and with it a server.
import type { XmlElement } from '../../input/xml.js';

/** As pugixml reads a number: 0 for anything else. */
function read(element: XmlElement | undefined, attribute: string): number {
  return Number.parseFloat(element?.attributes[attribute] ?? '') || 0;
}

function under(parent: XmlElement | undefined, ...path: string[]): XmlElement[] {
  return path.reduce((level, name) => level.flatMap((element) => element.all(name)), parent ? [parent] : []);
}

function lanesOf(section: XmlElement): XmlElement[] {
  return section.children.flatMap((side) => side.all('lane'));
}

function beginsLate(records: readonly XmlElement[], start: string): boolean {
  return records.length > 0 && records.every((record) => read(record, start) > 0);
}

function* lanesLinkedToNothing(road: XmlElement, roads: ReadonlyMap<number, XmlElement>): Generator<string> {
  const sections = under(road, 'lanes', 'laneSection');
  for (const [index, section] of sections.entries()) {
    for (const lane of lanesOf(section)) {
      const forward = read(lane, 'id') < 0 !== (road.attributes.rule === 'LHT');
      const way = forward ? 'successor' : 'predecessor';
      const next = read(under(lane, 'link', way).at(0), 'id');
      const onRoad = forward ? sections.slice(index + 1) : sections.slice(0, index);
      const nextRoad = roads.get(read(under(road, 'link', way).at(0), 'elementId'));
      const onward = onRoad.length > 0 ? onRoad : under(nextRoad, 'lanes', 'laneSection');
      if (next !== 0 && onward.length > 0 && !onward.flatMap(lanesOf).some((to) => read(to, 'id') === next))
        yield 'a lane is linked to one that does not exist';
    }
  }
}

function* faultsOf(road: XmlElement, signals: ReadonlySet<string>): Generator<string> {
  const geometries = under(road, 'planView', 'geometry');
  const sections = under(road, 'lanes', 'laneSection');
  const widths = sections.flatMap(lanesOf).map((lane) => (read(lane, 'id') === 0 ? [] : lane.all('width')));
  const lists = [
    geometries,
    under(road, 'lanes', 'laneOffset'),
    under(road, 'elevationProfile', 'elevation'),
  ];
  if (lists.some((list) => beginsLate(list, 's')) || widths.some((list) => beginsLate(list, 'sOffset')))
    yield 'a list of records does not begin at 0';
  if (geometries.every(({ children }) => !/^(line|arc|spiral|poly3|paramPoly3)$/.test(children[0]?.name)))
    yield 'no geometry has its shape as its first child';
  if (sections.some((section) => read(section, 's') > read(road, 'length')))
    yield "a lane section begins beyond the road's end";
  if (under(road, 'signals', 'signal').some((signal) => read(signal, 's') < 0))
    yield 'a signal has a negative s';
  if (under(road, 'signals', 'signalReference').some(({ attributes }) => !signals.has(attributes.id)))
    yield 'a signal reference names no signal';
}

/** The first such thing in a map. There are more than are known here. */
export function abortIn(root: XmlElement): string | undefined {
  const origin = /\+l(?:at|on)_0=(\S*)/.exec(under(root, 'header', 'geoReference').at(0)?.text ?? '');
  if (origin && Number.isNaN(Number.parseFloat(origin[1]))) return "the geoReference's origin is no number";
  const roads = new Map(root.all('road').map((road) => [read(road, 'id'), road]));
  if (under(root, 'junction', 'connection').some((link) => !roads.has(read(link, 'connectingRoad'))))
    return 'a junction lacks a connecting road, as a direct junction does';
  const signals = new Set(under(root, 'road', 'signals', 'signal').map(({ attributes }) => attributes.id));
  for (const road of root.all('road')) {
    const [fault] = [...faultsOf(road, signals), ...lanesLinkedToNothing(road, roads)];
    if (fault) return `on road ${road.attributes.id}, ${fault}`;
  }
  return undefined;
}
