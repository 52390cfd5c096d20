import { describe, expect, it } from 'vitest';
import { graphOf } from '../../src/road/opendrive/graph.js';
import { readOpenDrive } from '../../src/road/opendrive/reader.js';
import { drivableWay, tooTightOn } from '../../src/road/swept-path.js';
import { isTurn, lengthOf, shortestWay, travellerOf } from '../../src/road/way-search.js';
import { LANE_DROP, lane, map, ring, road, section, twoWay } from './maps.js';

const graph = (text) => graphOf(readOpenDrive(text, 'map.xodr'));

/** Each leg as road:lane. */
function wayOn(text, [x, y], [toX, toY], speed = 8) {
  const lanes = graph(text);
  const way = shortestWay(lanes.under({ x, y }), lanes.under({ x: toX, y: toY }), travellerOf(2, speed));
  return way?.map(({ segment: { piece } }) => `${piece.road.id}:${piece.lane}`).join(' ');
}

describe('the lanes of an OpenDRIVE map', () => {
  it('are measured along their own centres', () => {
    const [{ segment }] = graph(ring()).under({ x: 100, y: -8.75 });
    const [round, off] = segment.successors.toSorted((a, b) => b.length - a.length);
    expect(round.length).toBeCloseTo((Math.PI / 2) * (12 + 8.75), 6);
    expect(off.length).toBeCloseTo((Math.PI / 2) * (12 - 1.75), 6);
    expect(off.predecessors).toEqual([segment]);
    expect(off.poseAt(off.length / 2).heading).toBeCloseTo(-Math.PI / 4, 6);
  });

  it.each([
    ['RHT', -1.75, 300, 0, -1],
    ['RHT', 1.75, 700, Math.PI, -1],
    ['LHT', 1.75, 300, 0, 1],
  ])('run with the traffic: %s at y = %f', (rule, y, distance, heading, outwards) => {
    const [place] = graph(twoWay(rule)).under({ x: 300, y });
    expect(place.distance).toBeCloseTo(distance, 6);
    expect(place.segment.poseAt(distance)).toMatchObject({ x: expect.closeTo(300), heading, width: 3.5 });
    expect(place.segment.beside(-outwards)).toBeUndefined();
    expect(place.segment.beside(outwards).poseAt(0).y).toBeCloseTo(3 * y);
  });
});

describe('the shortest way', () => {
  const OFF_THE_RING = [160.25, -80];

  it('changes lanes for a turn', () => {
    expect(wayOn(ring(), [90, -1.75], OFF_THE_RING)).toBe('1:-1 1:-2 1:-3 15:-1 5:-1');
  });

  it('goes round the block where the changes would be cramped, which depends on the speed', () => {
    expect(wayOn(ring(), [110, -1.75], OFF_THE_RING)).toMatch(/ 11:.* 14:.* 1:-3 15:-1 5:-1$/);
    expect(wayOn(ring(), [90, -1.75], OFF_THE_RING, 14)).toMatch(/ 11:/);
  });

  it('goes round to a goal behind, and finds none without a loop', () => {
    expect(wayOn(ring(), [90, -1.75], [80, -1.75])).toBe('1:-1 11:-1 2:-1 12:-1 3:-1 13:-1 4:-1 14:-1 1:-1');
    expect(wayOn(twoWay(), [90, -1.75], [80, -1.75])).toBeUndefined();
    expect(wayOn(twoWay(), [90, -1.75], [200, 1.75])).toBeUndefined();
  });

  it('takes a cramped change where there is no other way', () => {
    expect(wayOn(twoWay(), [90, -1.75], [100, -5.25])).toBe('1:-1 1:-2');
  });

  it('leaves a lane before it ends', () => {
    expect(wayOn(LANE_DROP, [10, -5.25], [500, -1.75])).toBe('1:-2 1:-1 1:-1 1:-1');
  });

  it('changes across many short sections, as early as it can', () => {
    const sections = Array.from({ length: 20 }, (_, i) => section(5 * i, [lane(-1), lane(-2)]));
    const way = wayOn(map(road(1, 100, sections)), [1, -1.75], [99, -5.25]);
    expect(way).toBe(`1:-1${' 1:-2'.repeat(20)}`);
  });
});

describe('a turn', () => {
  const segmentOf = (length, poseAt, more) => ({
    length,
    inJunction: true,
    successors: [],
    predecessors: [],
    beside: () => undefined,
    poseAt: (distance) => ({ ...poseAt(distance), width: 3.2 }),
    ...more,
  });

  it('may end on the heading that it began with', () => {
    const swerving = (by) => segmentOf(8, (d) => ({ x: d, y: 0, heading: by * Math.sin((Math.PI * d) / 8) }));
    expect([0.1, 0.7].map((by) => isTurn(swerving(by)))).toEqual([false, true]);
  });

  it('into the lane next door is left for a detour of 50 km', () => {
    const straight = (length, more) =>
      segmentOf(length, (x) => ({ x, y: 0, heading: 0 }), { inJunction: false, ...more });
    const back = straight(50);
    const round = (d) => ({ x: 1.6 * Math.sin(d / 1.6), y: 1.6 - 1.6 * Math.cos(d / 1.6), heading: d / 1.6 });
    const ways = [
      segmentOf(1.6 * Math.PI, round, { successors: [back] }),
      straight(50_000, { successors: [back] }),
    ];
    const ends = [straight(50, { successors: ways }), back].map((segment) => [{ segment, distance: 25 }]);
    const car = { length: 5, width: 2 };
    expect(tooTightOn(shortestWay(...ends, travellerOf(2, 8)), car)).toHaveLength(1);
    expect(lengthOf(drivableWay(...ends, travellerOf(2, 8), car))).toBe(50_050);
  });
});
