import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { beforeAll, describe, expect, test } from 'vitest';
import { type Calibration, calibrate } from '../../src/calibration/calibrate.js';
import { executeRun } from '../../src/evaluation/run.js';
import { DRIVERS } from '../../src/loop/drivers.js';
import { TICK } from '../../src/loop/tick.js';
import { clamp } from '../../src/math/scalar.js';
import { interpolate } from '../../src/math/table.js';
import { loadScenario } from '../../src/scenario/load.js';
import { resolveSettings } from '../../src/settings/layers.js';
import { BuiltinSimulator } from '../../src/simulator/builtin/builtin-simulator.js';
import { deriveProfile } from '../../src/vehicle/derive-profile.js';
import { accelerationAt } from '../../src/vehicle/profile.js';
import { profileSchema } from '../../src/vehicle/profile-schema.js';
import { SEDAN } from '../../src/vehicle/sedan.js';
import { speedOf } from '../../src/vehicle/state.js';
import { builtinPlant } from '../control/rig.js';
import { HARD_COASTER, linked, VAN } from './cars.js';

const SPEEDS = [5, 10, 15, 20, 25];
/** Beyond it the tyres saturate, in a knee that the maps' rows are too coarse for, m/s². */
const GRIP = 7;

/** Against the car itself, with each pedal position held until it has settled. */
function worstMapError(fitted, car, speeds = SPEEDS) {
  const errorAt = (key, pedal, speed) => {
    const plant = builtinPlant({ speed, car });
    const command = { throttle: 0, brake: 0, steer: 0, [key]: pedal };
    const { vx, acceleration } = Array.from({ length: 24 }, () => plant.step(command)).at(-1);
    if (vx < 3 || acceleration < -GRIP) return 0;
    return Math.abs(accelerationAt(fitted[key], pedal, vx - (acceleration * TICK) / 2) - acceleration);
  };
  return Math.max(
    ...['throttle', 'brake'].flatMap((key) =>
      fitted[key].pedals.flatMap((pedal) => speeds.map((speed) => errorAt(key, pedal, speed))),
    ),
  );
}

/** Of the steady curvature per unit of steer, as a share. */
function worstTurnError(fitted, truth, speeds = SPEEDS) {
  const curvature = ({ steering, wheelbase, understeer }, speed) =>
    interpolate(steering.speeds, steering.gains, speed) / (wheelbase + understeer * speed ** 2);
  return Math.max(...speeds.map((speed) => Math.abs(curvature(fitted, speed) / curvature(truth, speed) - 1)));
}

function cutIn(car, profile) {
  const inner = new BuiltinSimulator(car);
  const scenario = loadScenario('paper-three-cars');
  return executeRun({
    scenario,
    settings: resolveSettings(scenario.config),
    driver: DRIVERS.mrr,
    driverName: 'mrr',
    seed: 1,
    duration: scenario.duration,
    simulator: {
      start: (setup) => ({ ...inner.start(setup), profile }),
      step: (input) => inner.step(input),
      stop: () => inner.stop(),
    },
  });
}

describe.each([
  ['the built-in car', SEDAN],
  ['a slow van', VAN],
  ['a hard-coasting car', HARD_COASTER],
])('%s', (_, car) => {
  const simulator = linked({ car });
  const truth = deriveProfile(car);
  let calibration: Calibration;
  beforeAll(async () => {
    calibration = await calibrate(simulator);
  });

  test('gets a valid profile close to its true one', () => {
    const { profile, residuals } = calibration;
    expect(profileSchema.safeParse(profile).error).toBeUndefined();
    expect(worstMapError(profile, car)).toBeLessThan(0.2);
    expect(worstTurnError(profile, truth)).toBeLessThan(0.05);
    for (const key of ['throttle', 'brake', 'steering']) {
      expect(Math.abs(profile[key].lag - truth[key].lag)).toBeLessThan(0.03);
    }
    expect(Math.abs(profile.wheelbase / truth.wheelbase - 1)).toBeLessThan(0.1);
    expect(Math.abs(profile.rearCompliance / truth.rearCompliance - 1)).toBeLessThan(0.2);
    expect(residuals.acceleration.rms).toBeLessThan(0.1);
    expect(residuals.yawRate.rms).toBeLessThan(0.005);
  });

  test('keeps near its line and below the speed limit, and ends at rest within four minutes', () => {
    const { log } = simulator;
    expect(Math.max(...log.map(({ y }) => Math.abs(y)))).toBeLessThan(3);
    expect(Math.max(...log.map(speedOf))).toBeLessThan(30);
    expect(speedOf(log.at(-1))).toBeLessThan(0.05);
    expect(calibration.seconds).toBeLessThan(240);
    expect(simulator.stopped).toBe(true);
  });

  test("passes the paper's cut-in with that profile", async () => {
    const result = await cutIn(car, calibration.profile);
    expect(result.reasons).toEqual([]);
    expect(result.minClearance).toBeGreaterThan(0.5);
  });
});

test('a rig with limits, delay, noise, a steering offset and no side slip', async () => {
  const random = xoroshiro128plus(1);
  const noise = (size) => size * (2 * uniformFloat64(random) - 1);
  const queue = [{ throttle: 0, brake: 0, steer: 0 }];
  const simulator = linked({
    command({ throttle, brake, steer }) {
      queue.push({ throttle, brake, steer: clamp(steer, -0.3, 0.3) + 0.004 });
      return queue.shift();
    },
    report: (ego) => ({
      ...ego,
      vx: speedOf(ego) * Math.cos(ego.heading),
      vy: speedOf(ego) * Math.sin(ego.heading),
      acceleration: ego.acceleration + noise(0.2),
      yawRate: ego.yawRate + noise(0.005),
    }),
  });
  const { profile, slipMeasured } = await calibrate(simulator, { maxSpeed: 15, maxPedal: 0.4 });
  expect(slipMeasured).toBe(false);
  expect(Math.max(...simulator.log.map(speedOf))).toBeLessThan(15);
  expect(Math.max(...simulator.log.flatMap(({ throttle, brake }) => [throttle, brake]))).toBe(0.4);
  expect(profile.brake.pedals.at(-1)).toBe(0.4);
  expect(worstMapError(profile, SEDAN, [5, 10, 13])).toBeLessThan(0.3);
  expect(worstTurnError(profile, deriveProfile(SEDAN), [5, 10, 13])).toBeLessThan(0.05);
  // The tick of delay counts as lag.
  expect(Math.abs(profile.throttle.lag - 0.13)).toBeLessThan(0.03);
});

test('a car that cannot reach the top speed is mapped as far as it goes', async () => {
  const { profile, topSpeed } = await calibrate(linked({ car: HARD_COASTER }), { maxPedal: 0.4 });
  expect(topSpeed).toBeLessThan(15);
  expect(profile.throttle.speeds.at(-1)).toBeLessThanOrEqual(topSpeed);
  expect(worstMapError(profile, HARD_COASTER, [5, 9])).toBeLessThan(0.2);
});

test.each([
  ['reversed steering', { command: (c) => ({ ...c, steer: -c.steer }) }, 'The steering sign is reversed'],
  ['a reversed yaw rate', { report: (e) => ({ ...e, yawRate: -e.yawRate }) }, 'yaw rate disagrees'],
  ['dead steering', { command: (c) => ({ ...c, steer: 0 }) }, 'did not turn'],
  ['a dead throttle', { command: (c) => ({ ...c, throttle: 0 }) }, 'did not move off'],
  ['a dead brake', { command: (c) => ({ ...c, brake: 0 }) }, 'brake commands reach it'],
  ['a pull to one side', { command: (c) => ({ ...c, steer: c.steer + 0.03 }) }, 'a steer of -0.03'],
  ['a lost position', { report: (e) => ({ ...e, y: e.x > 5 ? Number.NaN : e.y }) }, 'strayed 8 m'],
])('%s is named, and the simulator stopped', async (_, fault, message) => {
  const simulator = linked(fault);
  await expect(calibrate(simulator)).rejects.toThrow(message);
  expect(Math.max(...simulator.log.map(speedOf))).toBeLessThan(8);
  expect(simulator.stopped).toBe(true);
});

test('an abort ends the drive', async () => {
  const simulator = linked();
  const controller = new AbortController();
  const options = { signal: controller.signal, onStation: () => controller.abort() };
  await expect(calibrate(simulator, options)).rejects.toThrow('aborted');
  expect(simulator.stopped).toBe(true);
});
