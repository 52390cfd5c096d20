import { once } from 'node:events';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { z } from 'zod';
import { SHIM, SHIM_MODULE } from '../../../src/simulator/carla/protocol.js';
import { Link } from '../../../src/simulator/link/link.js';
import { packageVariables } from '../../../src/simulator/link/python-environment.js';
import { type PythonProcess, startPython } from '../../../src/simulator/link/python-process.js';
import { carlaPython, noCarlaWheel } from '../../support/python.js';

const LIMITS = { seconds: 60 };
const hello = (link, limits = LIMITS) => link.call('hello', {}, z.object({ python: z.string() }), limits);

describe.skipIf(noCarlaWheel)('the link to a real shim', () => {
  let shim: PythonProcess;
  beforeAll(async () => {
    shim = await startPython(await carlaPython(), SHIM_MODULE);
  });
  afterAll(() => shim?.stop());

  async function open(changes = {}) {
    const link = await Link.open({ ...SHIM, url: shim.url, token: shim.token, ...changes });
    onTestFinished(() => link.close());
    return link;
  }

  test('the health check needs no token, and works while a bridge drives', async () => {
    await hello(await open());
    expect(shim.url).toMatch(/^ws:\/\/127.0.0.1:/);
    expect((await fetch(`${shim.url.replace('ws', 'http')}/health`)).status).toBe(200);
  });

  test.each([undefined, 'wrong'])('the token %s is refused', async (token) => {
    await expect(open({ token })).rejects.toThrow(/refused \(401\).*CILQR_SHIM_TOKEN/);
  });

  test('another version of the protocol is refused', async () => {
    await expect(open({ protocol: 'cilqr-carla.0' })).rejects.toThrow(/speaks cilqr-carla.1/);
  });

  test('a browser is refused, even with the token', async () => {
    const headers = { authorization: `Bearer ${shim.token}` };
    const [error] = await once(
      new WebSocket(shim.url, SHIM.protocol, { origin: 'http://localhost', headers }),
      'error',
    );
    expect(error.message).toMatch(/403/);
  });

  test('a second driver is refused, and the first drives on', async () => {
    const first = await open();
    await hello(first);
    await expect(hello(await open())).rejects.toThrow(/another bridge is driving/);
    expect((await hello(first)).python).toMatch(/^3\./);
  });

  test.each([
    ['fly', {}, /there is no operation fly/],
    ['step', {}, /prepare must come first/],
    ['connect', { host: 'localhost', port: 0.5, timeout: 1 }, /port must be an integer/],
  ])('a bad request %s closes the link with the reason', async (op, params, reason) => {
    await expect((await open()).call(op, params, z.unknown(), LIMITS)).rejects.toThrow(reason);
  });

  test('a reply of the wrong shape is named', async () => {
    const call = (await open()).call('hello', {}, z.object({ python: z.number() }), LIMITS);
    await expect(call).rejects.toThrow(/malformed reply to hello \(python: /);
  });

  test("an aborted call's reply is not taken for the next one's", async () => {
    const link = await open();
    const controller = new AbortController();
    const aborted = link.call('stop', {}, z.unknown(), { ...LIMITS, signal: controller.signal });
    controller.abort();
    await expect(aborted).rejects.toThrow('Interrupted');
    expect((await hello(link)).python).toMatch(/^3\./);
  });

  test('without a token, the shim will not listen beyond loopback', async () => {
    const env = { ...packageVariables(), CILQR_SHIM_TOKEN: '' };
    const args = ['-m', SHIM_MODULE, '--host=0.0.0.0', '--port=0', '--exit-with-stdin'];
    const { exitCode, stderr } = await execa(await carlaPython(), args, { env, input: '', reject: false });
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/needs a token. Set CILQR_SHIM_TOKEN/)]);
  });
});
