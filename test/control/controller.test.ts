import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Controller } from '../../src/control/controller.js';
import { sampleTrajectory } from '../../src/vehicle/trajectory.js';
import { DT } from '../simulator/builtin/start-simulator.js';
import { HARD_COASTING_PROFILE, hardCoastingPlant } from './hard-coasting-plant.js';
import { builtinPlant, CARS, drive, PROFILE, replanning, rollOut, worst } from './rig.js';

function distanceFrom(trajectory) {
  return (row) => {
    const [x, y] = sampleTrajectory(trajectory, row.time).state;
    return Math.hypot(row.x - x, row.y - y);
  };
}

function pedalChanges(rows) {
  const pedals = rows.map((row) => Math.sign(row.throttle - row.brake)).filter((pedal) => pedal !== 0);
  return pedals.filter((pedal, i) => i > 0 && pedal !== pedals[i - 1]).length;
}

describe.each(CARS)('a car %s', (_, car) => {
  test.each([
    [12, -4, 0.25],
    [20, -4, 0.25],
    [20, 2, -0.25],
    [33, -4, 0.18],
    [25, -7.6, 0.02],
  ])('at %d m/s follows a step to %d m/s² and %d rad/s', (speed, acceleration, yawRate) => {
    const planAt = replanning((time) => (time < 0.5 ? [0, 0] : [acceleration, yawRate]));
    const rows = drive(builtinPlant({ speed, car }), planAt, 2);
    expect(worst(rows, (row) => row.acceleration / acceleration)).toBeLessThan(1.05);
    expect(worst(rows, (row) => row.yawRate / yawRate)).toBeLessThan(1.15);
    expect(worst(rows, (row) => Math.abs(row.acceleration / acceleration - 1), 1.2)).toBeLessThan(0.05);
    expect(worst(rows, (row) => Math.abs(row.yawRate / yawRate - 1), 1.5)).toBeLessThan(0.05);
  });

  test.each([4, 12, 20])('reverses the yaw rate at %d m/s', (speed) => {
    const planAt = replanning((time) => [0, time < 1.5 ? 0.25 : -0.25]);
    const rows = drive(builtinPlant({ speed, car }), planAt, 3);
    expect(worst(rows, (row) => Math.abs(row.yawRate))).toBeLessThan(0.25 * 1.05);
    expect(rows.at(-1).yawRate).toBeCloseTo(-0.25, 2);
  });

  test('keeps to a held trajectory round a 250 m radius at 25 m/s', () => {
    const circle = rollOut([0, 0, 25, 0], 0, () => [0, 0.1], 80);
    const rows = drive(builtinPlant({ speed: 25, curvature: 1 / 250, car }), () => circle, 20);
    expect(worst(rows, (row) => Math.abs(Math.hypot(row.x, row.y - 250) - 250))).toBeLessThan(0.1);
    expect(worst(rows, (row) => Math.abs(row.speed - 25))).toBeLessThan(0.1);
  });

  test.each([1, 0.5])('follows a held lane change under braking at friction %d', (friction) => {
    const controlAt = (time) => (time < 1 || time >= 4 ? [0, 0] : [-2, time < 2.5 ? 0.1 : -0.1]);
    const laneChange = rollOut([0, 0, 20, 0], 0, controlAt, 32);
    const rows = drive(builtinPlant({ speed: 20, friction, car }), () => laneChange, 8);
    expect(worst(rows, distanceFrom(laneChange))).toBeLessThan(0.25);
    expect(distanceFrom(laneChange)(rows.at(-1))).toBeLessThan(0.05);
  });
});

test("the mean delay of both responses is the profile's lag", () => {
  const planAt = replanning(() => [-2, 0.05]);
  const end = drive(builtinPlant({ speed: 25 }), planAt, 3).at(-1);
  expect(Math.abs(3 - (25 - end.speed) / 2 - PROFILE.lag)).toBeLessThan(0.02);
  expect(Math.abs(3 - end.heading / 0.05 - PROFILE.lag)).toBeLessThan(0.02);
});

test.each([3, 15, 35])('joins a held trajectory from 1 m aside at %d m/s', (speed) => {
  const line = rollOut([0, 1, speed + 1, 0], 0, () => [0, 0], 60);
  const rows = drive(builtinPlant({ speed }), () => line, 15);
  expect(worst(rows, (row) => row.y)).toBeLessThan(1.1);
  expect(worst(rows, distanceFrom(line), 10)).toBeLessThan(0.05);
});

test('takes over a steady turn without a jolt', () => {
  const planAt = replanning(() => [0, 0.1]);
  const rows = drive(builtinPlant({ speed: 25, curvature: 1 / 250 }), planAt, 3);
  expect(worst(rows, (row) => Math.abs(row.acceleration))).toBeLessThan(0.06);
  expect(worst(rows, (row) => Math.abs(row.yawRate - 0.1))).toBeLessThan(0.003);
});

test('does not change pedals while the demand wavers about coasting', () => {
  const coasting = builtinPlant({ speed: 20 });
  const { acceleration } = Array.from({ length: 20 }, () =>
    coasting.step({ throttle: 0, brake: 0, steer: 0 }),
  ).at(-1);
  const planAt = replanning((time) => [acceleration + 0.02 * Math.sin(20 * time), 0]);
  expect(pedalChanges(drive(builtinPlant({ speed: 20 }), planAt, 5))).toBeLessThanOrEqual(1);
});

describe('after a demand that the car cannot meet', () => {
  test.each([
    ['power', { speed: 35 }, [8, 0]],
    ['braking on a wet road', { speed: 35, friction: 0.5 }, [-7.6, 0]],
    ['cornering on a wet road', { speed: 25, friction: 0.5 }, [0, 0.25]],
  ])('for %s, it recovers within a second and a half', (_, start, demand) => {
    const planAt = replanning((time) => (time < 3 ? demand : [-1, 0]));
    const rows = drive(builtinPlant(start), planAt, 6);
    expect(worst(rows, (row) => Math.abs(row.acceleration + 1), 4.5)).toBeLessThan(0.15);
    expect(worst(rows, (row) => Math.abs(row.yawRate), 4.5)).toBeLessThan(0.02);
  });
});

describe.each([
  ['the built-in car', () => builtinPlant({ speed: 8 }), PROFILE],
  ['a hard-coasting car', () => hardCoastingPlant({ speed: 8 }), HARD_COASTING_PROFILE],
])('%s at a standstill', (_, plant, profile) => {
  test('stops, stays, and moves off cleanly', () => {
    const planAt = replanning((time, [, , speed]) => [time < 8 ? Math.max(-3, -speed / 0.25) : 1, 0]);
    const rows = drive(plant(), planAt, 10, profile);
    const standing = rows.filter((row) => row.time >= 4 && row.time < 8);
    expect(standing.every((row) => row.speed === 0 && row.brake > 0 && row.x === standing[0].x)).toBe(true);
    expect(worst(rows, (row) => -row.vx)).toBeLessThanOrEqual(0);
    expect(worst(rows, (row) => row.acceleration)).toBeLessThan(1.1);
    expect(worst(rows, (row) => Math.abs(row.acceleration - 1), 8.5)).toBeLessThan(0.1);
  });

  test('stops where a held trajectory ends', () => {
    const stop = rollOut([0, 0, 8, 0], 0, (time) => [time < 0.5 ? 0 : -2, 0], 24);
    const end = drive(plant(), () => stop, 8, profile).at(-1);
    expect(end.speed).toBe(0);
    expect(Math.abs(end.x - 20)).toBeLessThan(0.2);
  });
});

describe.each([{ mass: 1 }, { mass: 1.25 }, { mass: 0.75 }, { slope: -0.5 }, { delay: 1 }])(
  'a hard-coasting car with %o',
  (error) => {
    const run = (speed, acceleration) => {
      const planAt = replanning(() => [acceleration, 0]);
      return drive(hardCoastingPlant({ speed, ...error }), planAt, 6, HARD_COASTING_PROFILE);
    };

    test.each([20, 33])('holds %d m/s', (speed) => {
      expect(worst(run(speed, 0), (row) => Math.abs(row.speed - speed))).toBeLessThan(0.2);
    });

    test('slows at 2 m/s² on the throttle alone', () => {
      const rows = run(20, -2);
      expect(worst(rows, (row) => Math.abs(row.acceleration + 2), 0.5)).toBeLessThan(0.4);
      expect(worst(rows, (row) => row.brake)).toBe(0);
    });
  },
);

describe('for any input', () => {
  const { ego } = builtinPlant({ speed: 20 });
  const cruise = rollOut([0, 0, 20, 0], 0, () => [0, 0], 4);

  test('the command is in range and uses one pedal', () => {
    const number = fc.oneof(
      { arbitrary: fc.double({ min: -50, max: 50, noNaN: true }), weight: 30 },
      { arbitrary: fc.constantFrom(Number.NaN, Number.POSITIVE_INFINITY, 0, 1e9), weight: 1 },
    );
    const motion = fc.record({
      y: number,
      heading: number,
      vx: number,
      yawRate: number,
      acceleration: number,
    });
    const ticks = fc.array(fc.tuple(motion, fc.tuple(number, number)), { minLength: 10, maxLength: 30 });
    fc.assert(
      fc.property(ticks, (inputs) => {
        const controller = new Controller(PROFILE, DT);
        return inputs.every(([state, control]) => {
          const trajectory = { ...cruise, controls: [control] };
          const { throttle, brake, steer } = controller.command(trajectory, { ...ego, ...state }, 0);
          const inRange = Math.min(throttle, brake) === 0 && Math.max(throttle, brake) <= 1;
          return inRange && Math.abs(steer) <= 1;
        });
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  test.each([
    ['no controls', { ...cruise, controls: [] }],
    ['a control that is not a number', { ...cruise, controls: [[Number.NaN, 0]] }],
    ['no start time', { ...cruise, startTime: Number.NaN }],
  ])('a trajectory with %s brakes the car, and is then forgotten', (_, broken) => {
    const controller = new Controller(PROFILE, DT);
    expect(controller.command(broken, ego, 0)).toEqual({ throttle: 0, brake: 0.3, steer: 0 });
    expect(controller.command(cruise, ego, 0)).toEqual(new Controller(PROFILE, DT).command(cruise, ego, 0));
  });
});
