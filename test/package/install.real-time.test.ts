import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packageFile } from '../../src/input/package-files.js';
import { findPython } from '../../src/simulator/link/python-environment.js';
import { SUMO_PYTHON } from '../../src/simulator/sumo/sumo-process.js';
import { noPython3 } from '../driver/languages/python.js';
import { checkForStall, RETRY_ON_STALL } from '../simulator/can/bridge.js';
import { noPython } from '../support/can-python.js';
import { noCarlaWheel } from '../support/python.js';
import { scenario } from '../support/scenarios.js';
import { gitUrlIn, install, LEFTOVERS, tarballIn } from './install.js';

const SOURCES = { tarball: tarballIn, git: gitUrlIn };
const MOST_BYTES = 3e6;
const INSTALL_TIMEOUT = 900_000; // ms; with an empty cache, all the packages are downloaded
const BRIEF = scenario({ ego: { speed: 4 }, duration: 1 });
const SWEEP = {
  samples: { count: 1, of: { ahead: { min: 6, max: 12 } } },
  scenario: { ...BRIEF, traffic: [{ id: 'parked', lane: BRIEF.ego.lane, ahead: '$ahead', speed: 0 }] },
};
const hasSumoPython = await findPython(SUMO_PYTHON.versions);

let root: string;

beforeAll(async () => {
  root = mkdtempSync(join(tmpdir(), 'cilqr-'));
  const installs = Object.entries(SOURCES).map(async ([name, sourceIn]) => {
    await install(await sourceIn(join(root, `${name}-source`)), join(root, name));
    writeFileSync(join(root, name, 'brief.json'), JSON.stringify(BRIEF));
  });
  // Neither may still be writing when the folder is removed.
  await Promise.allSettled(installs);
  await Promise.all(installs);
}, INSTALL_TIMEOUT);

afterAll(() => rmSync(root, { recursive: true, force: true }));

function installedFiles(source) {
  const folder = join(root, source, 'node_modules/carla-cilqr-bridge');
  const names = readdirSync(folder, { recursive: true }).filter((name) =>
    statSync(join(folder, name)).isFile(),
  );
  return new Map(
    names.map((name) => [name.replaceAll('\\', '/'), readFileSync(join(folder, name), 'latin1')]),
  );
}

it('ships the same few files either way, with the licences and nothing left over', () => {
  const [packed, cloned] = [installedFiles('tarball'), installedFiles('git')];
  const names = [...packed.keys()];
  expect([...cloned.keys()].sort()).toEqual(names.sort());
  expect(names.filter((name) => packed.get(name) !== cloned.get(name))).toEqual([]);
  expect(names).toEqual(
    expect.arrayContaining(['LICENSE', 'python-shim/LICENSE', 'dist/bundle/LICENSES.txt', 'CITATION.cff']),
  );
  expect(names.filter((name) => LEFTOVERS.includes(name) || /^(src|test|bench)\//.test(name))).toEqual([]);
  expect([...packed.values()].join('').length).toBeLessThan(MOST_BYTES);
});

describe.each(Object.keys(SOURCES))('installed in an empty folder, from %s', (source) => {
  const path = (name = '') => join(root, source, name);
  const json = (name) => JSON.parse(readFileSync(path(name), 'utf8'));
  const cilqr = (args, options) => execa(path('node_modules/.bin/cilqr'), args, { cwd: path(), ...options });

  it.concurrent('runs a bundled scenario by its name', async () => {
    await cilqr(['run', 'paper-three-cars', '--out', 'one', '--mcap']);
    expect(json('one/result.json').verdict).toBe('pass');
    expect(readdirSync(path('one')).sort()).toEqual([
      'mcap-layout.json',
      'report.html',
      'result.json',
      'run.mcap',
      'trace.csv',
    ]);
  });

  // The two installs have the same bytes, so one of them runs all the cases.
  const count = source === 'tarball' ? 121 : 4;

  it.concurrent(`passes ${count} of the 121`, async () => {
    const sample = count < 121 ? ['--sample', `${count}`] : [];
    await cilqr(['suite', 'cut-in-121', ...sample, '--out', 'suite']);
    expect(json('suite/summary.json').cases.map(({ verdict }) => verdict)).toEqual(Array(count).fill('pass'));
  });

  it.concurrent('runs the CARLA path', { skip: Boolean(noCarlaWheel) }, async () => {
    await cilqr(['run', 'brief.json', '--sim', 'carla', '--carla', 'stand-in', '--out', 'carla']);
    expect(json('carla/result.json')).toMatchObject({ verdict: 'pass', simulator: { standIn: true } });
  });

  it.concurrent.skipIf(noPython3)('runs a Python driver', async () => {
    cpSync(path('node_modules/carla-cilqr-bridge/examples/swerve_or_brake.py'), path('mine.py'));
    await cilqr(['run', 'brief.json', '--driver', 'mine.py', '--out', 'python']);
    expect(json('python/result.json')).toMatchObject({ verdict: 'pass', driver: 'mine.py', simSeconds: 1 });
  });

  it.concurrent('searches for failures', async () => {
    writeFileSync(path('sweep.json'), JSON.stringify(SWEEP));
    const args = [
      'search',
      'sweep.json',
      '--driver',
      'cruise',
      '--budget',
      '6',
      '--workers',
      '1',
      '--out',
      'search',
    ];
    expect((await cilqr(args, { reject: false })).exitCode).toBe(1);
    expect(readdirSync(path('search/found'))).toHaveLength(1);
  });

  it.concurrent.skipIf(!hasSumoPython)("runs SUMO's traffic", async () => {
    await cilqr(['run', 'on-ramp', '--duration', '1', '--out', 'sumo']);
    expect(json('sumo/result.json')).toMatchObject({ verdict: 'pass', background: { version: '1.28.0' } });
  });

  it.concurrent('serves strict TypeScript programs, one of them for 0.1, with no other types installed', async () => {
    const files = ['program.ts', 'program-0.1.ts'];
    for (const name of files) cpSync(packageFile(`test/package/${name}`), path(name));
    const compilerOptions = {
      strict: true,
      skipLibCheck: false,
      module: 'NodeNext',
      target: 'ES2023',
      types: [],
    };
    writeFileSync(path('tsconfig.json'), JSON.stringify({ compilerOptions, files }));
    const node = (file) => execa(process.execPath, [file], { cwd: path() });
    await node(packageFile('node_modules/typescript/bin/tsc'));
    const { stdout } = await node('program.js');
    expect(JSON.parse(stdout)).toEqual({ runs: ['sledge: pass', 'builtin: pass'], status: 'safe' });
    const old = JSON.parse((await node('program-0.1.js')).stdout);
    expect(old).toEqual({ verdicts: ['pass', 'fail'], reach: 10, speeds: [4, 4] });
  });

  // Alone, since it is on the wall clock.
  it('runs the CAN path', {
    retry: RETRY_ON_STALL,
    skip: Boolean(noPython) || process.platform === 'win32',
  }, async () => {
    const { exitCode } = await cilqr(['run', 'brief.json', '--sim', 'can', '--out', 'can'], {
      reject: false,
    });
    const { verdict, reasons, simulator } = json('can/result.json');
    checkForStall([...(simulator.bus?.changes ?? []).map(({ reason }) => reason), ...reasons]);
    expect([exitCode, verdict, simulator.bus.standing]).toEqual([0, 'pass', true]);
  });
});
