import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { InputError, SimulatorError } from '../../../src/input/errors.js';
import { queueName } from '../../../src/suite/queue/connection.js';
import { queueExecutor } from '../../../src/suite/queue/queue-executor.js';
import { announce } from '../../../src/suite/queue/roster.js';
import { at, body, saved } from '../../scenario/openscenario/writing.js';
import { noRedis, startRedis } from '../../support/redis.js';
import { scratchFile } from '../../support/scratch.js';
import { coordinator, jobOf, until, worker } from './farm.js';

const WAITING = `cilqr:${queueName()}:wait`;
const verdicts = (results) => [...new Set(results.map(({ verdict }) => verdict))];

const DEAD_HOST = {
  create: () => ({
    start() {
      throw new SimulatorError('The server does not answer.');
    },
    stop() {},
  }),
  async close() {},
};

function gate() {
  let open: () => void;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

test('a server that never answers is given up after the time-out', async () => {
  const server = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const address = `127.0.0.1:${server.address().port}`;
  const error = await queueExecutor(`redis://:secret@${address}`, () => {}, { connectTimeout: 200 }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(SimulatorError);
  expect(error.message).toContain(`Redis at ${address} was not reached in 0.2 s`);
});

test.each([
  'secret',
  'http://:secret@127.0.0.1:0',
  'redis://:a/secret@127.0.0.1:0',
  'redis://:secret%@127.0.0.1:0',
  'redis://:secret%ff@127.0.0.1:0',
])('the address %s is refused without being repeated', async (url) => {
  const error = await queueExecutor(url, () => {}).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).not.toContain('secret');
});

describe.skipIf(noRedis)('with Redis', () => {
  test('a job waits, with a note, for a worker of its version, and needs its file no more', async () => {
    const redis = await startRedis();
    const { run, notes } = await coordinator(redis.url);
    const job = jobOf('patient');
    const result = run(job);
    await until(() => notes.at(-1)?.includes('start one with `cilqr worker`'));
    const older = { cilqr: '0.0.1', queues: ['cases-0.0.1-builtin'], simulator: 'builtin', capacity: 1 };
    await announce(redis.client(), { ...older, id: 'older', host: 'elsewhere', down: false }, 60_000);
    await until(() => notes.at(-1).includes('run cilqr 0.0.1 and refuse'));

    rmSync(job.case.file);
    await worker(redis.url);
    expect(await result).toMatchObject({ verdict: 'pass' });
  });

  test('a worker ignores the controllers of an OpenSCENARIO file if the job says so', async () => {
    const { url } = await startRedis();
    const { run } = await coordinator(url);
    await worker(url);
    const Car = `${body()}<ObjectController><Controller name="Agent"/></ObjectController>`;
    const file = saved({ bodies: { Car }, stop: at(0.2) });
    const { warnings } = await run(jobOf('ignoring', { ignoreControllers: true }, file));
    expect(warnings).toEqual([expect.stringContaining('ignored, as asked')]);
  });

  test('a database that the server lacks is refused', async () => {
    const { url } = await startRedis();
    await expect(coordinator(`${url}/99`)).rejects.toThrow('Check the user, password and database');
  });

  test('a bad scenario is an error of its case, and needs no worker', async () => {
    const { run } = await coordinator((await startRedis()).url);
    const result = await run(jobOf('bad', {}, scratchFile('bad.yaml', 'ego: { speed: quick }')));
    expect(result).toMatchObject({ error: 'input', reasons: [expect.stringContaining('bad.yaml')] });
  });

  test('two suites share a Redis, and leave nothing in it', async () => {
    const redis = await startRedis();
    await worker(redis.url);
    const suites = await Promise.all([coordinator(redis.url), coordinator(redis.url)]);
    const [left, right] = await Promise.all([suites[0].runMany(10, 'left'), suites[1].runMany(10, 'right')]);
    expect(verdicts([...left, ...right])).toEqual(['pass']);
    expect(right.map(({ name }) => name)).toEqual(left.map(({ name }) => name.replace('left', 'right')));

    await Promise.all(suites.map(({ executor }) => executor.close()));
    const client = redis.client();
    const leftOver = async () =>
      (await client.keys('*')).filter(
        (key) => !/:(workers|worker:.+|meta|id|events|marker|stalled.*)$/.test(key),
      );
    await expect.poll(leftOver, { timeout: 30_000 }).toEqual([]);
  });

  test('a suite that is closed takes its jobs back', async () => {
    const redis = await startRedis();
    const client = redis.client();
    const { executor, runMany } = await coordinator(redis.url);
    const given = runMany(20).catch((error) => error);
    await until(() => client.llen(WAITING));
    await executor.close();
    expect(await given).toBeInstanceOf(Error);
    expect(await client.llen(WAITING)).toBe(0);
  });

  test.each([
    ['without persistence', []],
    ['with persistence', ['--appendonly', 'yes', '--appendfsync', 'always']],
  ])('a restart of Redis %s is survived', async (_, options) => {
    const redis = await startRedis(options);
    const { open, opened } = gate();
    let begun = 0;
    const { lines } = await worker(redis.url, { before: () => ++begun === 3 && opened });
    const { runMany, notes } = await coordinator(redis.url);
    const results = runMany(8);
    await until(() => begun === 3);
    await redis.kill();
    open();
    await until(() => notes.some((note) => note.startsWith('Lost Redis')));
    await redis.start();

    expect(verdicts(await results)).toEqual(['pass']);
    expect(lines.filter((line) => !/^(PASS|Lost Redis|Redis at \S+ is back)/.test(line))).toEqual([]);
  });

  test('a Redis that stays away ends the suite', async () => {
    const redis = await startRedis();
    const { run } = await coordinator(redis.url, { outageTimeout: 1000 });
    await redis.kill();
    await expect(run(jobOf('stranded'))).rejects.toThrow(/no answer for 1 s.*--resume/);
  });

  test('a Redis that is full ends the suite', async () => {
    const { run } = await coordinator((await startRedis(['--maxmemory', '1'])).url);
    await expect(run(jobOf('unwanted'))).rejects.toThrow(/OOM.*--resume/s);
  });

  test('a worker whose simulator is dead leaves its cases to a healthy one', async () => {
    const { url } = await startRedis();
    const { open, opened } = gate();
    await worker(url, { before: () => opened });
    const dead = await worker(url, { host: DEAD_HOST });
    const results = (await coordinator(url)).runMany(6);
    await until(() => dead.lines.length >= 3);
    open();
    expect(verdicts(await results)).toEqual(['pass']);
    expect(dead.lines[0]).toMatch(/^Left to another worker.*does not answer/);
  });

  test('when every simulator is dead, the cases end as errors', async () => {
    const { url } = await startRedis();
    await Promise.all([worker(url, { host: DEAD_HOST }), worker(url, { host: DEAD_HOST })]);
    const failure = { error: 'simulator', reasons: ['The server does not answer.'] };
    expect(await (await coordinator(url)).runMany(2)).toMatchObject([failure, failure]);
  });
});
