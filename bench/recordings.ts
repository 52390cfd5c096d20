// The predictor against recorded traffic. Usage: npx tsx bench/recordings.ts FOLDER [setting=value ...]
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '../src/input/xml.js';
import { draftCommonRoad } from '../src/scenario/commonroad/draft.js';
import { assignmentLayer, resolveSettings } from '../src/settings/layers.js';
import { Calibration, watchTraffic } from './prediction-errors.js';

const [folder, ...assignments] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of CommonRoad files.');
const settings = resolveSettings(assignments.map(assignmentLayer));

const pooled = new Calibration();
for (const name of readdirSync(folder).filter((file) => file.endsWith('.xml'))) {
  const root = parseXml(readFileSync(join(folder, name), 'utf8'), name);
  const ticks = watchTraffic(draftCommonRoad(root, { name, source: null }, {}).build(), settings);
  const own = new Calibration();
  own.add(ticks);
  pooled.add(ticks);
  console.log(`${name}\n${own.describe()}\n`);
}
console.log(`All\n${pooled.describe()}`);
