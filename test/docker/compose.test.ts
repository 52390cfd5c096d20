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
import { scratchFolder } from '../support/scratch.js';

const read = (path) => readFileSync(packageFile(path), 'utf8');

/** The services, with variables filled in as Compose does it. */
function services(variables) {
  const fill = (_, name, operator, rest) => {
    if (!variables[name] && operator === '?') throw new Error(`${name} is required`);
    return variables[name] || rest;
  };
  return parse(read('docker-compose.yml').replace(/\$\{(\w+):([-?])([^}]*)\}/g, fill)).services;
}

const TOKEN = { CILQR_SHIM_TOKEN: 'made-up-for-this-test' };
const { carla, shim, bridge } = services(TOKEN);

test('there is no default token, and no port is published', () => {
  expect(() => services({})).toThrow('CILQR_SHIM_TOKEN is required');
  for (const service of [carla, shim, bridge]) {
    expect(service).not.toHaveProperty('ports');
    expect(service).not.toHaveProperty('network_mode');
  }
});

test("one variable sets the server's version and the client's", () => {
  const older = services({ ...TOKEN, CARLA_VERSION: '0.9.15' });
  expect(older.carla.image).toBe('carlasim/carla:0.9.15');
  expect(older.shim.build.args.CARLA_VERSION).toBe('0.9.15');
  expect(read('python-shim/requirements/carla.txt')).toContain(`carla==${shim.build.args.CARLA_VERSION}`);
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

describe.skipIf(noCarlaWheel || process.platform !== 'linux')(
  'on loopback, with the stand-in for CARLA',
  () => {
    /** A command of the compose file, with each of its addresses changed to one that this test opened. */
    function moved(words, addresses) {
      for (const from of Object.keys(addresses)) expect(words.join(' ')).toContain(from);
      const move = (word) => Object.entries(addresses).reduce((text, pair) => text.replace(...pair), word);
      return words.map(move);
    }

    async function passes({ healthcheck }, addresses) {
      const [, program, ...args] = moved(healthcheck.test, addresses);
      return !(await execa(program === 'python' ? await carlaPython() : program, args, { reject: false }))
        .failed;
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
