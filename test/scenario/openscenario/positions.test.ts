import { describe, expect, it } from 'vitest';
import { AXLE, build, lane, play, position, road, speed, teleport } from './writing.js';

const near = (value) => expect.closeTo(value, 4);
const poseAt = (where, spec = {}) => {
  const { x, y, heading } = play({ ...spec, init: { ...spec.init, Car: [teleport(where)] } }, 0).car(0);
  return [x, y, Math.cos(heading), Math.sin(heading)];
};
const pose = (x, y, heading) => [x, y, Math.cos(heading), Math.sin(heading)].map(near);
const fromEgo = { entityRef: 'Ego' };
const { PI } = Math;

describe('positions', () => {
  it.each([
    ['World', { x: 30, y: 3, h: 0.2 }, undefined, [30, 3, 0.2]],
    ['Lane', { roadId: 1, laneId: -3, s: 40, offset: 0.5 }, undefined, [40, -9.5, 0]],
    ['Lane', { roadId: 1, laneId: 2, s: 40, offset: 0.5 }, undefined, [40, 6.5, PI]],
    ['Lane', { roadId: 1, laneId: 2, s: 40 }, { type: 'relative', h: 0.1 }, [40, 6, PI + 0.1]],
    ['Lane', { roadId: 1, laneId: 2, s: 40 }, { type: 'absolute', h: 0.1 }, [40, 6, 0.1]],
    ['Lane', { roadId: 1, laneId: 0, s: 40, offset: 0.5 }, undefined, [40, 0.5, 0]],
    ['Road', { roadId: 1, s: 40, t: -15 }, undefined, [40, -15, 0]],
    ['Road', { roadId: 1, s: 40, t: 3 }, undefined, [40, 3, 0]],
    ['Road', { roadId: 1, s: 40, t: 3 }, { type: 'relative', h: 0.1 }, [40, 3, 0.1]],
    ['RelativeLane', { ...fromEgo, dLane: 1, ds: -20, offset: -1 }, undefined, [80, -3, 0]],
    ['RelativeLane', { ...fromEgo, dLane: 2, ds: 20 }, undefined, [120, 2, 0]],
    ['RelativeRoad', { ...fromEgo, ds: 20, dt: -3 }, undefined, [120, -9, 0]],
  ])('places %sPosition %j, turned by %j', (kind, attributes, orientation, expected) => {
    expect(poseAt(position(kind, attributes, orientation))).toEqual(pose(...expected));
  });

  it.each([
    ['RelativeWorld', { dx: 10, dy: 1 }, undefined, [510, 7, PI]],
    ['RelativeObject', { dx: 10, dy: 1 }, { type: 'relative', h: 0.3 }, [490, 5, PI + 0.3]],
    ['RelativeRoad', { ds: 10, dt: 1 }, undefined, [510, 7, 0]],
    ['RelativeLane', { ds: 10, dLane: 1, offset: 1 }, undefined, [510, 11, 0]],
    ['RelativeLane', { dsLane: 10, dLane: 1, offset: 1 }, undefined, [490, 11, PI]],
  ])(
    'places %sPosition %j from an ego on the other carriageway',
    (kind, attributes, orientation, expected) => {
      const init = { Ego: [teleport(lane(2, 500)), speed(20)] };
      expect(poseAt(position(kind, { ...fromEgo, ...attributes }, orientation), { init })).toEqual(
        pose(...expected),
      );
    },
  );

  it.each([
    ['Road', { roadId: 1, s: 40, t: 3 }, [40, -3, 0]],
    ['Lane', { roadId: 1, laneId: -1, s: 40, offset: 1 }, [40, -3, 0]],
    ['Lane', { roadId: 1, laneId: 1, s: 40, offset: 1 }, [40, 3, PI]],
    ['RelativeRoad', { ...fromEgo, ds: 20, dt: 1 }, [120, -7, 0]],
    ['RelativeLane', { ...fromEgo, dLane: 0, ds: 20, offset: 1 }, [120, -7, 0]],
  ])('places %sPosition %j to the right for scenario_runner', (kind, attributes, expected) => {
    expect(poseAt(position(kind, attributes), { description: 'CARLA:' })).toEqual(pose(...expected));
  });

  it('measures ds on the reference line, and dsLane on the lane', () => {
    const roads = [road({ length: 600, shape: '<arc curvature="0.005"/>' })];
    const onCircle = (angle) => pose(206 * Math.sin(angle), 200 - 206 * Math.cos(angle), angle);
    expect(poseAt(position('RelativeLane', { ...fromEgo, dLane: 0, ds: 100 }), { roads })).toEqual(
      onCircle(1),
    );
    expect(poseAt(position('RelativeLane', { ...fromEgo, dLane: 0, dsLane: 103 }), { roads })).toEqual(
      onCircle(1),
    );
  });

  it('places an entity from one that Init names after it', () => {
    const init = {
      Car: [
        speed({ entityRef: 'Lead', value: 1, speedTargetValueType: 'delta', continuous: false }),
        teleport(position('RelativeRoad', { entityRef: 'Lead', ds: -10, dt: 0 })),
      ],
      Lead: [teleport(lane(-1, 300)), speed(7)],
    };
    expect(play({ init }, 0).car(0)).toMatchObject({ x: 290, speed: 8 });
  });

  it("starts the ego's box ahead of its reference point, among the lanes that go its way", () => {
    const { ego, road } = build({ init: { Ego: [teleport(lane(3, 540, { offset: 0.5 })), speed(20)] } });
    expect(ego).toMatchObject({
      x: near(540 - AXLE),
      y: near(10.5),
      lane: 0,
      speed: 20,
      desiredSpeed: 20,
      length: 4,
    });
    expect(road.lanes).toHaveLength(3);
    expect(road.line.poseAt(ego.s)).toMatchObject({ x: near(ego.x), y: near(10) });
  });

  it.each([
    [lane(-4, 10), /<LanePosition> needs lane -4, which road 1 lacks/],
    [lane(-1, 1001), /s is 1001; on road 1 it must be 0 to 1000/],
    [lane(-1, 10, { roadId: 7 }), /roadId is "7", which the map lacks/],
    [position('RelativeLane', { ...fromEgo, dLane: 0, ds: -101 }), /lies beyond the end of road 1/],
    [position('RelativeLane', { entityRef: 'Car', dLane: 0, ds: 1 }), /needs Car, which is not in the scene/],
    [position('Geo', { latitude: 1, longitude: 1 }), /test.xosc:\d+: <GeoPosition> is not supported/],
  ])('refuses %s', (where, message) => {
    expect(() => poseAt(where)).toThrow(message);
  });
});
