// Five minutes on Town04's motorway among 50 of the Traffic Manager's vehicles, on the stand-in, for each seed.
// Usage: npm run bench:traffic-manager -- Town04.xodr [SEED…]

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { isolated } from '../test/support/isolated.js';
import { CLI } from './measure.js';

const [town, ...seeds] = process.argv.slice(2);
const folder = 'out/traffic-manager';
const scenario = `${folder}/town04.json`;
mkdirSync(folder, { recursive: true });
writeFileSync(
  scenario,
  JSON.stringify({
    duration: 300,
    road: { file: resolve(town) },
    ego: { start: { road: 38, lane: -2, s: 150 }, speed: 22, desiredSpeed: 25 },
    background: { trafficManager: { vehicles: 50, speed: 22 } },
    config: { planner: { overtake: true } },
  }),
);

for (const seed of seeds.length > 0 ? seeds : ['1']) {
  const out = `${folder}/${seed}`;
  const args = [CLI, 'run', scenario, '--sim=carla', '--carla=stand-in', `--seed=${seed}`, `--out=${out}`];
  const { stderr } = await isolated(process.execPath, args, { reject: false });
  if (stderr) console.error(stderr);
  const result = JSON.parse(readFileSync(`${out}/result.json`, 'utf8'));
  const { verdict, reasons, collision, simSeconds, distance, minClearance, background } = result;
  const blame = collision ? `a collision, ${collision.atFault ? '' : 'not '}at fault` : 'no collision';
  console.log(
    `seed ${seed}: ${verdict}, ${blame}; ${simSeconds} s, ${(distance / 1000).toFixed(2)} km, ` +
      `${background?.vehicles} vehicles, ${minClearance?.toFixed(2)} m at the least. ${reasons.join(' ')}`,
  );
  if (collision?.atFault || verdict === 'error') process.exitCode = 1;
}
