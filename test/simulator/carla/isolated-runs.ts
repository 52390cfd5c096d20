// For traffic-manager.test.ts, inside its network namespace: PYTHON JOBS. Prints each run's result, and what it left.

import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { openCarlaHost } from '../../../src/hosts/carla-host.js';
import { run } from '../../../src/library.js';
import { startStandIn } from '../../../src/stand-in/carla/server.js';

const RIVAL = fileURLToPath(new URL('rival.py', import.meta.url));
const [python, text] = process.argv.slice(2);
const jobs = JSON.parse(text);
const server = await startStandIn({ port: 0 });
const carla = `${server.host}:${server.port}`;

const { rival } = jobs[0];
const other = rival && execa(python, [RIVAL, carla, rival], { reject: false });
if (other)
  await once(
    createInterface(other.stdout).on('line', () => {}),
    'line',
  );

const host = await openCarlaHost({ carla, python, attach: rival && 'hero' });
const outcomes = [];
for (const { source, abortAt, throwAt, shoveAt, rival: _, ...options } of jobs) {
  let lowest = 0;
  const interrupt = new AbortController();
  const meddler = () => ({
    async plan({ time }) {
      if (time >= throwAt) throw new Error('Planted.');
      if (time === shoveAt) await execa(python, [RIVAL, carla, 'shove']);
      return { acceleration: 0, yawRate: 0 };
    },
  });
  const result = await run(source, {
    ...((throwAt || shoveAt) && { driver: meddler }),
    ...options,
    simulator: host.create(),
    signal: interrupt.signal,
    onTick({ time }) {
      lowest = Math.min(lowest, ...server.inspect().actors.map(({ transform }) => transform.location.z));
      if (time >= abortAt) interrupt.abort();
    },
  });
  const { actors, settings } = server.inspect();
  const left = { actors: actors.map(({ blueprint }) => blueprint), synchronous: settings.synchronousMode };
  outcomes.push({ result, left, lowest });
}
other?.kill('SIGKILL');
await host.close();
await server.close();
console.log(JSON.stringify(outcomes));
