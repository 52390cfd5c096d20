import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../../src/input/package-files.js';
import { readOpenDrive } from '../../../src/road/opendrive/reader.js';
import { ReferenceLine } from '../../../src/road/reference-line.js';
import { Road } from '../../../src/road/road.js';
import { netOfMap } from '../../../src/simulator/sumo/map-net.js';
import { apart } from '../../../src/simulator/sumo/net-shapes.js';
import { netOfRoad } from '../../../src/simulator/sumo/road-net.js';

const roadOf = (segments) =>
  Road.uniform(ReferenceLine.fromSegments({ x: 0, y: 0, heading: 0 }, segments), 2, 3.5);
const sinks = ({ edges, links }) => edges.filter((_, edge) => !links.some(({ from }) => from[0] === edge));

function expectJoined({ edges, links }) {
  for (const { from, to, shape } of links) {
    expect(edges[from[0]].to).toBe(edges[to[0]].from);
    expect(apart(edges[from[0]].lanes[from[1]].shape.at(-1), shape[0])).toBeLessThan(1e-6);
    expect(apart(edges[to[0]].lanes[to[1]].shape[0], shape.at(-1))).toBeLessThan(1e-6);
  }
  for (const { from, to } of edges) expect(from).not.toBe(to);
}

const lane = (id, type, a = 3.5, b = 0) =>
  `<lane id="${id}" type="${type}"><width sOffset="0" a="${a}" b="${b}" c="0" d="0"/></lane>`;

/** One straight road along x. Each section is its s, its left lanes and its right lanes. */
function straightMap(length, sections, rule = 'RHT') {
  const written = sections.map(
    ([s, left, right]) => `<laneSection s="${s}"><left>${left}</left><right>${right}</right></laneSection>`,
  );
  const geometry = `<geometry s="0" x="0" y="0" hdg="0" length="${length}"><line/></geometry>`;
  const road = `<road id="1" length="${length}" rule="${rule}"><planView>${geometry}</planView><lanes>${written.join('')}</lanes></road>`;
  return netOfMap(readOpenDrive(`<OpenDRIVE><header revMajor="1" revMinor="6"/>${road}</OpenDRIVE>`, 'map'));
}

describe("SUMO's net of a generated road", () => {
  it('has a bend in edges of its own', () => {
    const net = netOfRoad(
      roadOf([
        { length: 130, curvature: 0 },
        { length: 100, curvature: 0.01 },
      ]),
      -300,
      600,
    );
    expectJoined(net);
    expect(net.edges.map(({ curvature }) => curvature)).toEqual([0, 0, 0, 0.01, 0, 0]);
    expect(net.edges[0].lanes.map(({ shape }) => shape[0][1])).toEqual([-1.75, 1.75]);
  });

  it('closes a circle', () => {
    const net = netOfRoad(roadOf([{ length: 9000, curvature: 1 / 30 }]), 1000, 3000);
    expectJoined(net);
    expect([net.edges.length, sinks(net).length]).toEqual([3, 0]);
  });
});

describe("SUMO's net of a map", () => {
  it('joins the bundled motorway into a ring, which only its off-ramps leave', () => {
    const text = readFileSync(packageFile('carla-scenarios/maps/motorway.xodr'), 'utf8');
    const net = netOfMap(readOpenDrive(text, 'motorway'));
    expectJoined(net);
    expect(sinks(net).map(({ lanes }) => lanes.map(({ ramp }) => ramp))).toEqual(Array(4).fill([true]));
    expect(Math.max(...net.edges.map(({ curvature }) => curvature))).toBeCloseTo(1 / 398, 4);
  });

  it.each([
    ['RHT', [-7.25, -3.75], [7.25, 3.75]],
    ['LHT', [7.25, 3.75], [-7.25, -3.75]],
  ])('keeps lanes beyond a median where they are, from the kerb inwards: %s', (rule, east, west) => {
    const side = (sign) => lane(sign, 'median', 2) + lane(2 * sign, 'driving') + lane(3 * sign, 'driving');
    const { edges, leftHand } = straightMap(20, [[0, side(1), side(-1)]], rule);
    const byDirection = edges.toSorted((a, b) => a.lanes[0].shape[0][0] - b.lanes[0].shape[0][0]);
    expect(byDirection.map(({ lanes }) => lanes.map(({ shape }) => shape[0][1]))).toEqual([east, west]);
    expect(leftHand).toBe(rule === 'LHT');
  });

  it('ends a lane where it tapers to less than a car needs', () => {
    const net = straightMap(150, [[0, '', lane(-1, 'driving') + lane(-2, 'driving', 3.5, -0.02)]]);
    expectJoined(net);
    expect(net.edges.map(({ lanes }) => lanes.length)).toEqual([2, 1]);
    expect(net.edges[0].lanes[0].shape.at(-1)[0]).toBeCloseTo(55.5, -0.5);
    expect(net.links.map(({ from, to }) => [from, to])).toEqual([
      [
        [0, 1],
        [1, 0],
      ],
    ]);
  });

  it('joins sections whose lengths do not divide exactly, and through one that is too short for an edge', () => {
    const starts = [0, 0.7, 410.3, 411.1, 1021.9, 1533.3];
    const net = straightMap(
      2100.1,
      starts.map((s) => [s, lane(1, 'driving'), lane(-1, 'driving')]),
    );
    expectJoined(net);
    expect(sinks(net)).toHaveLength(2);
  });
});
