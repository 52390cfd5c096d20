import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { labelled } from '../../src/input/located.js';
import { readOpenDrive } from '../../src/road/opendrive/reader.js';
import { writeOpenDrive } from '../../src/road/opendrive-writer.js';
import { startOnMap } from '../../src/scenario/map-start.js';
import { buildScenario } from '../../src/scenario/native/build.js';
import { carlaPython, noCarlaWheel } from '../support/python.js';
import { LANE_DROP } from './maps.js';

const native = (road) =>
  buildScenario(labelled({ duration: 1, road, ego: { lane: 1, speed: 1 } }, 'test')).road;
const bends = [
  { length: 50 },
  { length: 200, turn: 'left', radius: 250 },
  { length: 90, turn: 'right', radius: 60 },
];
const ROADS = {
  straight: native({ lanes: 3, laneWidth: 4 }),
  bends: native({ lanes: 2, segments: bends }),
  circle: native({ lanes: 4, curve: { turn: 'right', radius: 80 } }),
  taper: startOnMap(readOpenDrive(LANE_DROP, 'm'), { x: 70, y: -1.75 }, { ahead: 900, behind: 70 }, Error)
    .road,
};

describe.each(Object.entries(ROADS))('the generated %s road', (_, road) => {
  it("has, for CARLA's own parser, waypoints within 2 cm of the lane centres", async ({ skip }) => {
    skip(Boolean(noCarlaWheel), noCarlaWheel || undefined);
    const script = fileURLToPath(new URL('waypoints.py', import.meta.url));
    const { stdout } = await execa(await carlaPython(), [script], { input: writeOpenDrive(road, -60, 600) });
    const waypoints = JSON.parse(stdout.slice(stdout.indexOf('[[')));
    expect(waypoints.length).toBeGreaterThan(100 * road.lanes.length);
    for (const [x, y, yaw, id] of waypoints) {
      const lane = road.lanes.at(id + 1);
      const place = road.line.project({ x, y: -y }, Math.abs(road.line.curvatureAt(0)) > 0 ? 0 : undefined);
      expect(Math.abs(place.offset - lane.centre(place.s))).toBeLessThan(0.02);
      expect(Math.cos(place.heading + (yaw * Math.PI) / 180)).toBeGreaterThan(0.99);
    }
  });
});

it('a circle is written once, however far the run goes', () => {
  const { roads } = readOpenDrive(writeOpenDrive(ROADS.circle, -60, 50_000), 'generated');
  expect(roads.get('1').length).toBeCloseTo(160 * Math.PI, 6);
});
