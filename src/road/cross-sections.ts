import { type Point, rotateInto } from '../geometry/box.js';
import { clamp, norm, wrapAngle } from '../math/scalar.js';
import { type Arc, ReferenceLine } from './reference-line.js';
import { Lane, type LaneShape, Road } from './road.js';

/** A cut across a carriageway. Any map format that can give these, a few metres apart, can give a `Road`. */
export interface CrossSection {
  /** A point of the reference line. These must lie on a smooth curve. */
  readonly guide: Point;
  /** From right to left; one more than there are lanes. */
  readonly borders: readonly Point[];
  /** The number of the rightmost lane. A lane keeps its number from one section to the next. */
  readonly firstLane: number;
}

const BORDER_TOLERANCE = 0.002; // m
const NEAR_THE_CENTRE = 0.8; // of the radius
const SAME_CURVATURE = 1e-9;

/** Arcs through the points, each with the turn that the circles through its neighbours give. */
function arcsThrough(points: readonly Point[]): Arc[] {
  const chords = points.slice(1).map(({ x, y }, i) => ({
    length: norm(x - points[i].x, y - points[i].y),
    direction: Math.atan2(y - points[i].y, x - points[i].x),
  }));
  for (let i = 1; i < chords.length; i++) {
    chords[i].direction = chords[i - 1].direction + wrapAngle(chords[i].direction - chords[i - 1].direction);
  }
  const curvatureAt = (point: number): number => {
    const i = clamp(point, 1, chords.length - 1);
    if (chords.length < 2) return 0;
    return (2 * (chords[i].direction - chords[i - 1].direction)) / (chords[i].length + chords[i - 1].length);
  };
  let s = 0;
  let heading = 0;
  const arcs = chords.map(({ length, direction }, i) => {
    const mean = (curvatureAt(i) + curvatureAt(i + 1)) / 2;
    const curvature = Math.abs(mean) < SAME_CURVATURE ? 0 : mean;
    const half = (curvature * length) / 2;
    const arc = { s, x: points[i].x, y: points[i].y, heading: direction - half, curvature };
    s += length * (1 + (half * half) / 6);
    heading = direction + half;
    return arc;
  });
  const { x, y } = points[points.length - 1];
  return [...arcs, { s, x, y, heading, curvature: 0 }];
}

/** Drops the stations that a straight line between their neighbours explains. */
function thinned({ stations, right, left }: LaneShape): LaneShape {
  const kept = [0];
  // For each border, the range of slopes from the last kept station that still fits all since.
  let slopes = [right, left].map(() => [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY]);
  for (let i = 1; i < stations.length; i++) {
    const slopeTo = (border: readonly number[], slack: number): number => {
      const from = kept[kept.length - 1];
      return (border[i] + slack - border[from]) / (stations[i] - stations[from]);
    };
    if (
      [right, left].some(
        (border, j) => slopeTo(border, 0) < slopes[j][0] || slopeTo(border, 0) > slopes[j][1],
      )
    ) {
      kept.push(i - 1);
      slopes = slopes.map(() => [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY]);
    }
    slopes = [right, left].map((border, j) => [
      Math.max(slopes[j][0], slopeTo(border, -BORDER_TOLERANCE)),
      Math.min(slopes[j][1], slopeTo(border, BORDER_TOLERANCE)),
    ]);
  }
  kept.push(stations.length - 1);
  const pick = (values: readonly number[]): number[] => kept.map((i) => values[i]);
  return { stations: pick(stations), right: pick(right), left: pick(left) };
}

/**
 * At least two sections, in the direction of travel; s is zero at the one with the index `origin`.
 * Lane number n becomes `road.lanes[n - firstLane]`. With `deadEnd`, the road ends at the last section.
 */
export function roadThrough(
  sections: readonly CrossSection[],
  origin: number,
  deadEnd: boolean,
): { road: Road; firstLane: number; stations: readonly number[] } {
  const fitted = arcsThrough(sections.map(({ guide }) => guide));
  const arcs = fitted.map((arc) => ({ ...arc, s: arc.s - fitted[origin].s }));
  const stations = arcs.map(({ s }) => s);
  const continues = (arc: Arc, i: number): boolean =>
    i > 0 && i < arcs.length - 1 && arc.curvature === 0 && arcs[i - 1].curvature === 0;
  const line = new ReferenceLine(arcs.filter((arc, i) => !continues(arc, i)));

  const offsetOf = (point: Point, s: number): number => {
    const { x, y, heading, curvature } = line.poseAt(s);
    const across = rotateInto(heading, point.x - x, point.y - y).y;
    // Near the centre of a bend a point is level with all of it, and its foot on the line could be anywhere.
    return curvature * across > NEAR_THE_CENTRE ? across : line.project(point, s).offset;
  };
  const offsets = sections.map(({ borders }, i) => borders.map((point) => offsetOf(point, stations[i])));
  const firstLane = sections.reduce(
    (least, section) => Math.min(least, section.firstLane),
    Number.POSITIVE_INFINITY,
  );
  const lastBorder = sections.reduce(
    (most, section) => Math.max(most, section.firstLane + section.borders.length - 1),
    firstLane,
  );
  // A lane that is absent lies, without width, along the nearer edge.
  const border = (number: number): number[] =>
    offsets.map((row, i) => row[clamp(number - sections[i].firstLane, 0, row.length - 1)]);
  const lanes = Array.from({ length: lastBorder - firstLane }, (_, index) => {
    const number = firstLane + index;
    return new Lane(thinned({ stations, right: border(number), left: border(number + 1) }));
  });
  return {
    road: new Road(line, lanes, deadEnd ? stations[stations.length - 1] : undefined),
    firstLane,
    stations,
  };
}
