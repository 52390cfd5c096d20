// The 121 through a noisy, late sensor. Usage: npm run bench:noise [heading noise in rad]
import { labelled } from '../src/input/located.js';
import { builtinDriver } from '../src/loop/drivers.js';
import type { Tick } from '../src/loop/tick.js';
import { recordedRun } from '../src/report/run/recorded-run.js';
import { resolveSettings } from '../src/settings/layers.js';
import { BuiltinSimulator } from '../src/simulator/builtin/builtin-simulator.js';
import { draftOfCase } from '../src/suite/cases/case-draft.js';
import { collectSuite } from '../src/suite/cases/collect.js';
import { select } from '../src/suite/cases/selection.js';
import { cachedDisk } from '../src/suite/inputs.js';
import { Calibration } from './prediction-errors.js';

const headingNoise = Number(process.argv[2] ?? 0);
const SENSOR = labelled(
  { sensor: { positionNoise: 0.2, velocityNoise: 0.3, headingNoise, delay: 0.1 } },
  'noise',
);
const SEEDS = 5;

const files = cachedDisk();
const cases = select(collectSuite(['cut-in-121'], files), { seed: 1 });
const calibration = new Calibration();
for (const name of ['mdr', 'mrr', 'risk']) {
  const clearances: number[] = [];
  let collisions = 0;
  for (let seed = 0; seed < SEEDS * cases.names.length; seed++) {
    const ticks: Tick[] = [];
    const result = await recordedRun({
      draft: draftOfCase(cases.at(seed % cases.names.length), { files }),
      layers: [SENSOR],
      driver: builtinDriver(name),
      simulator: new BuiltinSimulator(),
      seed,
      onTick: (tick) => ticks.push(tick),
    });
    if (result.collision) collisions++;
    clearances.push(result.minClearance ?? 0);
    if (name === 'mrr') calibration.add(ticks, resolveSettings([SENSOR]).sensor);
  }
  const close = clearances.filter((clearance) => clearance < 1).length;
  console.log(
    `${name}: ${collisions} collisions in ${clearances.length}, ${close} closer than 1 m, least ${Math.min(...clearances).toFixed(2)} m`,
  );
}
console.log(calibration.describe());
