import { readdirSync } from 'node:fs';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../../src/input/package-files.js';
import { readTextFile } from '../../../src/input/text-file.js';
import { carriagewayAlong, standingAt } from '../../../src/road/carriageway.js';
import { graphOf } from '../../../src/road/opendrive/graph.js';
import { readOpenDrive } from '../../../src/road/opendrive/reader.js';
import { ReferenceLine } from '../../../src/road/reference-line.js';
import { Road } from '../../../src/road/road.js';
import { JUNCTION, LANE_DROP, twoWay } from '../../road/maps.js';
import { outsideData } from '../../support/outside-data.js';
import { DRIVER_FOLDER, noPython3, PYTHON } from './python.js';

/** A route from each driving lane of the map's first roads. */
function roadsOf(text) {
  const network = readOpenDrive(text, 'map.xodr');
  return [...network.roads.values()]
    .slice(0, 2)
    .flatMap((road) =>
      [...road.sections[0].lanes.values()]
        .filter((lane) => lane.drivable)
        .flatMap(
          ({ id, forward }) =>
            carriagewayAlong(
              standingAt(graphOf(network).placeOf({ road, section: 0, lane: id, forward }, 1)),
              { ahead: 600, behind: 50 },
            )?.road ?? [],
        ),
    );
}

/** Before, on and beyond the road, and exactly where its pieces meet. */
function placesOn({ line, lanes }, count) {
  const spread = Array.from({ length: count }, (_, i) => -80 + (i * 900) / count);
  const joints = [...line.arcs.slice(0, 4).map(({ s }) => s), ...lanes[0].shape.stations.slice(0, 4)];
  return [...spread, ...joints].map((s, i) => {
    const offset = 9 * Math.sin(i);
    const { x, y } = line.poseAt(s + 0.37, offset);
    return { s, offset, point: { x, y } };
  });
}

function answers(road, { s, offset, point }) {
  const { x, y, heading, curvature } = road.line.poseAt(s, offset);
  const near = road.line.project(point, s - 3);
  return [
    ...[x, y, heading, curvature, road.line.curvatureAt(s)],
    ...[road.line.project(point), near, near].flatMap((at) => [at.s, at.offset, at.heading, at.curvature]),
    ...[road.laneAt(s, offset), road.rightEdge(s), road.leftEdge(s), Math.min(road.end, 1e9)],
    ...road.lanes.flatMap((lane) => [
      ...[lane.right(s), lane.left(s), lane.centre(s), lane.width(s), lane.slope(s)],
      Math.min(lane.narrowsAt(s, s + 100, 2), 1e9),
    ]),
  ];
}

async function expectSame(roads, count) {
  const asked = roads.map((road) => ({ road, places: placesOn(road, count) }));
  const { stdout } = await execa(PYTHON, ['-B', packageFile('test/driver/languages/ask_road.py')], {
    input: JSON.stringify(asked),
    env: { PYTHONPATH: DRIVER_FOLDER },
  });
  const got = JSON.parse(stdout).flat(2);
  const wanted = asked.flatMap(({ road, places }) => places.flatMap((place) => answers(road, place)));
  expect(got.length).toBe(wanted.length);
  const differences = wanted.map((value, i) => [value, got[i]]).filter(([a, b]) => !(Math.abs(a - b) < 1e-9));
  expect(differences.slice(0, 5)).toEqual([]);
}

describe.skipIf(noPython3)("Python's Road gives what JavaScript's does", () => {
  it('on bends, a loop, a junction, dead ends and a tapering lane', async () => {
    const bends = [0.01, 0, -1 / 30, 0.002].map((curvature) => ({ length: 200, curvature }));
    const maps = [LANE_DROP, JUNCTION, twoWay('LHT'), readTextFile(packageFile('examples/bend.xodr'), 1e6)];
    const roads = [
      Road.uniform(ReferenceLine.fromSegments({ x: 5, y: -7, heading: 3 }, bends), 3, 3.5),
      Road.uniform(ReferenceLine.fromSegments({ x: 0, y: 0, heading: 0 }, []), 1, 3),
      ...maps.flatMap(roadsOf),
    ];
    expect(roads.some(({ lanes }) => lanes[0].width(0) > 3 && lanes[0].width(400) === 0)).toBe(true);
    expect(roads.some(({ end }) => end < 1000)).toBe(true);
    await expectSame(roads, 60);
  });

  outsideData.it("on esmini's maps", async () => {
    const folder = outsideData.path('esmini');
    const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.xodr'));
    const roads = files.flatMap((name) => roadsOf(readTextFile(`${folder}/${name}`, 1e8)).slice(0, 2));
    expect(roads.length).toBeGreaterThan(10);
    await expectSame(roads, 20);
  });
});
