import { describe, expect, it } from 'vitest';
import { offsetFrom } from '../../src/geometry/box.js';
import { run } from '../../src/index.js';
import { labelled } from '../../src/input/located.js';
import { buildScenario } from '../../src/scenario/native/build.js';
import { speedOf } from '../../src/vehicle/state.js';
import { lane, map, road, section, width } from '../road/maps.js';
import { scratchTree } from '../support/xosc.js';

/** A quarter turn to the right after 20 m of straight. The radius is that of the inner lane, in which the ego starts. */
function corner(radius, laneWidth, { lanes = 1, ego = { speed: 6 }, ...rest } = {}) {
  const ids = Array.from({ length: lanes }, (_, i) => -1 - i);
  const sections = [
    section(
      0,
      ids.map((id) => lane(id, { from: id, to: id, widths: width(laneWidth) })),
    ),
  ];
  const outer = radius + (lanes - 0.5) * laneWidth;
  const next = (id) => `<successor elementType="road" elementId="${id}" contactPoint="start"/>`;
  const text = map(
    road(1, 40, sections, { links: next(2) }),
    road(2, (outer * Math.PI) / 2, sections, {
      x: 40,
      shape: `<arc curvature="${-1 / outer}"/>`,
      links: next(3),
    }),
    road(3, 300, sections, { x: 40 + outer, y: -outer, heading: -Math.PI / 2 }),
  );
  const file = scratchTree({ 'x.xodr': text })('x.xodr');
  return { road: { file }, ego: { start: { road: 1, lane: -lanes, s: 20 }, ...ego }, duration: 10, ...rest };
}

async function drive(source, options = {}) {
  const ticks = [];
  const result = await run(source, { ...options, onTick: (tick) => ticks.push(tick) });
  return { result, ticks, speeds: ticks.map(({ ego }) => speedOf(ego)) };
}

/** The least room between any point of the body's sides and the road's edges. */
function roomOf(source, ticks) {
  const { road } = buildScenario(labelled(source, 'test'));
  const roomAt = ({ ego, s }, i) => {
    const place = road.line.project(
      offsetFrom(ego, ((i >> 1) / 20 - 0.5) * ego.length, (i % 2 ? 0.5 : -0.5) * ego.width),
      s,
    );
    return Math.min(road.leftEdge(place.s) - place.offset, place.offset - road.rightEdge(place.s));
  };
  return Math.min(...ticks.map((tick) => Math.min(...Array.from({ length: 42 }, (_, i) => roomAt(tick, i)))));
}

describe('a tight turn is taken with the whole body on the road', () => {
  it.each([
    [
      'of 10 m from its start',
      () => ({
        duration: 9,
        road: { lanes: 1, segments: [{ length: 15.7, turn: 'left', radius: 10 }] },
        ego: { lane: 1, speed: 5 },
      }),
      0.1,
    ],
    ['of 8 m in a lane of 3 m', () => corner(8, 3, { duration: 14 }), 0.02],
    ["of 4 m, under the car's turning radius", () => corner(4, 4.5), 0.25],
    ['of 3 m, by way of the lane outside it', () => corner(3, 3.2, { lanes: 2, duration: 12 }), 0.1],
  ])('%s', async (_, make, room) => {
    const source = make();
    const { result, ticks, speeds } = await drive(source);
    expect(result).toMatchObject({ verdict: 'pass', planStatus: { safe: ticks.length } });
    expect(result.distance).toBeGreaterThan(40);
    expect(Math.min(...speeds)).toBeGreaterThan(1.5);
    expect(result.peaks.lateralAccel).toBeLessThan(3.1);
    expect(roomOf(source, ticks)).toBeGreaterThan(room);
  });

  it('from a crawl in the middle of it, off the line that it would have taken', async () => {
    const source = corner(6, 4, {
      ego: { start: { road: 2, lane: -1, s: 3 }, speed: 0.5, desiredSpeed: 8 },
      duration: 7,
    });
    const { result } = await drive(source);
    expect(result.verdict).toBe('pass');
    expect(result.distance).toBeGreaterThan(12);
  });

  it('after a stop in the middle of it', async () => {
    const traffic = [
      { id: 'car', lane: 1, ahead: 32, speed: 0, events: [{ at: 11, changeSpeed: { to: 8, rate: 3 } }] },
    ];
    const source = corner(5, 3.8, { traffic, duration: 18 });
    const { result, ticks, speeds } = await drive(source);
    expect(speeds[218]).toBeLessThan(0.05);
    expect(ticks[218].command.steer).toBeLessThan(-0.5);
    expect(result.verdict).toBe('pass');
    expect(result.distance).toBeGreaterThan(35);
    expect(roomOf(source, ticks)).toBeGreaterThan(0.1);
  });
});

it('stops before a turn that is too tight, and fails saying so', async () => {
  const { result } = await drive(corner(3, 3, { duration: 11 }));
  expect(result.offRoad).toBe(false);
  expect(result.distance).toBeLessThan(20);
  expect(result.peaks.decel).toBeLessThan(3);
  expect(result.reasons).toEqual([
    expect.stringContaining(
      'at a turn of 3.0 m radius that is too tight for the car, 5.0 by 2.0 m with a turning radius of 4.5 m.',
    ),
  ]);
});

it('does not blame a turn that fits for a driver that stands', async () => {
  const driver = () => ({ plan: () => ({ acceleration: -1.2, yawRate: 0 }) });
  const { result } = await drive(corner(4, 4.5), { driver });
  expect(result.reasons).toEqual([expect.stringContaining('m radius, with nothing in its way.')]);
});

it('holds a yaw rate that the user has set in turns too', async () => {
  const { result, ticks } = await drive(
    corner(10, 3.5, { duration: 14, config: { limits: { yawRate: 0.25 } } }),
  );
  expect(result.verdict).toBe('pass');
  expect(result.distance).toBeGreaterThan(36);
  expect(
    Math.max(...ticks.flatMap(({ plan }) => plan.controls.map(([, yawRate]) => -yawRate))),
  ).toBeLessThanOrEqual(0.25);
});
