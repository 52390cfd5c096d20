import { lerp } from '../math/scalar.js';
import { Knots } from '../math/table.js';
import { type Arc, ReferenceLine } from './reference-line.js';

/** Offsets of a lane's borders from the reference line, linear between the stations. */
export interface LaneShape {
  readonly stations: readonly number[];
  readonly right: readonly number[];
  readonly left: readonly number[];
}

/** One lane over the road's whole length. Where it has not begun or has ended, its width is zero. */
export class Lane {
  readonly shape: LaneShape;
  readonly #stations: Knots;

  constructor(shape: LaneShape) {
    this.shape = shape;
    this.#stations = new Knots(shape.stations);
  }

  right(s: number): number {
    return this.#stations.interpolate(this.shape.right, s);
  }

  left(s: number): number {
    return this.#stations.interpolate(this.shape.left, s);
  }

  centre(s: number): number {
    return (this.right(s) + this.left(s)) / 2;
  }

  /** The first s from `from` on at which the lane is narrower than `width`; Infinity if not before `to`. */
  narrowsAt(from: number, to: number, width: number): number {
    const { stations, right, left } = this.shape;
    if (this.width(from) < width) return from;
    for (let i = this.#stations.intervalOf(from) + 1; i < stations.length && stations[i - 1] < to; i++) {
      const [before, after] = [left[i - 1] - right[i - 1], left[i] - right[i]];
      if (after < width) return lerp(stations[i - 1], stations[i], (before - width) / (before - after));
    }
    return Number.POSITIVE_INFINITY;
  }

  /** Of the centre, against the reference line. */
  slope(s: number): number {
    return this.shape.stations.length === 1 ? 0 : this.centre(s + 0.5) - this.centre(s - 0.5);
  }

  width(s: number): number {
    return this.left(s) - this.right(s);
  }
}

/** A `Road` after a trip through JSON, which has no Infinity. */
export interface RoadData {
  readonly line: { readonly arcs: readonly Arc[] };
  readonly lanes: readonly { readonly shape: LaneShape }[];
  readonly end?: number | null;
  readonly junctions?: Road['junctions'];
}

/** What the ego may drive on: lanes side by side, all in its direction of travel. */
export class Road {
  readonly line: ReferenceLine;
  /** From right to left. Index 0 is a scenario file's lane 1. */
  readonly lanes: readonly Lane[];
  /** The s of a dead end. Other roads go on for ever. */
  readonly end: number;
  /** The stretches ahead of the start that lie in a map's junctions, in the order of s. */
  readonly junctions: readonly { readonly from: number; readonly to: number }[];

  constructor(
    line: ReferenceLine,
    lanes: readonly Lane[],
    end = Number.POSITIVE_INFINITY,
    junctions: Road['junctions'] = [],
  ) {
    this.junctions = junctions;
    this.end = end;
    this.line = line;
    this.lanes = lanes;
  }

  static fromData({ line, lanes, end, junctions }: RoadData): Road {
    return new Road(
      new ReferenceLine(line.arcs),
      lanes.map(({ shape }) => new Lane(shape)),
      end ?? undefined,
      junctions,
    );
  }

  /** Equal lanes, with the reference line in the middle of the road. */
  static uniform(line: ReferenceLine, laneCount: number, laneWidth: number): Road {
    const lanes = Array.from({ length: laneCount }, (_, index) => {
      const right = (index - laneCount / 2) * laneWidth;
      return new Lane({ stations: [0], right: [right], left: [right + laneWidth] });
    });
    return new Road(line, lanes);
  }

  rightEdge(s: number): number {
    return this.lanes[0].right(s);
  }

  leftEdge(s: number): number {
    return this.lanes[this.lanes.length - 1].left(s);
  }

  /** From a place to the nearer edge, or to the road's end; negative beyond it. */
  marginAt({ s, offset }: { readonly s: number; readonly offset: number }): number {
    return Math.min(this.end - s, this.leftEdge(s) - offset, offset - this.rightEdge(s));
  }

  /** Index of the lane that holds a place, or of the nearest one that has any width there. */
  laneAt(s: number, offset: number): number {
    let nearest = 0;
    for (let index = 0; index < this.lanes.length; index++) {
      const lane = this.lanes[index];
      if (lane.width(s) <= 0) continue;
      nearest = index;
      if (offset < lane.left(s)) break;
    }
    return nearest;
  }
}
