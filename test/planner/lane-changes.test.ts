import { describe, expect, it } from 'vitest';
import { signedDistance } from '../../src/geometry/box-distance.js';
import { run } from '../../src/index.js';
import { lane, map, road, section, width } from '../road/maps.js';
import { changeLane, changeSpeed, drive, NOISY, ONE_LANE } from '../support/scenarios.js';
import { scratchTree } from '../support/xosc.js';

const TWO_LANES = { lanes: 2, laneWidth: 3.5 };
const TRUCK = { length: 16, width: 2.55 };
const OVERTAKE = { planner: { overtake: true } };
const isPast = ({ ego, actors }, index = 0) => ego.x > actors[index].x + 10;
const platoon = (lane, speed, places, more = {}) => places.map((ahead) => ({ lane, ahead, speed, ...more }));
/** The hardest braking of any actor, m/s². */
const hardestBraking = (ticks) =>
  Math.max(
    ...ticks
      .slice(1)
      .flatMap(({ actors }, k) => actors.map(({ vx }, i) => 20 * (ticks[k].actors[i].vx - vx))),
  );

describe('with something that stands in its lane, the ego', () => {
  it.each([
    ['a cone', { kind: 'object', offset: -1.2, length: 0.4, width: 0.4 }, {}],
    ['a car', {}, {}],
    ['a car, through noise', {}, NOISY],
  ])('goes round %s in comfort, and comes back', async (_, body, sensor) => {
    const traffic = [{ lane: 1, ahead: 100, speed: 0, ...body }];
    const { result, last, speeds } = await drive({
      ego: { lane: 1, speed: 15 },
      traffic,
      duration: 14,
      config: { sensor },
    });
    expect(isPast(last)).toBe(true);
    expect(result.minClearance).toBeGreaterThan(1.2);
    expect(Math.min(...speeds)).toBeGreaterThan(11);
    expect(result.peaks.lateralAccel).toBeLessThan(2);
    expect(Math.abs(result.finalLaneOffset)).toBeLessThan(0.3);
  });

  it.each([4, 6])('creeps out from a standstill %i m behind it', async (gap) => {
    const traffic = [{ lane: 1, ahead: gap + 5, speed: 0 }];
    const { result, last } = await drive({
      road: TWO_LANES,
      ego: { lane: 1, speed: 0, desiredSpeed: 14 },
      traffic,
    });
    expect(isPast(last)).toBe(true);
    expect(result.verdict).toBe('pass');
    expect(result.minClearance).toBeGreaterThan(0.5);
  });

  it('creeps through a pass that leaves less than limits.minDistance', async () => {
    const traffic = [{ lane: 1, ahead: 15, speed: 0, offset: 0.8, kind: 'object', length: 8, width: 3 }];
    const road = { lanes: 2, laneWidth: 3.75 };
    const { result, last } = await drive({
      road,
      ego: { lane: 1, speed: 0, desiredSpeed: 8 },
      traffic,
      duration: 20,
    });
    expect(isPast(last)).toBe(true);
    expect(result.verdict).toBe('pass');
    expect(result.minClearance).toBeGreaterThan(0.4);
  });

  it('waits for the next lane to clear, with room to pull out', async () => {
    const traffic = [{ lane: 1, ahead: 50, speed: 0, ...TRUCK }, ...platoon(2, 10, [0, -18, -36, -54, -72])];
    const { result, at, last } = await drive({
      road: TWO_LANES,
      ego: { lane: 1, speed: 10 },
      traffic,
      duration: 21,
    });
    expect(signedDistance(at(9).ego, at(9).actors[0])).toBeCloseTo(8, 0);
    expect(isPast(last)).toBe(true);
    expect(result.minClearance).toBeGreaterThan(0.9);
  });

  it('does not take the car that waits behind it for the tail of a queue', async () => {
    const traffic = [
      { lane: 1, ahead: 10, speed: 0, length: 2.2, width: 0.8 },
      { lane: 1, ahead: -7, speed: 0 },
    ];
    const { last } = await drive({ road: TWO_LANES, ego: { lane: 1, speed: 0, desiredSpeed: 10 }, traffic });
    expect(isPast(last)).toBe(true);
  });

  it('leaves a much faster car behind the room that it wants', async () => {
    const traffic = [{ lane: 1, ahead: 120, speed: 0 }, ...platoon(2, 28, [-65], { driver: 'idm' })];
    const { ticks, last } = await drive({
      road: TWO_LANES,
      ego: { lane: 1, speed: 18 },
      traffic,
      duration: 16,
    });
    expect(isPast(last)).toBe(true);
    expect(hardestBraking(ticks)).toBeLessThan(3);
  });

  it('passes two blocked lanes by the third', async () => {
    const traffic = [1, 2].map((lane) => ({ lane, ahead: 150, speed: 0 }));
    const { last, widest } = await drive({ ego: { lane: 1, speed: 15 }, traffic, duration: 14 });
    expect(isPast(last)).toBe(true);
    expect(widest).toBeGreaterThan(6.5);
  });

  it('passes a row of cars at the kerb in one move, but joins a queue', async () => {
    const source = (offset) => ({
      ego: { lane: 1, speed: 12 },
      traffic: platoon(1, 0, [70, 77, 84], { offset }),
      duration: 12,
    });
    const [row, queue] = [await drive(source(-1)), await drive(source(0))];
    expect(isPast(row.last, 2)).toBe(true);
    expect(queue.widest).toBeLessThan(0.1);
  });

  it('gives a leader that has just stopped time to move on, and then goes round', async () => {
    const traffic = [{ ahead: 25, speed: 10, events: [changeSpeed(0.5, 0, 3)] }];
    const { at, last, result } = await drive({ ego: { speed: 10 }, traffic, duration: 20 });
    expect(Math.abs(at(11).ego.y)).toBeLessThan(0.1);
    expect(isPast(last)).toBe(true);
    expect(result.verdict).toBe('pass');
  });

  it.each([
    ['one lane', { road: ONE_LANE }],
    ['keepLane', { config: { planner: { keepLane: true } } }],
  ])('stops at the standstill gap with %s', async (_, source) => {
    const { last } = await drive({
      ego: { speed: 10 },
      traffic: [{ ahead: 50, speed: 0 }],
      duration: 14,
      ...source,
    });
    expect(signedDistance(last.ego, last.actors[0])).toBeCloseTo(3, 0);
  });
});

describe('with planner.overtake, the ego', () => {
  const truck = { lane: 1, ahead: 120, speed: 20, ...TRUCK };

  it('passes a truck on the left, and comes back', async () => {
    const source = { ego: { speed: 30 }, traffic: [{ ...truck, lane: 2 }], duration: 24, config: OVERTAKE };
    const { result, ticks, last } = await drive(source);
    expect(isPast(last)).toBe(true);
    expect(Math.min(...ticks.map(({ ego }) => ego.y))).toBeGreaterThan(-0.3);
    expect(Math.abs(result.finalLaneOffset)).toBeLessThan(0.3);
    expect(result.peaks.decel).toBeLessThan(1.2);
  });

  it('lets faster cars by first, and makes none of them brake hard', async () => {
    const traffic = [{ ...truck, ahead: 60 }, ...platoon(2, 30, [-20, -80], { driver: 'idm' })];
    const source = { road: TWO_LANES, ego: { lane: 1, speed: 22, desiredSpeed: 30 }, traffic, duration: 30 };
    const { ticks, last } = await drive({ ...source, config: OVERTAKE });
    expect(isPast(last)).toBe(true);
    expect(hardestBraking(ticks)).toBeLessThan(2);
  });

  it('turns back when a car from the far lane takes the gap', async () => {
    const rival = { lane: 3, ahead: -2, speed: 25, events: [changeLane(1, 3, 2)] };
    const source = { ego: { lane: 1, speed: 25 }, traffic: [{ ...truck, ahead: 100 }, rival], duration: 6 };
    const { result, widest, last } = await drive({ ...source, config: OVERTAKE });
    expect(widest).toBeGreaterThan(0.1);
    expect(last.ego.y).toBeCloseTo(-3.5, 0);
    expect(result.minClearance).toBeGreaterThan(0.9);
    expect(result.planStatus.emergency).toBeUndefined();
  });

  it('cannot also keep its lane', async () => {
    const config = { planner: { overtake: true, keepLane: true } };
    await expect(drive({ ego: { speed: 10 }, config })).rejects.toThrow(/planner.keepLane forbids/);
  });
});

describe('where its lane ends, the ego', () => {
  const onRamp = (traffic, duration) => ({
    duration,
    road: { file: 'test/planner/ramp.xodr' },
    ego: { start: { x: 150, y: -7, heading: 0 }, speed: 15 },
    traffic: traffic.map((actor, index) => ({ id: `car${index}`, ...actor })),
  });
  const merge = async (source) => {
    const ticks = [];
    return { result: await run(source, { onTick: (tick) => ticks.push(tick) }), ticks, last: ticks.at(-1) };
  };

  it('merges behind a platoon that leaves no gap', async () => {
    const { result, last } = await merge(onRamp(platoon(2, 15, [5, -20, -45]), 20));
    expect(result.verdict).toBe('pass');
    expect(last.ego.x).toBeGreaterThan(280);
    expect(last.ego.x).toBeLessThan(last.actors[2].x);
  });

  it('keeps up with dense traffic for as long as it can still stop in comfort', async () => {
    const { result, ticks } = await merge({
      ...onRamp(platoon(2, 26, [32, -20, -72, -124, -176]), 15),
      road: { file: 'carla-scenarios/maps/motorway.xodr' },
      ego: { start: { road: '10', lane: -4, s: 3 }, speed: 22.8, desiredSpeed: 31.3 },
    });
    expect(result.verdict).toBe('pass');
    expect(ticks[70].ego.vx).toBeGreaterThan(24.5);
    expect(result.peaks.decel).toBeLessThan(3);
  });

  it('falls back into a gap without stopping, and makes nobody brake hard', async () => {
    const { result, ticks, last } = await merge(onRamp(platoon(2, 15, [2, -50], { driver: 'idm' }), 14));
    expect(result.verdict).toBe('pass');
    expect(last.ego.x).toBeGreaterThan(last.actors[1].x);
    expect(Math.min(...ticks.map(({ ego }) => ego.vx))).toBeGreaterThan(8);
    expect(hardestBraking(ticks)).toBeLessThan(3);
  });
});

it('does not wait for a lane that is still opening beside the place where it would wait', async () => {
  const sections = [
    section(0, [lane(-1, { to: -1 })]),
    section(100, [lane(-1, { from: -1, to: -1 }), lane(-2, { to: -2, widths: width(0, 0.1) })]),
    section(135, [lane(-1, { from: -1 }), lane(-2, { from: -2 })]),
  ];
  const file = scratchTree({ 'x.xodr': map(road(1, 600, sections)) })('x.xodr');
  const ego = { start: { road: 1, lane: -1, s: 40 }, goal: { road: 1, lane: -2, s: 139 }, speed: 8.6 };
  const { failures } = await run({ road: { file }, ego, duration: 22 });
  expect(failures.map(({ criterion }) => criterion)).not.toContain('maxIdle');
});
