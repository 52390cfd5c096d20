import { expect, it } from 'vitest';
import { Random } from '../../../src/math/random.js';
import { drive } from '../../support/scenarios.js';
import { scratchFile } from '../../support/scratch.js';
import { beside, document, lanelet, link, read, straight, tag } from './documents.js';

const roadOf = (...lanelets) => read(document({ lanelets })).road;
const widths = (road, s) => road.lanes.map((lane) => Number(lane.width(s).toFixed(1)));
const steps = (from, to, step) => Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
const arc = (radius, from, to) =>
  steps(from, to, 1).map((s) => [
    radius * Math.sin(s / radius),
    radius * (1 - Math.cos(s / radius)),
    s / radius,
  ]);

it('takes the neighbours that carry cars the same way, linked from either side, and carries them on', () => {
  const { road, ego } = read(
    document({
      lanelets: [
        straight(1, -50, 150, 0, beside('Left', 2, 'opposite')),
        straight(2, 150, -50, 3.5),
        straight(3, -50, 150, -3.5, beside('Left', 1), beside('Right', 4)),
        straight(4, -50, 150, -7, tag('laneletType', 'sidewalk')),
      ],
    }),
  );
  expect([ego.lane, road.end]).toEqual([1, Number.POSITIVE_INFINITY]);
  for (const s of [-200, 0, 900]) expect(widths(road, s)).toEqual([3.5, 3.5]);
});

it('goes straight on at a fork, where the exit opens as a lane and then leaves', () => {
  const road = roadOf(
    straight(1, -50, 50, 0, link('successor', 2), link('successor', 3)),
    lanelet(2, [
      [50, 0],
      [100, -3.5],
      [120, -3.5],
    ]),
    straight(3, 50, 120, 0, beside('Right', 2)),
    straight(4, 120, 300, 0, link('predecessor', 3)),
  );
  expect(road.line.poseAt(200).y).toBeCloseTo(0, 6);
  expect([40, 70, 110, 130].map((s) => widths(road, s))).toEqual([0, 1.4, 3.5, 0].map((exit) => [exit, 3.5]));
});

it('carries on beside a ramp that ends, and the ego leaves it in time', async () => {
  const lanelets = [
    straight(1, -50, 120, 0, beside('Left', 2)),
    straight(2, -50, 120, 3.5, link('successor', 3)),
    straight(3, 120, 400, 3.5),
  ];
  const road = roadOf(...lanelets);
  expect([100, 140].map((s) => widths(road, s))).toEqual([3.5, 0].map((ramp) => [ramp, 3.5]));
  const { result, last } = await drive(scratchFile('ramp.xml', document({ lanelets })));
  expect(result.verdict).toBe('pass');
  expect(last.ego.x).toBeGreaterThan(150);
  expect(last.ego.y).toBeCloseTo(3.5, 0);
});

it('finds no bend in a noisy straight', () => {
  const random = new Random(1);
  const centres = steps(-100, 300, 2).map((x) => [x, 0.05 * random.normal()]);
  const road = roadOf(lanelet(1, centres));
  expect(Math.max(...road.line.arcs.map(({ curvature }) => Math.abs(curvature)))).toBeLessThan(1 / 3000);
});

it('shows the predictor no bend in a roughly drawn straight', () => {
  const centres = steps(-100, 300, 5).map((x, i) => [x, i % 2 === 0 ? 0.08 : -0.08]);
  const [{ segment }] = read(document({ lanelets: [lanelet(1, centres)] })).laneGraph.under({ x: 0, y: 0 });
  for (const distance of steps(20, 380, 1))
    expect(Math.abs(segment.poseAt(distance).heading)).toBeLessThan(0.01);
});

it('keeps the borders as drawn where the reference line is smoothed', () => {
  const centres = steps(-100, 300, 20).map((x, i) => [x, i % 2 === 0 ? 0.2 : -0.2]);
  const road = roadOf(lanelet(1, centres));
  expect(Math.abs(road.line.poseAt(100).y)).toBeLessThan(0.02);
  for (const [x, y] of centres) {
    const { s, offset } = road.line.project({ x, y: y + 1.75 });
    // A 2 m chord cuts a corner of 0.04 rad by up to 20 mm, and a border is stored to 2 mm.
    expect(Math.abs(road.leftEdge(s) - offset)).toBeLessThan(0.022);
  }
});

it.each([25, 100, 600])('keeps a bend of radius %i m', (radius) => {
  const length = Math.min(4 * radius, 400);
  const road = roadOf(straight(1, -100, 0, 0, link('successor', 2)), lanelet(2, arc(radius, 0, length)));
  expect(road.line.curvatureAt(length / 2) * radius).toBeCloseTo(1, 1);
  for (const s of steps(-50, length, 10)) expect(Math.abs(road.lanes[0].centre(s))).toBeLessThan(0.6);
});

it('follows a ring for as many laps as the run needs', () => {
  const ring = lanelet(1, arc(314 / (2 * Math.PI), 0, 314), link('successor', 1));
  const { road } = read(document({ lanelets: [ring] }), { duration: 60 });
  expect(road.line.poseAt(3 * 314).heading - road.line.poseAt(0).heading).toBeCloseTo(6 * Math.PI, 0);
});
