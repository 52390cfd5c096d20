// Prints the figures of "Validation" in docs/vehicle.md and draws its pictures. Usage: npm run bench:multi-body
import { writeFileSync } from 'node:fs';
import type { EgoState } from '../../src/index.js';
import { packageFile } from '../../src/input/package-files.js';
import { TICK } from '../../src/loop/tick.js';
import { MAX_STEP } from '../../src/vehicle/dynamics/vehicle-model.js';
import type { VehicleParameters } from '../../src/vehicle/parameters.js';
import { chart, type Panel } from './chart.js';
import { type Response, recordReference, relativeErrors, replay } from './comparison.js';
import { compareCutIn } from './cut-in.js';
import { MANOEUVRES } from './manoeuvres.js';
import { CARS, parametersOf } from './package-car.js';
import { Plant } from './plant.js';

const LEVELS = [0.2, 0.4, 0.6]; // g
const PICTURED = { vehicle: 2, level: 0.6 };
const QUANTITIES = [
  ['yawRate', 'yaw rate, rad/s'],
  ['lateralAcceleration', 'lateral acceleration, m/s²'],
] as const;

function percentages(errors: Response): string {
  return QUANTITIES.map(([key]) => `${(100 * errors[key]).toFixed(1)}%`).join(' / ');
}

async function reportManoeuvres(plant: Plant, car: VehicleParameters, level: number): Promise<Panel[]> {
  const panels: Panel[] = [];
  for (const manoeuvre of MANOEUVRES) {
    const reference = await recordReference(plant, car, manoeuvre, level);
    const responses = replay(car, reference);
    const errors = percentages(relativeErrors(responses, reference));
    console.log(`  ${manoeuvre.name}, ${reference.peak.toFixed(2)} g: ${errors}`);
    for (const [key, label] of QUANTITIES) {
      panels.push({
        title: `${manoeuvre.name}: ${label}`,
        dt: MAX_STEP,
        multiBody: reference.samples.map((sample) => sample[key]),
        builtin: responses.map((response) => response[key]),
      });
    }
  }
  return panels;
}

async function reportCutIn(plant: Plant, car: VehicleParameters): Promise<Panel[]> {
  const { multiBody, builtin, gap } = await compareCutIn(plant, car);
  for (const { result } of [multiBody, builtin]) {
    const { simulator, verdict, minClearance, peaks } = result;
    console.log(
      `  Cut-in on ${simulator.name}: ${verdict}, clearance ${minClearance?.toFixed(2)} m, ` +
        `lateral peak ${peaks.lateralAccel.toFixed(1)} m/s²`,
    );
  }
  console.log(`  The two runs are at most ${gap.toFixed(2)} m apart`);
  const panel = (title: string, measure: (ego: EgoState) => number): Panel => ({
    title,
    dt: TICK,
    multiBody: multiBody.egos.map(measure),
    builtin: builtin.egos.map(measure),
  });
  return [
    panel('Cut-in: offset to the left, m', (ego) => ego.y - builtin.egos[0].y),
    panel('Cut-in: yaw rate, rad/s', (ego) => ego.yawRate),
  ];
}

const plant = await Plant.open();
try {
  for (const [vehicle, name] of CARS) {
    const car = parametersOf(await plant.load(vehicle), name);
    const draw = (file: string, panels: Panel[]): void => {
      if (vehicle === PICTURED.vehicle) writeFileSync(packageFile(`docs/${file}.svg`), chart(panels));
    };
    console.log(`${name}: RMS error of yaw rate / lateral acceleration`);
    for (const level of LEVELS) {
      const panels = await reportManoeuvres(plant, car, level);
      if (level === PICTURED.level) draw('vehicle-manoeuvres', panels);
    }
    draw('vehicle-cut-in', await reportCutIn(plant, car));
  }
} finally {
  await plant.close();
}
