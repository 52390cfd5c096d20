// Speed and memory of the whole loop. Usage: npm run bench:loop
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../dist/index.js';
import { megabytes, median } from './measure.js';

const RUNS = 50;
const HOUR = 3600;

const factors: number[] = [];
for (let i = 0; i < RUNS; i++) {
  const { simSeconds, wallSeconds } = await run('paper-three-cars');
  factors.push(simSeconds / wallSeconds);
}
console.log(`paper-three-cars: ${factors[0].toFixed(0)} × real time on the first run, with the JIT cold`);
console.log(`paper-three-cars: ${median(factors).toFixed(0)} × real time at the median of ${RUNS} runs`);

const out = mkdtempSync(join(tmpdir(), 'cilqr-bench-'));
console.log('idm-traffic for an hour, with the trace and the replay recorded:');
const { verdict, simSeconds, wallSeconds } = await run('idm-traffic', {
  duration: HOUR,
  out,
  onTick({ time }) {
    if (time % 600 !== 0) return;
    globalThis.gc?.();
    const { heapUsed, rss } = process.memoryUsage();
    console.log(`  minute ${time / 60}: heap ${megabytes(heapUsed)}, resident ${megabytes(rss)}`);
  },
});
const peak = megabytes(process.resourceUsage().maxRSS * 1024);
console.log(`  ${verdict}, ${(simSeconds / wallSeconds).toFixed(0)} × real time, peak resident ${peak}`);
rmSync(out, { recursive: true });
