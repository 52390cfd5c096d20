import { interpolate } from '../math/table.js';
import type { ReferenceLine } from './reference-line.js';

/** Offsets of a lane's borders from the reference line, linear between the stations. */
export interface LaneShape {
  readonly stations: readonly number[];
  readonly right: readonly number[];
  readonly left: readonly number[];
}

/** One lane over the road's whole length. Where it has not begun or has ended, its width is zero. */
export class Lane {
  readonly shape: LaneShape;

  constructor(shape: LaneShape) {
    this.shape = shape;
  }

  right(s: number): number {
    return interpolate(this.shape.stations, this.shape.right, s);
  }

  left(s: number): number {
    return interpolate(this.shape.stations, this.shape.left, s);
  }

  centre(s: number): number {
    return (this.right(s) + this.left(s)) / 2;
  }

  width(s: number): number {
    return this.left(s) - this.right(s);
  }
}

/** What the ego may drive on: lanes side by side, all in its direction of travel. */
export class Road {
  readonly line: ReferenceLine;
  /** From right to left. Index 0 is a scenario file's lane 1. */
  readonly lanes: readonly Lane[];

  constructor(line: ReferenceLine, lanes: readonly Lane[]) {
    this.line = line;
    this.lanes = lanes;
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
