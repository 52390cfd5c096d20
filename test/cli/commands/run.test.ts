import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { packageFile } from '../../../src/input/package-files.js';
import { bundledScenarioNames, loadScenario } from '../../../src/scenario/load.js';
import { cilqr } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

const GOOD = `duration: 2
road: { lanes: 2 }
ego: { lane: 1, speed: 10 }
traffic:
  - id: car
    lane: 2
    ahead: 3
    speed: 10
    length: 4
`;

describe('cilqr run', () => {
  it('prints the verdict and writes the three files', async () => {
    const out = scratchFolder();
    const { exitCode, stdout } = await cilqr(['run', 'paper-three-cars', '--out', out]);
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/^PASS {2}paper-three-cars/);
    expect(readdirSync(out).sort()).toEqual(['report.html', 'result.json', 'trace.csv']);
    const rows = readFileSync(join(out, 'trace.csv'), 'utf8').trim().split('\n');
    expect(rows[0]).toMatch(/^time,entity,x,y,heading,speed,length,width/);
    expect(rows).toHaveLength(1 + 161 * 4);
  });

  // Those in SUMO's traffic are in test/simulator/sumo.
  const scripted = bundledScenarioNames().filter((name) => !loadScenario(name).background);
  it.each(scripted)('passes the bundled %s', async (name) => {
    const { stdout } = await cilqr(['run', name, '--json', '--out', scratchFolder()]);
    expect(JSON.parse(stdout)).toMatchObject({ name, verdict: 'pass', reasons: [] });
  });

  it('exits with 1 on a collision', async () => {
    const { exitCode, stdout } = await cilqr([
      'run',
      'paper-one-car',
      '--driver',
      'idm',
      '--out',
      scratchFolder(),
    ]);
    expect(exitCode).toBe(1);
    expect(stdout).toContain('Collided with tv1');
  });

  it('gives the same bytes twice, from its own result too, and others with another seed', async () => {
    const folder = scratchFolder();
    const trace = async (out, ...args) => {
      await cilqr(['run', ...args, '--out', out], { cwd: folder });
      return readFileSync(join(folder, out, 'trace.csv'), 'utf8');
    };
    const noisy = ['paper-three-cars', '--driver', 'mdr', '--set', 'sensor.positionNoise=0.2', '--seed'];
    const first = await trace('a', ...noisy, '7');
    expect(await trace('b', ...noisy, '7')).toBe(first);
    expect(await trace('c', 'a/result.json')).toBe(first);
    expect(await trace('d', ...noisy, '8')).not.toBe(first);
  });

  it("keeps a scenario's name inside the output folder", async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 's.yaml'), `name: ../../escape\n${GOOD}`);
    await cilqr(['run', 's.yaml'], { cwd });
    expect(readdirSync(join(cwd, 'out'))).toEqual([expect.stringMatching(/^escape~/)]);
  });

  it('on Ctrl-C exits with 130 and keeps what it has', async () => {
    const out = scratchFolder();
    const running = cilqr(['run', 'curve', '--duration', '80000', '--out', out]);
    await vi.waitUntil(
      () => existsSync(join(out, 'trace.csv')) && readFileSync(join(out, 'trace.csv')).length > 1000,
      60_000,
    );
    running.kill('SIGINT');
    expect((await running).exitCode).toBe(130);
    expect(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')).error).toBe('interrupted');
  });

  it('ends although the driver leaves a timer running', async () => {
    const cwd = scratchFolder();
    const example = JSON.stringify(packageFile('examples/brake-for-traffic.js'));
    writeFileSync(join(cwd, 'own.mjs'), `setInterval(() => {}, 1000); export { default } from ${example};`);
    const args = ['run', 'curve', '--duration', '1', '--driver', './own.mjs'];
    expect((await cilqr(args, { cwd, timeout: 60_000, killSignal: 'SIGKILL' })).exitCode).toBe(0);
  });

  it("asks for the path of a result's own driver, whatever its name", async () => {
    const cwd = scratchFolder();
    const scenario = { duration: 1, road: { lanes: 1 }, ego: { lane: 1, speed: 10 } };
    writeFileSync(join(cwd, 'r.json'), JSON.stringify({ scenario, settings: {}, driver: 'constructor' }));
    const { exitCode, stderr } = await cilqr(['run', 'r.json'], { cwd });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('give its path with --driver')]);
  });

  it.each([
    ['a misspelt key', GOOD.replace('length', 'lenght'), /s\.yaml:9: .*did you mean "length"/],
    ['a lane that is not there', GOOD.replace('lane: 2', 'lane: 3'), /s\.yaml:6: /],
    ['a negative size', GOOD.replace('length: 4', 'length: -4'), /s\.yaml:9: /],
    ['NaN', GOOD.replace('ahead: 3', 'ahead: .nan'), /s\.yaml:7: /],
    ['an overlap at the start', GOOD.replace('lane: 2', 'lane: 1'), /s\.yaml:5: .*overlaps/],
    ['an empty file', '', /s\.yaml:1: .*empty/],
  ])('refuses %s with the file and line', async (_, text, message) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 's.yaml'), text);
    const { exitCode, stderr } = await cilqr(['run', 's.yaml'], { cwd });
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(message);
    expect(stderr.split('\n')).toHaveLength(1);
  });

  it.each([
    [['--driver', 'mmr'], 'did you mean'],
    [['--sim', 'bultin'], 'did you mean "builtin"'],
    [['--set', 'limits.decell=3'], 'did you mean "decel"'],
    [['--duration', '-1'], 'Give seconds'],
    [['--seed', '1.5'], 'whole number'],
  ])('refuses %j', async (args, message) => {
    const { exitCode, stderr } = await cilqr(['run', 'curve', ...args], { cwd: scratchFolder() });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

it('cilqr plan --json prints one plan', async () => {
  const { exitCode, stdout } = await cilqr(['plan', 'paper-three-cars', '--json']);
  const { states, controls, dt, cost, iterations } = JSON.parse(stdout);
  expect([exitCode, states.length, controls.length, dt]).toEqual([0, 21, 20, 0.25]);
  expect(states[0]).toEqual([0, 0, 20, 0]);
  expect(Math.min(cost, iterations)).toBeGreaterThan(0);
});

it('cilqr --help loads no library but commander, which keeps it quick', async () => {
  const hook = `export function resolve(name, context, next) {
    if (/^[a-z@]/.test(name) && !/^(node|file):/.test(name) && name !== 'commander') throw new Error(name);
    return next(name, context);
  }`;
  const loader = `--experimental-loader=data:text/javascript,${encodeURIComponent(hook)}`;
  const env = { NODE_OPTIONS: `--no-warnings ${loader}` };
  expect(await cilqr(['--help'], { env })).toMatchObject({ exitCode: 0, stderr: '' });
  expect((await cilqr(['plan', 'curve'], { env })).exitCode).not.toBe(0);
});
