// How long CARLA's Town04 takes from the disk to a scenario that is ready to drive. Needs CILQR_DATA.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { loadScenario } from '../src/scenario/load.js';
import { inScratchFolder, median } from './measure.js';

const RUNS = 7;
const TARGET = 1000; // ms

const data = process.env.CILQR_DATA;
if (!data) throw new Error('Set CILQR_DATA to the folder that holds carla-towns/Town04.xodr.');
const town = readFileSync(resolve(data, 'carla-towns/Town04.xodr'), 'utf8');

await inScratchFolder(async (folder) => {
  const file = join(folder, 'scenario.json');
  const ego = { speed: 25, start: { road: 38, lane: -2, s: 10 } };
  writeFileSync(file, JSON.stringify({ duration: 30, road: { file: 'town.xodr' }, ego }));
  const times = Array.from({ length: RUNS }, (_, run) => {
    // Maps are kept by their text, so each run gets its own.
    writeFileSync(join(folder, 'town.xodr'), `${town}<!-- ${run} -->`);
    const began = performance.now();
    loadScenario(file);
    return performance.now() - began;
  });
  const [first, ...later] = times;
  console.log(
    `Town04: ${first.toFixed(0)} ms at first, then ${median(later).toFixed(0)} ms; the target is ${TARGET} ms.`,
  );
  if (first > TARGET) process.exitCode = 1;
});
