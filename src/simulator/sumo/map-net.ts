// A map's lanes as our own reader has them. netconvert's OpenDRIVE import refuses direct junctions, and moves lanes
// that lie beyond a median or a lane of changing width, so that its traffic would not be on the ego's road.

import type { NetworkLane, NetworkRoad, RoadNetwork } from '../../road/opendrive/network.js';
import { type LanePiece, laneOf, nextPieces } from '../../road/opendrive/topology.js';
import { apart, greatestCurvature, LONGEST_EDGE, SETBACK, sampled, stations, thinned } from './net-shapes.js';
import type { Net, NetEdge, NetLink, Vertex } from './protocol.js';

const NARROWEST = 2.4; // m; where a lane tapers to less, it has ended
const VANISHED = 0.2; // m; lanes with no more between them are neighbours
const SHORTEST_EDGE = 3; // m; a shorter section becomes part of a node
const WIDTH_STEP = 2; // m between looks at the widths
const MOST_PIECES = 20; // on one way through a node
const SAME_PLACE = 0.2; // m

/** The lanes of one section that go the same way side by side, from `start` to `end` in their direction. */
interface Stretch {
  /** From the kerb inwards. */
  readonly pieces: readonly LanePiece[];
  readonly start: number;
  readonly end: number;
}

const keyOf = ({ road, section, lane }: LanePiece): string => `${section} ${lane} ${road.id}`;
const sense = ({ forward }: LanePiece): number => (forward ? 1 : -1);

function centreOf({ road, section, lane }: LanePiece, from: number, to: number): Vertex[] {
  return sampled(from, to, (s) => {
    const { centre } = road.laneSpan(section, lane, s);
    const { x, y } = road.poseAt(s, centre);
    return [x, y, road.elevationAt(s, centre)];
  });
}

function endsOf({ road, section, forward }: LanePiece): [entry: number, exit: number] {
  const { from, to } = road.sections[section];
  return forward ? [from, to] : [to, from];
}

/** The runs of neighbouring lanes that traffic can use at `s`, each from right to left as s grows. */
function runsAt(road: NetworkRoad, section: number, s: number): NetworkLane[][] {
  const runs: NetworkLane[][] = [[]];
  for (const lane of [...road.sections[section].lanes.values()].sort((a, b) => a.id - b.id)) {
    const { width } = road.laneSpan(section, lane.id, s);
    if (width < VANISHED) continue;
    const isUsable = lane.drivable && width >= NARROWEST;
    if (!isUsable || runs.at(-1)?.at(-1)?.forward !== lane.forward) runs.push([]);
    if (isUsable) runs[runs.length - 1].push(lane);
  }
  return runs.filter((run) => run.length > 0);
}

function stretchesOf(road: NetworkRoad, section: number, leftHand: boolean): Stretch[] {
  const { from, to } = road.sections[section];
  if (to - from < SHORTEST_EDGE) return [];
  const layoutAt = (s: number): string =>
    JSON.stringify(runsAt(road, section, s).map((run) => run.map(({ id }) => id)));
  const changes = [from];
  let layout = layoutAt(from + SHORTEST_EDGE / 2);
  for (let s = from + SHORTEST_EDGE; s < to - SHORTEST_EDGE; s += WIDTH_STEP) {
    const here = layoutAt(s);
    if (here === layout || s - changes[changes.length - 1] < SHORTEST_EDGE) continue;
    changes.push(s);
    layout = here;
  }
  // A road may lead back to its own start, which an edge may not.
  const least = to - from > 10 * SHORTEST_EDGE && road.sections.length === 1 ? 2 : 1;
  return changes.flatMap((change, index) => {
    const next = changes[index + 1] ?? to;
    const cuts = stations(change, next, LONGEST_EDGE, changes.length === 1 ? least : 1);
    return runsAt(road, section, (change + next) / 2).flatMap((run) => {
      const { forward } = run[0];
      const pieces = run.map(({ id }) => ({ road, section, lane: id, forward }));
      if (forward === leftHand) pieces.reverse();
      return cuts.slice(1).map((cut, at) => ({
        pieces,
        start: forward ? cuts[at] : cut,
        end: forward ? cut : cuts[at],
      }));
    });
  });
}

function drivesOnTheLeft({ roads }: RoadNetwork): boolean {
  let balance = 0;
  for (const road of roads.values())
    for (const { from, to, lanes } of road.sections)
      for (const { id, drivable, forward } of lanes.values())
        if (drivable) balance += (id > 0 === forward ? 1 : -1) * (to - from);
  return balance > 0;
}

/** Gives the ends that meet one number. */
class Nodes {
  readonly #parents = new Map<string, string>();
  readonly #numbers = new Map<string, number>();

  join(one: string, other: string): void {
    const [a, b] = [this.#root(one), this.#root(other)];
    if (a !== b) this.#parents.set(a, b);
  }

  numberOf(end: string): number {
    const root = this.#root(end);
    if (!this.#numbers.has(root)) this.#numbers.set(root, this.#numbers.size);
    return this.#numbers.get(root) as number;
  }

  #root(end: string): string {
    const parent = this.#parents.get(end);
    return parent === undefined ? end : this.#root(parent);
  }
}

function edgeOf({ pieces, start, end }: Stretch, from: number, to: number): NetEdge {
  const setback = sense(pieces[0]) * SETBACK;
  const shapes = pieces.map((piece) => centreOf(piece, start + setback, end - setback));
  const lanes = pieces.map((piece, index) => ({
    shape: thinned(shapes[index]),
    width: piece.road.laneSpan(piece.section, piece.lane, (start + end) / 2).width,
    ramp: laneOf(piece)?.ramp === true,
  }));
  return { from, to, lanes, curvature: Math.max(...shapes.map(greatestCurvature)) };
}

/** Roads become edges, and the roads in a junction become the ways through one node. */
export function netOfMap(network: RoadNetwork): Net {
  const leftHand = drivesOnTheLeft(network);
  const stretches = [...network.roads.values()]
    .filter(({ junction }) => junction === undefined)
    .flatMap((road) => road.sections.flatMap((_, section) => stretchesOf(road, section, leftHand)));
  const entries = new Map<string, NetLink['to']>();
  for (const [edge, { pieces, start }] of stretches.entries())
    for (const [lane, piece] of pieces.entries()) entries.set(`${start} ${keyOf(piece)}`, [edge, lane]);

  const nodes = new Nodes();
  const links = new Map<string, NetLink>();

  /** Follows a lane from `s` to each edge that it leads to. */
  function link(from: NetLink['from'], piece: LanePiece, s: number, way: Vertex[], depth: number): void {
    const { road, section } = piece;
    const to = entries.get(`${s} ${keyOf(piece)}`);
    if (to) {
      const whole = [...way, ...centreOf(piece, s, s + sense(piece) * SETBACK)];
      const shape = whole.filter((vertex, at) => at === 0 || apart(vertex, whole[at - 1]) > SAME_PLACE);
      links.set(`${from} ${to}`, { from, to, shape: thinned(shape), curvature: greatestCurvature(shape) });
      nodes.join(`end ${from[0]}`, `start ${to[0]}`);
      return;
    }
    const [, exit] = endsOf(piece);
    const { from: first, to: last } = road.sections[section];
    const isInNode = road.junction !== undefined || last - first < SHORTEST_EDGE;
    if (depth > MOST_PIECES || !(s === exit || isInNode)) return;
    // Ways that cross without meeting belong to one node too.
    if (road.junction !== undefined) nodes.join(`end ${from[0]}`, `junction ${road.junction}`);
    const further = [...way, ...centreOf(piece, s, exit)];
    for (const next of nextPieces(network, piece)) {
      const lane = laneOf(next);
      if (lane?.drivable && lane.forward === next.forward)
        link(from, next, endsOf(next)[0], further, depth + 1);
    }
  }

  for (const [edge, { pieces, end }] of stretches.entries())
    for (const [lane, piece] of pieces.entries())
      link([edge, lane], piece, end, centreOf(piece, end - sense(piece) * SETBACK, end), 0);
  const edges = stretches.map((stretch, edge) =>
    edgeOf(stretch, nodes.numberOf(`start ${edge}`), nodes.numberOf(`end ${edge}`)),
  );
  return { edges, links: [...links.values()], leftHand };
}
