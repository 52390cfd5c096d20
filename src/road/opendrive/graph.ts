import { offsetFrom, type Point } from '../../geometry/box.js';
import { clamp, lerp, norm } from '../../math/scalar.js';
import { interpolate } from '../../math/table.js';
import type { LaneGraph, LanePose, LaneSegment, SegmentPlace, Side } from '../lane-graph.js';
import { headingToTraffic, locate, type NetworkPlace } from './locate.js';
import type { NetworkRoad, RoadNetwork } from './network.js';
import { type LanePiece, laneOf, nextPieces } from './topology.js';

const SPACING = 1; // m between the samples that measure a lane
const MOST_SAMPLES = 1000;
const NUDGE = 0.05; // m, over which a lane's drift from the reference line is measured
const PARALLEL = 0.15; // rad
const ADJOINING = 0.3; // m
const MOST_BESIDE = 8;

/** The change of lane id for a step to the traveller's left. */
const leftward = ({ forward }: LanePiece): number => (forward ? 1 : -1);

/** The next lane to one side, if it carries traffic the same way. */
function beside(piece: LanePiece, side: Side): LanePiece | undefined {
  const step = side * leftward(piece);
  const neighbour = { ...piece, lane: piece.lane + step === 0 ? step : piece.lane + step };
  const lane = laneOf(neighbour);
  return lane?.drivable && lane.forward === piece.forward ? neighbour : undefined;
}

/** On a lane's border, or with side 0 on its centre. */
function pointOn(piece: LanePiece, s: number, side: number): Point {
  const { centre, width } = piece.road.laneSpan(piece.section, piece.lane, s);
  const { x, y } = piece.road.poseAt(s, centre + (side * leftward(piece) * width) / 2);
  return { x, y };
}

function pieceAt({ road, s, lane }: NetworkPlace): LanePiece {
  return { road, section: road.sectionAt(s), lane: lane.id, forward: lane.forward };
}

/** One driving lane of one lane section. Its links and its length are worked out when they are first read. */
export class MapSegment implements LaneSegment {
  readonly piece: LanePiece;
  readonly inJunction: boolean;
  readonly #graph: MapGraph;
  #table: { readonly distances: number[]; readonly stations: number[] } | undefined;
  #successors: MapSegment[] | undefined;
  #predecessors: MapSegment[] | undefined;

  constructor(graph: MapGraph, piece: LanePiece) {
    this.#graph = graph;
    this.piece = piece;
    this.inJunction = piece.road.junction !== undefined;
  }

  get length(): number {
    const { distances } = this.#measured();
    return distances[distances.length - 1];
  }

  get successors(): readonly MapSegment[] {
    this.#successors ??= this.#linked(true);
    return this.#successors;
  }

  get predecessors(): readonly MapSegment[] {
    this.#predecessors ??= this.#linked(false);
    return this.#predecessors;
  }

  beside(side: Side): MapSegment | undefined {
    const piece = beside(this.piece, side);
    return piece && this.#graph.segmentOf(piece);
  }

  poseAt(distance: number): LanePose {
    const { road, section, lane, forward } = this.piece;
    const { from, to } = road.sections[section];
    const s = this.#stationAt(distance);
    const { centre, width } = road.laneSpan(section, lane, s);
    const { x, y, heading, curvature } = road.poseAt(s, centre);
    const [before, after] = [clamp(s - NUDGE, from, to), clamp(s + NUDGE, from, to)];
    const drift = road.laneSpan(section, lane, after).centre - road.laneSpan(section, lane, before).centre;
    const slant = Math.atan2(drift, (after - before) * Math.abs(1 - curvature * centre));
    return { x, y, heading: heading + slant + (forward ? 0 : Math.PI), width };
  }

  /** In a junction, the next lane is often another road's. */
  bordersAt(distance: number, side: Side): Point[] {
    let at: { piece: LanePiece; s: number } | undefined = { piece: this.piece, s: this.#stationAt(distance) };
    const most = MOST_BESIDE + this.piece.road.sections[this.piece.section].lanes.size;
    const borders: Point[] = [];
    while (at && borders.length <= most) {
      const edge = pointOn(at.piece, at.s, side);
      borders.push(edge);
      const piece = beside(at.piece, side);
      at = piece ? { piece, s: at.s } : this.#adjoining(at.piece, at.s, edge, side);
    }
    return borders;
  }

  junctionHolds(point: Point): boolean {
    return locate(this.#junctionRoads(), point).some(({ lane }) => lane.drivable);
  }

  /** The distance along the lane at an s of its road. */
  distanceAt(s: number): number {
    const { distances, stations } = this.#measured();
    const sense = leftward(this.piece);
    return interpolate(
      stations.map((station) => sense * station),
      distances,
      sense * s,
    );
  }

  #adjoining(
    piece: LanePiece,
    s: number,
    edge: Point,
    side: Side,
  ): { piece: LanePiece; s: number } | undefined {
    if (!this.inJunction) return undefined;
    const heading = piece.road.poseAt(s).heading + (piece.forward ? 0 : Math.PI);
    for (const place of locate(this.#junctionRoads(), offsetFrom({ ...edge, heading }, 0, side), heading)) {
      if (!place.lane.drivable || Math.abs(headingToTraffic(place, heading)) > PARALLEL) break;
      const near = pointOn(pieceAt(place), place.s, -side);
      if (norm(near.x - edge.x, near.y - edge.y) <= ADJOINING) return { piece: pieceAt(place), s: place.s };
    }
    return undefined;
  }

  #junctionRoads(): Set<NetworkRoad> {
    const { junction } = this.piece.road;
    const { junctions, roads } = this.#graph.network;
    const connections = junction === undefined ? [] : (junctions.get(junction) ?? []);
    return new Set(connections.flatMap(({ outgoing }) => roads.get(outgoing) ?? []));
  }

  #linked(ahead: boolean): MapSegment[] {
    const segments = nextPieces(this.#graph.network, { ...this.piece, forward: this.piece.forward === ahead })
      .map((next) => ({ ...next, forward: next.forward === ahead }))
      .filter((next) => laneOf(next)?.drivable && laneOf(next)?.forward === next.forward)
      .map((next) => this.#graph.segmentOf(next));
    return [...new Set(segments)];
  }

  #stationAt(distance: number): number {
    const { distances, stations } = this.#measured();
    return interpolate(distances, stations, distance);
  }

  #measured(): { readonly distances: number[]; readonly stations: number[] } {
    if (this.#table) return this.#table;
    const { road, section, lane, forward } = this.piece;
    const { from, to } = road.sections[section];
    const steps = clamp(Math.ceil((to - from) / SPACING), 1, MOST_SAMPLES);
    const stations = Array.from({ length: steps + 1 }, (_, i) =>
      lerp(from, to, (forward ? i : steps - i) / steps),
    );
    const offsets = stations.map((s) => road.laneSpan(section, lane, s).centre);
    const distances = [0];
    for (let i = 1; i <= steps; i++) {
      // A parallel at t is 1 − κ·t times as long as the reference line.
      const { curvature } = road.poseAt((stations[i - 1] + stations[i]) / 2);
      const along = ((to - from) / steps) * (1 - (curvature * (offsets[i - 1] + offsets[i])) / 2);
      distances.push(distances[i - 1] + norm(along, offsets[i] - offsets[i - 1]));
    }
    this.#table = { distances, stations };
    return this.#table;
  }
}

/** The driving lanes of an OpenDRIVE map. */
export class MapGraph implements LaneGraph {
  readonly network: RoadNetwork;
  readonly #segments = new Map<string, MapSegment>();

  constructor(network: RoadNetwork) {
    this.network = network;
  }

  under(point: Point, heading?: number): SegmentPlace[] {
    return locate(this.network.roads.values(), point, heading)
      .filter(({ lane }) => lane.drivable)
      .map((place) => this.placeAt(place));
  }

  /** `piece` is a driving lane, travelled with its traffic. */
  segmentOf({ road, section, lane, forward }: LanePiece): MapSegment {
    const key = `${section} ${lane} ${road.id}`;
    const segment = this.#segments.get(key) ?? new MapSegment(this, { road, section, lane, forward });
    this.#segments.set(key, segment);
    return segment;
  }

  placeAt(place: NetworkPlace): SegmentPlace {
    return this.placeOf(pieceAt(place), place.s);
  }

  placeOf(piece: LanePiece, s: number): SegmentPlace {
    const segment = this.segmentOf(piece);
    return { segment, distance: segment.distanceAt(s) };
  }
}

const graphs = new WeakMap<RoadNetwork, MapGraph>();

/** The cases of a suite share their map, and so its graph. */
export function graphOf(network: RoadNetwork): MapGraph {
  const graph = graphs.get(network) ?? new MapGraph(network);
  graphs.set(network, graph);
  return graph;
}
