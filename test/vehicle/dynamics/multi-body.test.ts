import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { recordReference, relativeErrors, replay } from '../../../bench/multi-body/comparison.js';
import { compareCutIn } from '../../../bench/multi-body/cut-in.js';
import { MANOEUVRES } from '../../../bench/multi-body/manoeuvres.js';
import { CARS, parametersOf } from '../../../bench/multi-body/package-car.js';
import { PLANT_PYTHON, Plant } from '../../../bench/multi-body/plant.js';
import { findPython } from '../../../src/simulator/link/python-environment.js';
import type { VehicleParameters } from '../../../src/vehicle/parameters.js';

const BMW = 2;
/** In a gentle sweep, the jump in camber thrust is a large part of the side force. */
const GENTLE_SWEEP = { ...MANOEUVRES.find(({ name }) => name === 'Sine sweep'), level: 0.2 };
const CASES = [...MANOEUVRES.map((manoeuvre) => ({ ...manoeuvre, level: 0.6 })), GENTLE_SWEEP];
const { versions } = PLANT_PYTHON;
const noPython = (await findPython(versions)) ? '' : ` (no Python ${versions.join(', ')})`;

describe.skipIf(noPython)(`against the multi-body model of commonroad-vehicle-models${noPython}`, () => {
  let plant: Plant;
  let car: VehicleParameters;

  beforeAll(async () => {
    plant = await Plant.open();
    car = parametersOf(await plant.load(BMW), CARS.get(BMW));
  });
  afterAll(() => plant?.close());

  test.each(CASES)('$name at $level g agrees within 10% RMS', async ({ level, ...manoeuvre }) => {
    const reference = await recordReference(plant, car, manoeuvre, level);
    const errors = relativeErrors(replay(car, reference), reference);
    expect(reference.peak).toBeGreaterThanOrEqual(level);
    expect(errors.yawRate).toBeLessThan(0.1);
    expect(errors.lateralAcceleration).toBeLessThan(0.1);
  });

  test("the paper's cut-in passes on it, along the built-in model's path", async () => {
    const { multiBody, gap } = await compareCutIn(plant, car);
    expect(multiBody.result).toMatchObject({ verdict: 'pass', simulator: { name: 'multi-body' } });
    expect(multiBody.result.minClearance).toBeGreaterThan(0.5);
    expect(gap).toBeLessThan(0.25);
  });
});
