// Speed and memory of the whole loop. Usage: npm run bench:loop
import { run } from '../dist/index.js';
import { inScratchFolder, measureCommand, median } from './measure.js';

const RUNS = 50;

const factors: number[] = [];
for (let i = 0; i < RUNS; i++) {
  const { simSeconds, wallSeconds } = await run('paper-three-cars');
  factors.push(simSeconds / wallSeconds);
}
console.log(`paper-three-cars: ${factors[0].toFixed(0)} × real time on the first run, with the JIT cold`);
console.log(`paper-three-cars: ${median(factors).toFixed(0)} × real time at the median of ${RUNS} runs`);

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
