import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { packageFile } from '../../src/input/package-files.js';
import { startStandIn } from '../../src/stand-in/carla/server.js';
import { cilqr } from '../support/cli.js';
import { carlaPython, noCarlaWheel } from '../support/python.js';
import { noRedis, redisProgram, startRedis } from '../support/redis.js';
import { scratchFolder } from '../support/scratch.js';

const read = (path) => readFileSync(packageFile(path), 'utf8');

/** The services, with variables filled in as Compose does it. */
function services(variables, file = 'docker-compose.yml') {
  const fill = (_, name, operator, rest) => {
    if (!variables[name] && operator === '?') throw new Error(`${name} is required`);
    return variables[name] || rest;
  };
  return parse(read(file).replace(/\$\{(\w+):([-?])([^}]*)\}/g, fill), { merge: true }).services;
}

const TOKEN = { CILQR_SHIM_TOKEN: 'made-up-for-this-test' };
const { carla, shim, bridge, redis, worker, suite, 'carla-worker': carlaWorker } = services(TOKEN);

test('there is no default token, and no port is published', () => {
  expect(() => services({})).toThrow('CILQR_SHIM_TOKEN is required');
  for (const service of Object.values(services(TOKEN))) {
    expect(service).not.toHaveProperty('ports');
    expect(service).not.toHaveProperty('network_mode');
  }
});

test.each(['docker-compose.yml', 'docker/gpu.yml'])("in %s, the client has the server's version", (file) => {
  for (const CARLA_VERSION of [undefined, '0.9.15', '0.9.16']) {
    const { carla, shim } = services({ ...TOKEN, CARLA_VERSION }, file);
    expect(carla.image).toBe(`carlasim/carla:${shim.build.args.CARLA_VERSION}`);
    expect(carla.image).toContain(CARLA_VERSION ?? '');
  }
});

test('only the GPU file has 0.9.16 by default, which is reported to crash with -nullrhi', () => {
  expect(carla.image).toBe('carlasim/carla:0.9.15');
  expect(read(shim.build.dockerfile)).toContain('ARG CARLA_VERSION=0.9.15');
  const tested = services({}, 'docker/gpu.yml').shim.build.args.CARLA_VERSION;
  expect(read('python-shim/requirements/carla.txt')).toContain(`carla==${tested}`);
});

test('the GPU file changes only the renderer in the command', () => {
  const { command } = parse(read('docker/gpu.yml')).services.carla;
  expect(command).toEqual(carla.command.map((word) => word.replace('-nullrhi', '-RenderOffScreen')));
});

test.each([shim.build.dockerfile, bridge.build.dockerfile])(
  '%s copies what is there, and not ignored',
  (file) => {
    const copies = [...read(file).matchAll(/^COPY (?!--from)(.+) \S+$/gm)];
    const sources = copies.flatMap(([, list]) => list.split(' '));
    expect(sources.length).toBeGreaterThan(0);
    for (const source of sources) {
      expect(existsSync(packageFile(source)), source).toBe(true);
      expect(read('.dockerignore').split('\n')).toContain(`!${source}`);
    }
  },
);

/** A command of the compose file, with each of its addresses changed to one that this test opened. */
function moved(words, addresses) {
  for (const from of Object.keys(addresses)) expect(words.join(' ')).toContain(from);
  const move = (word) => Object.entries(addresses).reduce((text, pair) => text.replace(...pair), word);
  return words.map(move);
}

async function passes({ healthcheck }, addresses) {
  const [, program, ...args] = moved(healthcheck.test, addresses);
  const here = {
    python: carlaPython,
    node: () => process.execPath,
    'redis-cli': () => redisProgram('redis-cli'),
  };
  return !(await execa((await here[program]?.()) ?? program, args, { reject: false })).failed;
}

async function startShim() {
  const [program, ...args] = moved(shim.command, { '0.0.0.0': '127.0.0.1', 8765: '0' });
  expect(read('python-shim/pyproject.toml')).toContain(`${program} = "cilqr_shim.__main__:main"`);
  const env = { ...shim.environment, PYTHONPATH: packageFile('python-shim/src') };
  const child = execa(await carlaPython(), ['-m', 'cilqr_shim', ...args], { env, reject: false });
  onTestFinished(() => void child.kill());
  const [line] = await once(child.stdout, 'data');
  return { child, address: /127\.0\.0\.1:\d+/.exec(String(line))[0] };
}

describe.skipIf(noCarlaWheel || process.platform !== 'linux')(
  'on loopback, with the stand-in for CARLA',
  () => {
    test('the health checks pass, the bridge runs its scenario, and the checks fail once all is down', async () => {
      const standIn = await startStandIn({ port: 0 });
      onTestFinished(() => standIn.close());
      const { child, address } = await startShim();
      const health = () =>
        Promise.all([passes(carla, { 2000: standIn.port }), passes(shim, { '127.0.0.1:8765': address })]);
      expect(await health()).toEqual([true, true]);

      const cwd = scratchFolder();
      const args = moved(bridge.command, { 'carla:2000': `127.0.0.1:${standIn.port}`, 'shim:8765': address });
      const { exitCode, all } = await cilqr(args, { cwd, env: bridge.environment, all: true });
      expect(exitCode, all).toBe(0);
      const result = JSON.parse(readFileSync(join(cwd, 'out/paper-three-cars/result.json'), 'utf8'));
      expect(result).toMatchObject({ verdict: 'pass', simulator: { name: 'carla', standIn: true } });

      child.kill('SIGTERM');
      expect((await child).exitCode).toBe(0);
      await standIn.close();
      expect(await health()).toEqual([false, false]);
    });
  },
);

test('a service waits only for services that have a health check and start with it', () => {
  const all = services(TOKEN);
  const waits = Object.values(all).flatMap((service) =>
    Object.keys(service.depends_on ?? {}).map((name) => [service, all[name]]),
  );
  expect(waits.length).toBeGreaterThan(0);
  for (const [service, needed] of waits) {
    expect(needed).toHaveProperty('healthcheck');
    if (needed.profiles) expect(needed.profiles).toEqual(expect.arrayContaining(service.profiles));
  }
});

describe.skipIf(noRedis)('the farm, on loopback', () => {
  const MAIN = { '/app/dist/cli/main.js': packageFile('dist/cli/main.js') };

  async function startWorker({ command, environment }, addresses) {
    const child = cilqr(moved(command, addresses), { cwd: scratchFolder(), env: environment });
    onTestFinished(() => void child.kill('SIGKILL'));
    await once(child.stderr, 'data');
    return { child };
  }

  async function runSuite(queue) {
    const cwd = scratchFolder();
    const { command } = services({ ...TOKEN, CILQR_SUITE: 'paper-one-car' }).suite;
    const { exitCode, all } = await cilqr(moved(command, { 'redis:6379/0': queue }), { cwd, all: true });
    expect(exitCode, all).toBe(0);
    return JSON.parse(readFileSync(join(cwd, 'out/paper-one-car/summary.json'), 'utf8')).cases;
  }

  test('a worker runs the suite, and each health check follows its service', async () => {
    const server = await startRedis(redis.command.slice(1));
    const queue = { 'redis:6379': server.address };
    const { child } = await startWorker(worker, queue);
    expect(suite.command).toContain('cut-in-121');
    expect(await runSuite(`${server.address}/0`)).toMatchObject([{ simulator: { name: 'builtin' } }]);
    expect(await passes(worker, { ...MAIN, ...queue })).toBe(true);

    child.kill('SIGTERM');
    expect((await child).exitCode).toBe(0);
    expect(await passes(worker, { ...MAIN, ...queue })).toBe(false);
    expect(await passes(redis, { 6379: server.port })).toBe(true);
    await server.kill();
    expect(await passes(redis, { 6379: server.port })).toBe(false);
  });

  test.skipIf(noCarlaWheel || process.platform !== 'linux')(
    'the CARLA worker runs it on the stand-in',
    async () => {
      const [server, standIn, { address }] = await Promise.all([
        startRedis(),
        startStandIn({ port: 0 }),
        startShim(),
      ]);
      onTestFinished(() => standIn.close());
      const queue = { 'redis:6379': server.address };
      await startWorker(carlaWorker, {
        ...queue,
        'carla:2000': `127.0.0.1:${standIn.port}`,
        'shim:8765': address,
      });
      expect(await runSuite(`${server.address}/1`)).toMatchObject([{ simulator: { name: 'carla' } }]);
      expect(await passes(carlaWorker, { ...MAIN, ...queue })).toBe(true);
    },
  );
});
