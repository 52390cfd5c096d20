import { describe, expect, it } from 'vitest';
import { corners } from '../../../src/geometry/box.js';
import { Random } from '../../../src/math/random.js';
import { wrapAngle } from '../../../src/math/scalar.js';
import { ReferenceLine } from '../../../src/road/reference-line.js';
import { Lane, Road } from '../../../src/road/road.js';
import { Anchor } from '../../../src/simulator/can/anchor.js';
import { laneGuide } from '../../../src/simulator/can/lane-guide.js';
import { lateralLimit, traceStop } from '../../../src/simulator/can/stop-path.js';

const SIZE = { length: 4.8, width: 1.9 };
const LIMITS = { deceleration: 2.5, lateral: lateralLimit(1), curvature: 0.22 };
const lineOf = (...segments) =>
  ReferenceLine.fromSegments(
    { x: 0, y: 0, heading: 0 },
    segments.map(([length, curvature]) => ({ length, curvature })),
  );
const STRAIGHT = Road.uniform(lineOf([500, 0]), 3, 4);

function carOn(road, { s = 0, offset = 0, angle = 0, speed = 20, yawRate = 0 }) {
  const { x, y, heading: along } = road.line.poseAt(s, offset);
  const heading = along + angle;
  const [vx, vy] = [speed * Math.cos(heading), speed * Math.sin(heading)];
  return { ...SIZE, x, y, heading, vx, vy, yawRate, acceleration: 0 };
}

/** From the car on, each chord with its length and direction, and the distance to its start. */
function chordsOf(road, state, limits = LIMITS) {
  const ego = carOn(road, state);
  const path = traceStop(ego, limits, laneGuide(road, state.s ?? 0, SIZE, limits.lateral));
  const ahead = path.slice(path.findIndex(({ x, y }) => x === ego.x && y === ego.y));
  let distance = 0;
  const chords = ahead.slice(1).map((to, index) => {
    const { x, y } = ahead[index];
    const step = Math.hypot(to.x - x, to.y - y);
    distance += step;
    return { x, y, heading: Math.atan2(to.y - y, to.x - x), step, distance: distance - step };
  });
  return { ego, path, chords };
}

function courseOn(road, state, limits) {
  const { chords } = chordsOf(road, state, limits);
  const margins = chords
    .flatMap((chord) => corners({ ...chord, ...SIZE }))
    .map((corner) => road.line.project(corner))
    .map(({ s, offset }) => Math.min(road.leftEdge(s) - offset, offset - road.rightEdge(s)));
  return { margin: Math.min(...margins), end: road.line.project(chords.at(-1)).offset };
}

describe('a stopping path', () => {
  it("meets the gateway's conditions from any state, on the road or far from it", () => {
    const random = new Random(1);
    const road = Road.uniform(lineOf([50, 0], [40, 0.05], [60, -0.02], [12, 0.2]), 2, 3.5);
    const within = (most) => most * (2 * random.uniform() - 1) * random.uniform();
    for (let count = 0; count < 500; count++) {
      const speed = count % 10 === 0 ? 0 : Math.abs(within(70));
      const state = {
        s: 80 + within(120),
        offset: within(40),
        angle: within(3.2),
        speed,
        yawRate: within(1),
      };
      const { ego, path, chords } = chordsOf(road, state);
      const steps = chords.map(({ step }) => step);
      const strain = chords.slice(1).map(({ heading, step, distance }, index) => {
        const curvature = Math.abs(wrapAngle(heading - chords[index].heading)) / ((step + steps[index]) / 2);
        const squared = speed ** 2 - 5 * Math.max(0, distance - 0.5 * speed);
        return Math.max((curvature * squared) / 8, curvature / 0.2201);
      });
      expect(path.length).toBeLessThanOrEqual(400);
      expect([Math.min(...steps) >= 0.5, Math.max(...steps) <= 5]).toEqual([true, true]);
      expect(chords.at(-1).distance + steps.at(-1)).toBeGreaterThan(speed ** 2 / 5 + speed / 2 + 5);
      expect(Math.abs(wrapAngle(chords[0].heading - ego.heading))).toBeLessThan(0.1);
      expect(Math.max(...strain)).toBeLessThan(1);
    }
  });

  it.each([
    ['keeps its lane', { offset: 0.8 }, 0],
    ['turns back from a swerve that has only begun', { offset: 0.3, angle: 0.02, yawRate: 0.1 }, 0],
    ['goes on into the next lane from one that is under way', { offset: 1, angle: 0.15, yawRate: 0.2 }, 4],
    ['turns back from the edge', { offset: -3.5, angle: -0.08 }, -4],
  ])('%s', (_, state, centre) => {
    const { margin, end } = courseOn(STRAIGHT, state);
    expect(margin).toBeGreaterThan(0);
    expect(end).toBeCloseTo(centre, 1);
  });

  it.each([1, -1])('follows the road into a bend, and past its end (%i)', (side) => {
    const road = Road.uniform(lineOf([20, 0], [40, side / 120]), 1, 3.5);
    expect(courseOn(road, {}).margin).toBeGreaterThan(0.65);
  });

  it('leaves a lane that ends', () => {
    const ramp = new Lane({ stations: [40, 70], right: [-5.25, -1.75], left: [-1.75, -1.75] });
    const road = new Road(STRAIGHT.line, [ramp, ...Road.uniform(STRAIGHT.line, 1, 3.5).lanes]);
    const { margin, end } = courseOn(road, { offset: -3.5 });
    expect(margin).toBeGreaterThan(0);
    expect(end).toBeCloseTo(0, 1);
  });

  it('asks for less on a wet road', () => {
    const state = { angle: 0.15, offset: 3.5 };
    const wet = { ...LIMITS, lateral: lateralLimit(0.5) };
    expect(courseOn(STRAIGHT, state, wet).margin).toBeLessThan(courseOn(STRAIGHT, state).margin - 0.3);
  });
});

it('the anchor takes a point back to where the car reported it', () => {
  const car = { ...carOn(STRAIGHT, { angle: 2.9 }), x: 812, y: -77 };
  const anchor = new Anchor(car, 2.9, { x: 5, y: -2, heading: 0.3 });
  const back = anchor.toCar(anchor.toScenario({ ...car, x: 790, y: -60 }));
  expect(back).toEqual({ x: expect.closeTo(790, 9), y: expect.closeTo(-60, 9) });
});
