// The predictor against recorded traffic, without noise and with it.
// Usage: npx tsx bench/recordings.ts FOLDER [setting=value ...]
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { labelled } from '../src/input/located.js';
import { parseXml } from '../src/input/xml.js';
import { draftCommonRoad } from '../src/scenario/commonroad/draft.js';
import { assignmentLayer, resolveSettings } from '../src/settings/layers.js';
import { Calibration, type Traffic, trafficOf, WeightScore, watchTraffic } from './prediction-errors.js';
import { NOISY } from './scripted-moves.js';

const [folder, ...assignments] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of CommonRoad files.');

const pools = Object.entries({ 'without noise': {}, 'with noise': NOISY }).map(([label, sensor]) => ({
  label,
  settings: resolveSettings([labelled({ sensor }, 'bench'), ...assignments.map(assignmentLayer)]),
  errors: new Calibration(),
  weights: new WeightScore(),
}));

for (const name of readdirSync(folder).filter((file) => file.endsWith('.xml'))) {
  let traffic: Traffic;
  try {
    const root = parseXml(readFileSync(join(folder, name), 'utf8'), name);
    traffic = trafficOf(draftCommonRoad(root, { name, source: null }, {}).build());
  } catch (error) {
    console.log(`${name} is left out: ${(error as Error).message}\n`);
    continue;
  }
  for (const { label, settings, errors, weights } of pools) {
    const ticks = watchTraffic(traffic, settings);
    const own = new Calibration();
    own.add(ticks, settings.sensor);
    errors.add(ticks, settings.sensor);
    weights.add(ticks, traffic.road);
    console.log(`${name}, ${label}\n${own.describe()}\n`);
  }
}
for (const { label, errors, weights } of pools)
  console.log(`All, ${label}\n${errors.describe()}\n${weights.describe()}\n`);
