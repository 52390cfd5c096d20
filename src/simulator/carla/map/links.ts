// CARLA follows links without looking whether they lead anywhere, and reads every id as a number.
import type { Tag } from './tag.js';

const WAYS = ['predecessor', 'successor'] as const;
const PLAIN_ID = /^(0|[1-9]\d{0,8})$/;

function leadsToJunction(link: Tag): boolean {
  return link.string('elementType').toLowerCase() === 'junction';
}

function dropLaneLinks(road: Tag, roads: ReadonlyMap<string, Tag>): void {
  const sections = road.all('lanes', 'laneSection');
  for (const [index, section] of sections.entries()) {
    for (const way of WAYS) {
      const beside = sections[index + (way === 'successor' ? 1 : -1)];
      const link = road.all('link', way).at(0);
      if (!beside && link && leadsToJunction(link)) continue;
      const onward = beside
        ? [beside]
        : link && roads.get(link.string('elementId'))?.all('lanes', 'laneSection');
      const ids = new Set(onward?.flatMap((next) => next.all('*', 'lane')).map((lane) => lane.number('id')));
      for (const links of section.all('*', 'lane', 'link'))
        links.remove(way, (to) => !ids.has(to.number('id')));
    }
  }
}

export function dropLooseLinks(root: Tag): void {
  const roads = new Map(root.all('road').map((road) => [road.string('id'), road]));
  for (const junction of root.all('junction')) {
    junction.remove('connection', (connection) => !roads.has(connection.string('connectingRoad')));
    for (const [id, connection] of junction.all('connection').entries()) connection.set({ id });
  }
  root.remove('junction', (junction) => junction.all('connection').length === 0);
  const connecting = new Set(root.all('junction', 'connection').map((tag) => tag.string('connectingRoad')));
  for (const [id, road] of roads) {
    // A road in a junction gets a mesh only if a connection names it.
    if (!connecting.has(id)) road.set({ junction: -1 });
    for (const links of road.all('link')) {
      for (const way of WAYS)
        links.remove(way, (to) => !leadsToJunction(to) && !roads.has(to.string('elementId')));
    }
    dropLaneLinks(road, roads);
  }
}

/** Gives numbers that no road and junction share, and keeps those that will do. Returns each road's. */
export function renumber(root: Tag): (road: string) => number {
  const [roads, junctions] = [root.all('road'), root.all('junction')];
  const idsOf = (tags: readonly Tag[]): Set<string> => new Set(tags.map((tag) => tag.string('id')));
  const [roadIds, junctionIds] = [idsOf(roads), idsOf(junctions)];
  let free = 0;
  const numbering = (mayKeep: (id: string) => boolean): ((id: string) => number) => {
    const given = new Map<string, number>();
    return (id) => {
      if (PLAIN_ID.test(id) && mayKeep(id)) return Number(id);
      if (!given.has(id)) {
        do free++;
        while (roadIds.has(String(free)) || junctionIds.has(String(free)));
        given.set(id, free);
      }
      return given.get(id) as number;
    };
  };
  const ofRoad = numbering((id) => roadIds.has(id));
  const ofJunction = numbering((id) => junctionIds.has(id) && !roadIds.has(id));
  const rename = (tags: readonly Tag[], attribute: string, numberOf: (id: string) => number): void => {
    for (const tag of tags) tag.set({ [attribute]: numberOf(tag.string(attribute)) });
  };
  const links = WAYS.flatMap((way) => root.all('road', 'link', way));
  const connections = root.all('junction', 'connection');
  rename(roads, 'id', ofRoad);
  rename(connections, 'incomingRoad', ofRoad);
  rename(connections, 'connectingRoad', ofRoad);
  rename(
    links.filter((link) => !leadsToJunction(link)),
    'elementId',
    ofRoad,
  );
  rename(junctions, 'id', ofJunction);
  rename(links.filter(leadsToJunction), 'elementId', ofJunction);
  rename(
    roads.filter((road) => road.string('junction') !== '-1'),
    'junction',
    ofJunction,
  );
  return ofRoad;
}
