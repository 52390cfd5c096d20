import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readTextFile } from '../../src/input/text-file.js';
import { locate } from '../../src/road/opendrive/locate.js';
import { readOpenDrive } from '../../src/road/opendrive/reader.js';
import { startOnMap } from '../../src/scenario/map-start.js';
import { outsideData } from '../support/outside-data.js';
import { JUNCTION, LANE_DROP, lane, map, road, section, twoWay } from './maps.js';

const ONE_LANE = [section(0, [lane(-1)])];
const roadWith = (shape, length) =>
  readOpenDrive(map(road(1, length, ONE_LANE, { shape })), 'm.xodr').roads.get('1');
const route = (text, x, y, heading = undefined) =>
  startOnMap(readOpenDrive(text, 'm.xodr'), { x, y, heading }, { ahead: 2000, behind: 500 }, Error);
/** The y of the right and left edges, s metres on. */
const edges = ({ road: { line }, road }, s) =>
  [road.rightEdge(s), road.leftEdge(s)].map((t) => line.poseAt(s, t).y);
const near = (values, digits = 2) => values.map((value) => expect.closeTo(value, digits));

describe('the plan view', () => {
  it('has the Fresnel integrals of a spiral', () => {
    const { x, y } = roadWith(`<spiral curvStart="0" curvEnd="${Math.PI / 100}"/>`, 100).poseAt(100);
    expect([x, y]).toEqual(near([77.98934004, 43.82591474], 6));
  });

  // The parabola v = u²/200 has the length 50·(√2 + asinh 1) up to u = 100.
  const length = 50 * (Math.SQRT2 + Math.asinh(1));
  const halfway = 50 * (0.5 * Math.hypot(1, 0.5) + Math.asinh(0.5));
  it.each([
    '<poly3 a="0" b="0" c="0.005" d="0"/>',
    '<paramPoly3 aU="0" bU="100" cU="0" dU="0" aV="0" bV="0" cV="50" dV="0" pRange="normalized"/>',
    `<paramPoly3 aU="0" bU="${100 / length}" cU="0" dU="0" aV="0" bV="0" cV="${50 / length ** 2}" dV="0" pRange="arcLength"/>`,
  ])('measures %s by arc length', (shape) => {
    const { x, y, heading } = roadWith(shape, length).poseAt(halfway);
    expect([x, y, heading]).toEqual(near([50, 12.5, Math.atan(0.5)], 5));
  });

  it('reads lanes that are given by their borders', () => {
    const widths = (t) => `<border sOffset="0" a="${t}" b="0" c="0" d="0"/>`;
    const text = map(
      road(1, 50, [section(0, [lane(-1, { widths: widths(-3) }), lane(-2, { widths: widths(-7) })])]),
    );
    expect(readOpenDrive(text, 'm').roads.get('1').laneSpan(0, -2, 10)).toEqual({ centre: -5, width: 4 });
  });

  outsideData.it("has the lane centres of esmini's road manager to 1 mm, and finds each lane again", () => {
    const files = readdirSync(outsideData.path(), { recursive: true });
    const tables = files.filter((file) => /^roads.*\.csv$/.test(file));
    expect(tables).toHaveLength(18);
    for (const table of tables) {
      const file = outsideData.path(
        files.find((name) => basename(name) === `${basename(table, '.csv')}.xodr`),
      );
      const { roads } = readOpenDrive(readTextFile(file, 1e7), file);
      for (const row of readFileSync(outsideData.path(table), 'utf8').trim().split('\n').slice(1)) {
        const [id, laneId, s, x, y, heading, width] = row.split(',').map(Number);
        const found = roads.get(String(id));
        const span = found.laneSpan(found.sectionAt(s), laneId, s);
        const pose = found.poseAt(s, span.centre);
        expect(Math.hypot(pose.x - x, pose.y - y, span.width - width), `${table}: ${row}`).toBeLessThan(
          0.001,
        );
        expect(locate([found], { x, y }, heading)[0].lane.id).toBe(laneId);
      }
    }
  });
});

describe('a route', () => {
  it.each([
    ['RHT', -5, 0, [-7, 0]],
    ['RHT', 2, Math.PI, [7, 0]],
    ['LHT', 2, 0, [0, 7]],
    ['LHT', -5, Math.PI, [0, -7]],
  ])(
    'in %s at y = %i goes with the traffic, without oncoming lanes or shoulder',
    (rule, y, heading, expected) => {
      const start = route(twoWay(rule), 400, y);
      expect(Math.cos(start.heading - heading)).toBeCloseTo(1, 9);
      expect(edges(start, 100)).toEqual(near(expected));
      expect(start.road.end).toBeCloseTo(heading === 0 ? 600 : 400, 6);
    },
  );

  it.each([
    [20, -1.75],
    [20, -5.25],
    [115, -1.75],
    [200, -5.25],
  ])('from (%f, %f) keeps both lanes through a junction, before and behind', (x, y) => {
    const start = route(JUNCTION, x, y, 0);
    for (let at = 5; at < 525; at += 5) expect(edges(start, at - x), `x = ${at}`).toEqual(near([-7, 0]));
    expect([start.road.line.arcs[0].s, start.road.end]).toEqual(near([-x, 530 - x]));
  });

  it('goes on beside a lane that ends', () => {
    const start = route(LANE_DROP, 10, -5.25);
    expect([0, 315, 600].flatMap((s) => edges(start, s))).toEqual(near([-7, 0, -5.25, 0, -3.5, 0], 1));
    expect(start.road.lanes[start.lane].width(600)).toBe(0);
  });

  it.each([
    [400, -9, undefined, 'no driving lane'],
    [400, -2, Math.PI, 'against lane -1'],
  ])('is refused at (%i, %i) with the heading %s', (x, y, heading, message) => {
    expect(() => route(twoWay(), x, y, heading)).toThrow(message);
  });

  it("suspects CARLA's coordinates when the mirror image is on the road", () => {
    expect(() => route(LANE_DROP, 10, 5)).toThrow('negate y');
  });
});

it.each([
  ['another root', '<html/>', /m\.xodr:1: <html> is not <OpenDRIVE>/],
  [
    'a decimal comma',
    twoWay().replace('hdg="0"', 'hdg="0,5"'),
    /m\.xodr:4: <geometry> hdg is "0,5"; write a decimal point/,
  ],
  ['a gap in the lane ids', twoWay().replace('id="-2"', 'id="-4"'), /m\.xodr:5: <lane> id is -3.*must be -2/],
  ['no shape', twoWay().replace('<line/>', ''), /m\.xodr:4: <geometry> has no shape/],
  [
    'an endless geometry',
    twoWay().replace('hdg="0" length="1000"', 'hdg="0" length="1e12"'),
    /m\.xodr:4: <geometry> length is 1000000000000; it must be 0 to/,
  ],
  [
    'a section beyond its road',
    twoWay().replace('<laneSection s="0"', '<laneSection s="2000"'),
    /m\.xodr:5: <laneSection> s is 2000; on this road it must be 0 to 1000/,
  ],
  [
    'coefficients for the other pRange',
    twoWay().replace('<line/>', '<paramPoly3 aU="0" bU="1" cU="0" dU="0" aV="0" bV="0" cV="0" dV="0"/>'),
    /m\.xodr:4: <paramPoly3> draws 1 m, but its <geometry> is 1000 m long; check pRange/,
  ],
  ['a newer revision', twoWay().replace('revMajor="1"', 'revMajor="2"'), /m\.xodr:2: .*unknown revision/],
])('a map with %s is refused by line', (_, text, message) => {
  expect(() => readOpenDrive(text, 'm.xodr')).toThrow(message);
});
