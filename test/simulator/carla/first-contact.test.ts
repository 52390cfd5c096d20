import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { measure, PROBES } from '../../../src/simulator/carla/first-contact/findings.js';
import { Rig } from '../../../src/simulator/carla/first-contact/probe.js';
import { formatReport } from '../../../src/simulator/carla/first-contact/report.js';
import { SHIM, SHIM_MODULE } from '../../../src/simulator/carla/protocol.js';
import { localEndpoint } from '../../../src/simulator/link/endpoint.js';
import { cilqr } from '../../support/cli.js';
import { carlaPython, noCarlaWheel } from '../../support/python.js';
import { scratchFolder } from '../../support/scratch.js';
import { closedPort, standIn } from './fixtures.js';

const gears = (downRatio, upRatio) =>
  [4.58, 2.96, 1.91, 1.45, 1, 0.75].map((ratio) => ({ ratio, downRatio, upRatio }));

/** A server on which each assumption is false. */
const CONTRARY = [
  ['Warm-up', { hiddenPhysics: { moi: 1000 } }],
  ['Velocity', { hiddenPhysics: { centerOfMass: { x: -0.3, y: 0, z: -0.3 } } }],
  ['Surface friction', { roadFriction: 1 }],
  ['Steering at speed', { hiddenPhysics: { steeringCurve: [{ x: 0, y: 0.85 }] } }],
  ['Pedal rates', { pedalRate: 2 }],
  ["The Model 3's size", { boxScale: 0.95 }],
  ["The Model 3's pedal map", { hiddenPhysics: { dampingClutchEngaged: 1.6 } }],
  ['Gear shifts', { hiddenPhysics: { forwardGears: gears(0.5, 0.65) } }],
  ['Slope', { slopeGravity: 30 }],
  ['Control echo', { lateEcho: true }],
  ['Tyre reset', { privateTyres: true }],
  ['Own tyres', { sharedTyres: true }],
  ['Physics control', { keepsVelocity: true }],
  ['Collision events', { noCollisionEvents: ['vehicle.tesla.model3'] }],
  ['Collision events', { kinematicContacts: true }],
  ["A road's end", { endlessGround: true }],
  ['Bounds', { noBounds: true }],
];

function expectUntouched(server) {
  expect(server.inspect()).toMatchObject({ actors: [], settings: { synchronousMode: false } });
}

function firstContact(address, ...options) {
  const out = join(scratchFolder(), 'report.md');
  const start = () =>
    cilqr(['first-contact', `--carla=${address}`, '--carla-timeout=2', `--out=${out}`, ...options]);
  const hasBegun = () => vi.waitUntil(() => existsSync(out), { timeout: 60_000 });
  return { out, start, hasBegun, read: () => readFileSync(out, 'utf8') };
}

describe.skipIf(noCarlaWheel)('each probe', () => {
  const endpoint = localEndpoint(SHIM, SHIM_MODULE, carlaPython);
  afterAll(() => endpoint.close());

  test('has a server that contradicts it', () => {
    expect([...new Set(CONTRARY.map(([name]) => name))]).toEqual(PROBES.map(({ name }) => name));
  });

  test.each(CONTRARY)('%s differs on that server', async (name, options) => {
    const server = await standIn(options);
    const rig = new Rig(endpoint, { host: server.host, port: server.port, dt: 0.05 });
    const probe = PROBES.find((each) => each.name === name);
    expect(await measure(probe, rig)).toMatchObject({ verdict: 'differs' });
    expectUntouched(server);
  });
});

describe.skipIf(noCarlaWheel)('cilqr first-contact', () => {
  test('agrees with the stand-in, says that this shows nothing, and keeps a report with notes', async () => {
    const server = await standIn({ slopeGravity: 9.81 });
    const { out, start, read } = firstContact(server.address);
    const { exitCode, stdout } = await start();
    expect(stdout).toContain('16 as expected');
    expect(exitCode).toBe(0);
    expect(read()).toMatch(/shows nothing about CARLA.*Server 0.9.16-stand-in, client 0.9.16/s);
    expectUntouched(server);

    appendFileSync(out, 'My notes');
    expect(await start()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('not replaced') });
    expect(read()).toMatch(/My notes$/);
  });

  test('keeps what it has found when the server dies, and would replace that report', async () => {
    const server = await standIn();
    const { start, hasBegun, read } = firstContact(server.address);
    const running = start();
    await hasBegun();
    await server.close();
    expect((await running).exitCode).toBe(3);
    expect(read()).toMatch(/Warm-up.* as expected .*\| Bounds .*Not reached \| \*\*not measured/s);
    expect(read()).not.toContain(server.host);
    expect((await start()).stderr).toContain('No CARLA server answers');
  });

  test('goes on after a probe that fails', async () => {
    const server = await standIn();
    const { start, read } = firstContact(server.address, '--blueprint=vehicle.none');
    expect((await start()).exitCode).toBe(3);
    expect(read()).toMatch(/Warm-up.*no blueprint.*not measured.*\| Gear shifts [^\n]* as expected /s);
    expectUntouched(server);
  });

  test('restores the server on Ctrl-C', async () => {
    const server = await standIn();
    const { start, hasBegun } = firstContact(server.address);
    const running = start();
    await hasBegun();
    await vi.waitUntil(() => server.inspect().actors.length > 0, { interval: 5, timeout: 60_000 });
    running.kill('SIGINT');
    expect((await running).exitCode).toBe(130);
    expectUntouched(server);
  });
});

test("a user's file is refused before the server is called", async () => {
  const { out, start, read } = firstContact(`127.0.0.1:${await closedPort()}`);
  writeFileSync(out, '# cilqr first contact\n\nMine');
  expect((await start()).exitCode).toBe(2);
  expect(read()).toMatch(/Mine$/);
});

test('an error in the report names no machine and no file, and stays in its cell', () => {
  const found =
    'CARLA at box:2000 failed | see /home/ann/log.txt, C:\\Users\\ann\\x and ws://gpu:8765.\n<b> 3 m/s';
  const peers = { client: '0.9.16', server: '0.9.16', python: '3.11' };
  const findings = [{ probe: PROBES[0], verdict: 'not measured', found }];
  const report = formatReport({ peers, address: 'box:2000', findings });
  expect(report).toContain('| CARLA at (address) failed \\| see (path), (path) and (address). \\<b> 3 m/s |');
  expect(report).not.toContain('stand-in,');
});
