// Jitter and latency of a long run on the emulated rig, beside an idle 100 Hz timer.
// Usage: npx tsx bench/real-time.ts [minutes, default 10]
import { readFileSync, writeFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import type { Percentiles, RunResult } from '../src/evaluation/result.js';
import { Timings } from '../src/evaluation/timings.js';
import { startMetronome } from '../src/stand-in/can/metronome.js';
import { CLI, inScratchFolder } from './measure.js';

const MOST_RUNS = 20;
const TIMER_PERIOD = 10; // ms
const EGO_SPEED = 20; // m/s
const TRAFFIC_SPEED = 12; // m/s
const CUT_IN_PERIOD = 30; // s
const CUT_IN_GAP = 20; // m
/** Between two cars, m. It is less than the ego gains in a period, since each of them holds it up. */
const SPACING = 160;

/** Slow cars on the right, each of which cuts in as the ego comes up to it, and then goes back. */
function cutIns(duration: number): object {
  const traffic = Array.from({ length: Math.ceil(duration / CUT_IN_PERIOD) }, (_, index) => ({
    id: `car${index + 1}`,
    lane: 1,
    ahead: SPACING * (index + 0.25),
    speed: TRAFFIC_SPEED,
    events: [
      { id: `cut-in${index}`, when: { gapBelow: CUT_IN_GAP }, changeLane: { to: 2, duration: 2 } },
      { after: `cut-in${index}`, delay: 1, changeLane: { to: 1, duration: 2 } },
    ],
  }));
  return { duration, road: { lanes: 3, laneWidth: 4 }, ego: { lane: 2, speed: EGO_SPEED }, traffic };
}

/** What the machine itself allows: the period jitter of a timer that does nothing. */
async function idleJitterDuring(work: PromiseLike<unknown>): Promise<Percentiles> {
  const jitter = new Timings();
  let last = performance.now();
  const stop = startMetronome(TIMER_PERIOD, () => {
    const now = performance.now();
    jitter.record(Math.abs(now - last - TIMER_PERIOD));
    last = now;
  });
  await work;
  stop();
  return jitter.percentiles();
}

function row(label: string, figures: Percentiles | null | undefined): string {
  const cells = [figures?.p50, figures?.p99, figures?.max].map((value) => value?.toFixed(2) ?? '–');
  return `| ${[label, ...cells].join(' | ')} |`;
}

/** Prints the figures of one run, and returns how long it lasted. */
async function drive(folder: string, seconds: number): Promise<number> {
  const file = join(folder, 'cut-ins.json');
  writeFileSync(file, JSON.stringify(cutIns(seconds)));
  const args = [CLI, 'run', file, '--sim', 'can', '--out', folder, '--json'];
  const run = execa(process.execPath, args, { reject: false, stderr: 'inherit' });
  const idle = await idleJitterDuring(run);

  const result: RunResult = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
  const { realTime, simulator } = result;
  const lines = [
    '| ms | p50 | p99 | max |',
    '| --- | --- | --- | --- |',
    row('Idle 100 Hz timer, jitter', idle),
    row("Gateway's 100 Hz frames, jitter", simulator.bus?.sendJitterMs),
    row('20 Hz loop, jitter', realTime?.periodJitterMs),
    row('Planning', result.planMs),
    row('Feedback to command', realTime?.feedbackToCommandMs),
    row('Feedback to bus', simulator.bus?.feedbackToBusMs),
    '',
    [`${result.verdict} after ${result.simSeconds} s.`, ...result.reasons].join(' '),
    `${realTime?.missedDeadlines} of ${realTime?.ticks} deadlines missed; load average ${loadavg()[0].toFixed(1)}.`,
  ];
  console.log(`${lines.join('\n')}\n`);
  return result.simSeconds;
}

// A host that pauses the machine for 50 ms stops the car, as it should. The rest is then driven in a new run.
await inScratchFolder(async (folder) => {
  let left = 60 * Number(process.argv[2] ?? 10);
  for (let runs = 0; left >= 1 && runs < MOST_RUNS; runs++) left -= await drive(folder, left);
  if (left >= 1) process.exitCode = 1;
});
