import type { Road } from '../../road/road.js';
import { LONGEST_EDGE, SETBACK, sampled, stations, thinned } from './net-shapes.js';
import type { Net, NetEdge, NetLink, Vertex } from './protocol.js';

const SHORTEST_EDGE = 10; // m
/** SUMO has no edge that leads back to its own start, and takes two between the same nodes for a two-way road. */
const LEAST_IN_A_RING = 3;

/** Edges begin where the curvature changes, so that a bend slows the traffic in it alone. */
function cutsOf({ line }: Road, from: number, to: number): number[] {
  const bends = [from];
  for (const { s } of line.arcs)
    if (s > bends[bends.length - 1] + SHORTEST_EDGE && s < to - SHORTEST_EDGE) bends.push(s);
  // Whole edges to the end, so that a longer run begins with the same traffic.
  const last = bends[bends.length - 1];
  const end = last + LONGEST_EDGE * Math.ceil((to - last) / LONGEST_EDGE);
  return [
    ...bends.flatMap((s, index) => stations(s, bends[index + 1] ?? end, LONGEST_EDGE).slice(0, -1)),
    end,
  ];
}

/** A scenario's own road between two values of s. A circle is closed, however short the stretch. */
export function netOfRoad(road: Road, from: number, to: number): Net {
  const { line, lanes } = road;
  const curvaturesIn = (start: number, end: number): number[] => [
    line.curvatureAt(start),
    ...line.arcs.filter(({ s }) => s > start && s < end).map(({ curvature }) => curvature),
  ];
  const [first, ...others] = curvaturesIn(from, to);
  const lap = (2 * Math.PI) / Math.abs(first);
  const isRing = lap <= to - from && others.every((curvature) => curvature === first);
  const cuts = isRing ? stations(from, from + lap, LONGEST_EDGE, LEAST_IN_A_RING) : cutsOf(road, from, to);
  const count = cuts.length - 1;

  function stretch(start: number, end: number): { shapes: Vertex[][]; curvature: number } {
    const curvature = Math.max(...curvaturesIn(start, end).map(Math.abs));
    const shapes = lanes.map((lane) => {
      const vertexAt = (s: number): Vertex => {
        const { x, y } = line.poseAt(s, lane.centre(s));
        return [x, y, 0];
      };
      return curvature === 0 ? [vertexAt(start), vertexAt(end)] : thinned(sampled(start, end, vertexAt));
    });
    return { shapes, curvature };
  }

  const edges: NetEdge[] = [];
  const links: NetLink[] = [];
  for (let edge = 0; edge < count; edge++) {
    const [start, end] = [cuts[edge], cuts[edge + 1]];
    const next = isRing ? (edge + 1) % count : edge + 1;
    const { shapes, curvature } = stretch(start + SETBACK, end - SETBACK);
    edges.push({
      from: edge,
      to: next,
      lanes: shapes.map((shape, lane) => ({ shape, width: lanes[lane].width(start), ramp: false })),
      curvature,
    });
    if (next === count) break;
    const joint = stretch(end - SETBACK, end + SETBACK);
    for (const [lane, shape] of joint.shapes.entries())
      links.push({ from: [edge, lane], to: [next, lane], shape, curvature: joint.curvature });
  }
  return { edges, links, leftHand: false };
}
