import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readOpenDrive } from '../../src/road/opendrive/reader.js';
import { RoadMesh } from '../../src/stand-in/carla/road-mesh.js';
import { parseParked } from '../../src/stand-in/carla/scenery.js';
import { needsCarlaWheel, probe, probeOn, standIn } from './probe.js';

const mapOf = (name) =>
  readFileSync(new URL(`../simulator/carla/maps/${name}.xodr`, import.meta.url), 'utf8');
const STREET = mapOf('near');
const heightsOf = (places) => places.map((place) => place && Math.max(-1, Number(place[2].toFixed(1))));

test('the mesh has no hole in a bend that is tighter than the road is wide', () => {
  const tight = STREET.replaceAll('"400"', '"6"').replace('<line/>', '<arc curvature="-0.27"/>');
  const network = readOpenDrive(tight, 'bend');
  const { x, y } = network.roads.get('1').poseAt(3, -1.75);
  expect(new RoadMesh(network).heightUnder({ x, y: -y, z: 1 })).toBe(0);
});

describe("the stand-in's maps", () => {
  needsCarlaWheel();

  test('a direct junction ends it', async () => {
    const server = await standIn();
    expect(await probeOn(server, 'maps.send', { text: mapOf('direct') })).toMatch(/time-?out/i);
    expect(await server.closed).toMatch(/parser aborts .* direct junction/);
  });

  test('a generated map is only its mesh, and beyond 10.4 km an actor is destroyed', async () => {
    const places = [
      [20, 1.75],
      [0, 1.75],
      [40, 8],
      [10_400, 0],
      [10_500, 0],
    ];
    expect(heightsOf(await probe('maps.heights', { text: STREET, places }))).toEqual([0, -1, -1, -1, null]);
  });

  test('in a town, cars climb a ramp, pass under it, and stand beside it', async () => {
    const [road] = /<road.*<\/road>/s.exec(STREET);
    const rising = '<elevationProfile><elevation s="0" a="5" b="0.1" c="0" d="0"/></elevationProfile><lanes>';
    const Bridge = STREET.replace(road, road + road.replace('id="1"', 'id="2"').replace('<lanes>', rising));
    const places = [
      [20, 1.75, 7.3],
      [20, 1.75, 0.3],
      [20, 30, 0.3],
      [20, 30, -100],
    ];
    const found = await probe('maps.heights', { town: 'Bridge', places, speed: 10 }, { towns: { Bridge } });
    const [[x, , z], ...others] = found;
    expect(x).toBeGreaterThan(30);
    expect(z).toBeCloseTo(5 + 0.1 * x, 1);
    expect(heightsOf(others)).toEqual([0, 0, -1]);
  });

  test('parked cars are listed by mesh and are solid until they are turned off, but are no actors', async () => {
    const parked = ['80,0,0', '90,9,0,bus'].map(parseParked);
    expect(await probe('maps.scenery', {}, { parked })).toEqual({
      boxes: [
        [80, false],
        [80, false],
        [20, true],
      ],
      objects: ['Parked_0_SM_0', 'Parked_0_SM_1'],
      actors: 0,
      blocked: expect.stringMatching(/collision at spawn/),
      blockedWhenOff: null,
    });
    expect(() => parseParked('80,0')).toThrow(/--parked 80,0: give X,Y,YAW/);
  });
});
