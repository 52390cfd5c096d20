import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { digestOf } from '../../../src/input/files.js';
import { outsideCsv } from '../../../src/report/run/outside-rows.js';
import { Trace } from '../../../src/report/run/trace.js';
import { BUILTIN_HOST } from '../../../src/simulator/builtin/builtin-simulator.js';
import { inlineExecutor } from '../../../src/suite/local-executors.js';
import { answerRequest } from '../../../src/suite/queue/answer.js';
import { openReply, runReply, storeReply } from '../../../src/suite/queue/reply.js';
import { MOST_UNPACKED, pack, writeRequest } from '../../../src/suite/queue/request.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';
import { jobOf, SCENARIO } from './farm.js';

const executor = inlineExecutor({ host: BUILTIN_HOST });

function requestFor(job, files = { [job.case.file]: SCENARIO }) {
  return writeRequest(randomUUID(), { job, bundle: { files, folders: {} } });
}

async function replyTo(request) {
  return openReply((await answerRequest(randomBytes(4).toString('hex'), request, executor)).reply);
}

async function reasonFor(job, request) {
  const result = await storeReply(await replyTo(await request), job, scratchFolder());
  expect(result).toMatchObject({ verdict: 'error', error: 'input' });
  return result.reasons[0];
}

describe('a worker', () => {
  test('refuses a job of another version', async () => {
    const job = jobOf('old');
    const request = { ...(await requestFor(job)), cilqr: '0.0.1' };
    expect(await reasonFor(job, request)).toMatch(/from cilqr 0\.0\.1.*install the same version/);
  });

  test('refuses a job with an option that it does not know', async () => {
    const job = jobOf('odd', { out: 'elsewhere' });
    expect(await reasonFor(job, requestFor(job))).toMatch(/cannot read the job \(job\.options.*"out"/);
  });

  test('reads neither a scenario nor a map from its own disk', async () => {
    const job = jobOf('reader');
    expect(await reasonFor(job, requestFor(job, {}))).toContain('did not come with the job');
    const map = scratchFile('map.xodr', '<OpenDRIVE/>');
    const onMap = JSON.stringify({
      duration: 1,
      road: { file: map },
      ego: { start: { x: 0, y: 0 }, speed: 1 },
    });
    const reason = await reasonFor(job, requestFor(job, { [job.case.file]: onMap }));
    expect(reason).toContain('map.xodr: this file did not come with the job');
  });

  test('loads no driver that a job names', async () => {
    const mark = join(scratchFolder(), 'loaded');
    const source = `require('node:fs').writeFileSync(${JSON.stringify(mark)}, '');`;
    const driver = scratchFile('own.cjs', source);
    const byPath = jobOf('by-path', { driver });
    const byDigest = jobOf('by-digest', { driver, driverDigest: digestOf(source) });
    expect(await reasonFor(byPath, requestFor(byPath))).toContain('there is no driver');
    expect(await reasonFor(byDigest, requestFor(byDigest))).toContain('this worker lacks the driver');
    expect(existsSync(mark)).toBe(false);
  });

  test('leaves out a file that is too large, and says so', async () => {
    const job = jobOf('long', { keep: 'all' });
    const [there, here] = [scratchFolder(), scratchFolder()];
    const outcome = await executor.run(job, there);
    truncateSync(join(there, 'trace.csv'), MOST_UNPACKED + 1);
    const result = await storeReply(openReply(await runReply('id', outcome, there)), job, here);
    expect(result).toMatchObject({
      verdict: 'pass',
      warnings: [expect.stringContaining('trace.csv is left out')],
    });
    expect(readdirSync(here)).toEqual(['report.html', 'result.json']);
  });
});

describe('a coordinator', () => {
  test("gets a bus run's outside.csv", async () => {
    const job = jobOf('on-a-bus', { keep: 'all' });
    const [there, here] = [scratchFolder(), scratchFolder()];
    const outcome = await executor.run(job, there);
    const table = outsideCsv([]);
    writeFileSync(join(there, 'outside.csv'), table);
    await storeReply(openReply(await runReply('id', outcome, there)), job, here);
    expect(readFileSync(join(here, 'outside.csv'), 'utf8')).toBe(table);
  });

  test.each([
    [
      'a file of another name',
      async (reply) => ({ ...reply, files: { '../x': await pack(Buffer.from('x')) } }),
    ],
    ['a damaged file', (reply) => ({ ...reply, files: { 'trace.csv': 'not gzip' } })],
    ['an unknown verdict', (reply) => ({ ...reply, result: { ...reply.result, verdict: 'fine' } })],
    ['no R157 cut-ins', (reply) => ({ ...reply, result: { ...reply.result, r157: undefined } })],
    ['an empty R157 cut-in', (reply) => ({ ...reply, result: { ...reply.result, r157: [null] } })],
    [
      'half a real-time record',
      (reply) => ({ ...reply, result: { ...reply.result, realTime: { ticks: 1 } } }),
    ],
    ['the result of another case', (reply) => ({ ...reply, result: { ...reply.result, name: 'other' } })],
    ['another version', (reply) => ({ ...reply, cilqr: '0.0.1' })],
  ])('makes an error of a reply with %s', async (_, change) => {
    const job = jobOf('case');
    const out = scratchFolder();
    const result = await storeReply(
      await change(await replyTo(await requestFor(job))),
      job,
      join(out, 'case'),
    );
    expect(result).toMatchObject({
      error: 'simulator',
      reasons: [expect.stringContaining('cannot be used')],
    });
    expect(readdirSync(out, { recursive: true })).toEqual(['case', join('case', 'result.json')]);
  });

  test("keeps its own word on a case's folder, and clears what an earlier run left there", async () => {
    const job = jobOf('case');
    const reply = await replyTo(await requestFor(job));
    const folder = scratchFolder();
    new Trace(join(folder, 'trace.csv'));
    writeFileSync(join(folder, 'notes.md'), 'mine');
    const result = await storeReply(
      { ...reply, result: { ...reply.result, folder: '..', kept: true } },
      job,
      folder,
    );
    expect(result).toMatchObject({ verdict: 'pass', kept: false, folder: expect.stringMatching(/^cilqr-/) });
    expect(readdirSync(folder).sort()).toEqual(['notes.md', 'result.json']);
  });

  test.each(['', '{', 'null', '{"id":1}'])('ignores the reply %j', (text) => {
    expect(openReply(text)).toBeUndefined();
  });
});
