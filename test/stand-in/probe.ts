import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { beforeAll, beforeEach, onTestFinished } from 'vitest';
import { startStandIn } from '../../src/stand-in/carla/server.js';
import { isolated } from '../support/isolated.js';
import { carlaPython, noCarlaWheel } from '../support/python.js';

const DEADLINE = 60_000; // ms; bad bytes can hang or crash the client
const SCRIPT = fileURLToPath(new URL('probes/session.py', import.meta.url));

/** Skips the enclosing tests, with the reason, where the real client cannot be had. */
export function needsCarlaWheel() {
  beforeAll(() => noCarlaWheel || carlaPython());
  beforeEach((context) => context.skip(Boolean(noCarlaWheel), noCarlaWheel || undefined));
}

/** Closed when the present test ends. */
export async function standIn(options = {}) {
  const server = await startStandIn(options);
  onTestFinished(server.close);
  return server;
}

/** Runs a function of probes/, such as "driving.turn", through the real client, and gives what it returns. */
export async function probeOn({ port }, name, args = {}) {
  const command = ['-B', SCRIPT, String(port), name, JSON.stringify(args)];
  const limits = { timeout: DEADLINE, killSignal: 'SIGKILL' } as const;
  const { stdout } = await execa(await carlaPython(), command, limits).catch((error) => {
    // As the client shuts down, two of its threads can close one socket. The answer is out by then.
    if (error.signal === 'SIGABRT' && /close: Bad file descriptor/.test(error.stderr)) return error;
    throw error;
  });
  return JSON.parse(stdout.split('\n').at(-1));
}

/** The same on a new stand-in. */
export async function probe(name, args = {}, options = {}) {
  return probeOn(await standIn(options), name, args);
}

/** The same where there is only loopback, for a probe that starts a Traffic Manager. */
export async function probeIsolated(name, args = {}, options = {}) {
  const host = fileURLToPath(new URL('isolated-probe.ts', import.meta.url));
  const rest = [await carlaPython(), SCRIPT, name, JSON.stringify(args), JSON.stringify(options)];
  const { stdout } = await isolated(process.execPath, ['--import', 'tsx', host, ...rest], {
    timeout: 2 * DEADLINE,
  });
  return JSON.parse(stdout.split('\n').at(-1));
}
