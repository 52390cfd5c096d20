// The lanes of a map and how they join, whatever format they came in.

import type { Point, Pose } from '../geometry/box.js';

/** 1 is to the traveller's left, −1 to the right. */
export type Side = 1 | -1;
export const SIDES: readonly Side[] = [1, -1];

/** On a lane's centre line, heading with the traffic. */
export interface LanePose extends Pose {
  readonly width: number;
}

/** A stretch of one lane that cars may drive. A graph makes each once, so they compare by identity. */
export interface LaneSegment {
  /** Along its centre line, m. It may be zero. */
  readonly length: number;
  readonly inJunction: boolean;
  /** Both have the straightest way first. */
  readonly successors: readonly LaneSegment[];
  readonly predecessors: readonly LaneSegment[];
  /** The next lane, if it runs the same way. Equal shares of the two lengths lie about abreast. */
  beside(side: Side): LaneSegment | undefined;
  /** `distance` is from 0 to `length`. */
  poseAt(distance: number): LanePose;
  /** Its border on one side, and then the far border of each further lane there that runs the same way. */
  bordersAt(distance: number, side: Side): Point[];
  /** Whether a point is on any driving lane of the junction that it lies in. A tight turn may use those. */
  junctionHolds?(point: Point): boolean;
}

export interface SegmentPlace {
  readonly segment: LaneSegment;
  readonly distance: number;
}

export interface LaneGraph {
  /** Every segment that holds a point. Given a heading, those that run most nearly that way come first. */
  under(point: Point, heading?: number): SegmentPlace[];
}

/** The place on a neighbouring segment that is level with `place`. */
export function abreast({ segment, distance }: SegmentPlace, neighbour: LaneSegment): SegmentPlace {
  return {
    segment: neighbour,
    distance: segment.length > 0 ? (distance / segment.length) * neighbour.length : 0,
  };
}
