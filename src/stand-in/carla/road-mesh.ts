// The road's surface as LibCarla 0.9.16's road/MeshFactory.cpp builds it, in CARLA's axes.
import { offsetFrom } from '../../geometry/box.js';
import type { NetworkLane, NetworkRoad, RoadNetwork } from '../../road/opendrive/network.js';
import { plus } from './axes.js';
import type { Vector } from './structures.js';

const VERTEX_DISTANCE = 2; // m, and the next: the defaults of OpendriveGenerationParameters
const ADDITIONAL_WIDTH = 0.6;
const SEAM = 0.05; // m; a tyre bridges such a gap
const CELL = 8; // m

/** The road's left and right edge at one s. They are equally high, since CARLA reads no superelevation. */
type Rung = readonly [Vector, Vector];
type Quad = readonly [Rung, Rung];

function rungAt(road: NetworkRoad, section: number, s: number): Rung {
  const { from, lanes } = road.sections[section];
  const pose = road.poseAt(s);
  const edge = (side: number): Vector => {
    let [border, reach] = [0, 0];
    for (let id = side; lanes.has(id); id += side) {
      const { extent, byBorder, drivable, ramp } = lanes.get(id) as NetworkLane;
      // CARLA gives a lane that has only <border> no width.
      border += byBorder ? 0 : extent.at(s - from);
      reach = Math.max(reach, border + (drivable && !ramp ? ADDITIONAL_WIDTH : 0));
    }
    const next = lanes.get(-side);
    if (next?.drivable && !next.ramp) reach = Math.max(reach, ADDITIONAL_WIDTH);
    const { x, y } = offsetFrom(pose, 0, road.outerBorder(section, 0, s) + side * reach);
    return { x, y: -y, z: road.elevationAt(s) };
  };
  return [edge(1), edge(-1)];
}

function* quadsOf(road: NetworkRoad): Generator<Quad> {
  for (const [section, { from, to }] of road.sections.entries()) {
    const steps = Math.ceil((to - from) / VERTEX_DISTANCE);
    let last = rungAt(road, section, from);
    for (let step = 1; step <= steps; step++) {
      const next = rungAt(road, section, from + ((to - from) * step) / steps);
      yield [last, next];
      last = next;
    }
  }
}

/** How far a point lies on the inner side of the edge from `a` to `b`, m. */
function within(a: Vector, b: Vector, { x, y }: Vector): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  return (dx * (y - a.y) - dy * (x - a.x)) / Math.sqrt(dx * dx + dy * dy);
}

function heightIn([[nearLeft, nearRight], [farLeft, farRight]]: Quad, point: Vector): number | undefined {
  const fromNear = within(nearRight, nearLeft, point);
  const fromFar = within(farLeft, farRight, point);
  if (!(fromNear > -SEAM && fromFar > -SEAM)) return undefined;
  // By the rung through the point, not by the edges: in a tight bend the inner edge runs backwards.
  const share = fromNear / (fromNear + fromFar || 1);
  const left = plus(nearLeft, plus(farLeft, nearLeft, -1), share);
  const right = plus(nearRight, plus(farRight, nearRight, -1), share);
  const isBetween = (left.x - point.x) * (right.x - point.x) + (left.y - point.y) * (right.y - point.y) <= 0;
  return isBetween ? left.z : undefined;
}

const cellOf = (coordinate: number): number => Math.floor(coordinate / CELL);
const keyOf = (column: number, row: number): number => column * 2 ** 22 + row;

export class RoadMesh {
  /** The height of its lowest point, m. */
  readonly lowest: number = Infinity;
  readonly #cells = new Map<number, Quad[]>();

  /** A road in a junction is built only if a connection names it. */
  constructor({ roads, junctions }: RoadNetwork) {
    const connecting = new Set([...junctions.values()].flat().map(({ outgoing }) => outgoing));
    for (const road of roads.values()) {
      if (road.junction !== undefined && !connecting.has(road.id)) continue;
      for (const quad of quadsOf(road)) {
        this.#file(quad);
        this.lowest = Math.min(this.lowest, quad[0][0].z, quad[1][0].z);
      }
    }
  }

  /** Of the highest surface that is no higher than the point. */
  heightUnder(point: Vector): number | undefined {
    let highest: number | undefined;
    for (const quad of this.#cells.get(keyOf(cellOf(point.x), cellOf(point.y))) ?? []) {
      const height = heightIn(quad, point);
      if (height !== undefined && height <= point.z) highest = Math.max(height, highest ?? height);
    }
    return highest;
  }

  #file(quad: Quad): void {
    const corners = [...quad[0], ...quad[1]];
    const [[west, east], [north, south]] = (['x', 'y'] as const).map((axis) => {
      const values = corners.map((corner) => corner[axis]);
      return [cellOf(Math.min(...values) - SEAM), cellOf(Math.max(...values) + SEAM)];
    });
    for (let column = west; column <= east; column++) {
      for (let row = north; row <= south; row++) {
        const cell = this.#cells.get(keyOf(column, row));
        if (cell) cell.push(quad);
        else this.#cells.set(keyOf(column, row), [quad]);
      }
    }
  }
}
