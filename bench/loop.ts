// Speed and memory of the whole loop. Usage: npm run bench:loop
import { execa } from 'execa';
import { run } from '../dist/index.js';
import { draftOfCase } from '../dist/suite/cases/case-draft.js';
import { collectSuite } from '../dist/suite/cases/collect.js';
import { select } from '../dist/suite/cases/selection.js';
import { cachedDisk } from '../dist/suite/inputs.js';
import { CLI, inScratchFolder, measureCommand, median } from './measure.js';

const RUNS = 50;

const factors: number[] = [];
for (let i = 0; i < RUNS; i++) {
  const { simSeconds, wallSeconds } = await run('paper-three-cars');
  factors.push(simSeconds / wallSeconds);
}
console.log(`paper-three-cars: ${factors[0].toFixed(0)} × real time on the first run, with the JIT cold`);
console.log(`paper-three-cars: ${median(factors).toFixed(0)} × real time at the median of ${RUNS} runs`);

const files = cachedDisk();
const cases = select(collectSuite(['cut-in-121'], files), { seed: 1 });
let [simulated, wall] = [0, 0];
for (const index of cases.names.keys()) {
  const result = await run(draftOfCase(cases.at(index), { files }).build().source as Record<string, unknown>);
  simulated += result.simSeconds;
  wall += result.wallSeconds;
}
console.log(`the 121: ${(simulated / wall).toFixed(0)} × real time`);

for (const [label, args] of [
  ['cilqr --help', [CLI, '--help']],
  ['Node alone', ['--eval', '0']],
] as const) {
  const times: number[] = [];
  for (let i = 0; i < 15; i++) times.push((await execa(process.execPath, args)).durationMs);
  console.log(`${label}: ${median(times).toFixed(0)} ms at the median`);
}

await inScratchFolder(async (out) => {
  for (const [name, duration] of [
    ['paper-three-cars', 8],
    ['idm-traffic', 600],
    ['idm-traffic', 1800],
    ['idm-traffic', 3600],
  ] as const) {
    const { seconds, peakMegabytes } = await measureCommand([
      'run',
      name,
      `--duration=${duration}`,
      `--out=${out}`,
    ]);
    console.log(
      `cilqr run ${name}, ${duration} s: ${seconds.toFixed(1)} s in all, ${peakMegabytes.toFixed(0)} MB at the peak`,
    );
  }
});
