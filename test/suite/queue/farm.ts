import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { BUILTIN_HOST } from '../../../src/simulator/builtin/builtin-simulator.js';
import { inlineExecutor } from '../../../src/suite/local-executors.js';
import { connect } from '../../../src/suite/queue/connection.js';
import { queueExecutor } from '../../../src/suite/queue/queue-executor.js';
import { QueueWorker } from '../../../src/suite/queue/queue-worker.js';
import { cilqr } from '../../support/cli.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

export const SCENARIO = 'duration: 1\nroad: { lanes: 2 }\nego: { lane: 1, speed: 10 }\n';

/** The time-out only catches a hang. */
export const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 20 });

export function jobOf(name, options = {}, file = scratchFile('scenario.yaml', SCENARIO)) {
  return {
    case: { name, file },
    options: { driver: 'idm', config: [], seed: 1, keep: 'failures', ...options },
  };
}

/** A coordinator in this process. */
export async function coordinator(url, timeouts = {}) {
  const notes = [];
  const executor = await queueExecutor(url, (line) => notes.push(line), timeouts);
  onTestFinished(() => executor.close());
  const out = scratchFolder();
  const run = async (job) => (await executor.run(job, join(out, job.case.name))).result;
  const runMany = (count, prefix = 'case') =>
    Promise.all(Array.from({ length: count }, (_, index) => run(jobOf(`${prefix}-${index}`))));
  return { executor, notes, out, run, runMany };
}

/** A worker in this process. `before` is awaited at the start of each case. */
export async function worker(url, { host = BUILTIN_HOST, before = () => {}, ...setup } = {}) {
  const lines = [];
  const log = (line) => lines.push(line);
  const inner = inlineExecutor({ host });
  const run = async (job, ...rest) => {
    await before(job);
    return inner.run(job, ...rest);
  };
  const stop = new AbortController();
  const connection = await connect(url, log);
  const defaults = { connection, executor: { ...inner, run }, simulator: 'builtin', lockTimeout: 2000, log };
  const served = new QueueWorker({ ...defaults, ...setup }).serve(stop.signal);
  onTestFinished(() => {
    stop.abort();
    return served;
  });
  return { lines };
}

/** `cilqr` as a process that the test may kill, with what it has said so far. */
export function spawn(args, options = {}) {
  const child = cilqr(args, { all: true, ...options });
  let said = '';
  child.all.on('data', (text) => {
    said += text;
  });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await child;
  });
  return { child, said: () => said };
}

/** `cilqr worker`, in an empty folder that is also its place for temporary files. */
export function workerProcess(url, ...args) {
  const cwd = scratchFolder();
  const options = { cwd, env: { TMPDIR: cwd } };
  return { cwd, ...spawn(['worker', '--queue', url, '--workers', '1', ...args], options) };
}

/** Without what depends on the machine's speed. */
export function readUntimed(...path) {
  const untimed = (key, value) => (key === 'wallSeconds' || key === 'planMs' ? undefined : value);
  return JSON.stringify(JSON.parse(readFileSync(join(...path), 'utf8'), untimed), null, 1);
}
