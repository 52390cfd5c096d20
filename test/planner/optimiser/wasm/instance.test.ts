import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { plan } from '../../../../src/index.js';
import { packageFile } from '../../../../src/input/package-files.js';
import { Kernel } from '../../../../src/planner/optimiser/wasm/instance.js';
import { Model } from '../../../../src/planner/optimiser/wasm/model.js';
import { Rollout } from '../../../../src/planner/optimiser/wasm/rollout.js';
import { Profile } from '../../../../src/planner/optimiser/wasm/tables.js';
import { Corridor } from '../../../../src/planner/route/corridor.js';
import { LocalRoute } from '../../../../src/planner/route/local-route.js';
import { CAR, DT, kernel, roadOf, STEPS, settingsOf, weavingRollout } from '../../fixtures.js';

const bytesOf = ({ exports }) => exports.memory.buffer.byteLength;

describe("the kernel's memory", () => {
  it('stays the same size however far a planner drives', () => {
    const route = new LocalRoute(kernel, { road: roadOf(0), lane: 1, size: CAR, settings: settingsOf() });
    const driveOn = (from, to) => {
      for (let s = from; s < to; s += 500) route.moveTo({ start: [s % 2000, 0, 20, 0], s: s % 2000 });
    };
    driveOn(0, 5000);
    const before = bytesOf(kernel);
    driveOn(5000, 100_000);
    expect(bytesOf(kernel)).toBe(before);
  });

  it('keeps earlier arrays valid as it grows, and is left for a new one once crowded', () => {
    const shared = Kernel.withRoom();
    expect(Kernel.withRoom()).toBe(shared);
    const rollout = new Rollout(shared, STEPS);
    const model = new Model(shared, DT, 'euler');
    for (let i = 0; i < 100; i++) new Rollout(shared, 400);

    rollout.startAt([1, 0, 20, 0], 0);
    model.step(rollout, 0);
    expect(rollout.x[1]).toBe(1 + 20 * DT);
    expect(bytesOf(Kernel.withRoom())).toBeLessThan(bytesOf(shared) / 10);
  });

  it('gives a planner the same plan after any number of others', async () => {
    const first = await plan('paper-three-cars');
    const firstKernel = Kernel.withRoom();
    while (Kernel.withRoom() === firstKernel) expect(await plan('paper-three-cars')).toEqual(first);
    expect(await plan('paper-three-cars')).toEqual(first);
  });

  it('is collected, though the planners come without a pause', async () => {
    const program = `
      const { plan } = await import(${JSON.stringify(pathToFileURL(packageFile('dist/index.js')))});
      const before = process.resourceUsage().maxRSS;
      for (let i = 0; i < 8000; i++) plan({ duration: 5, road: { lanes: 3 }, ego: { lane: 2, speed: 20 } });
      console.log(String((process.resourceUsage().maxRSS - before) / 1024));`;
    const { stdout } = await execa(process.execPath, ['--input-type=module', '--eval', program]);
    // Together they take 400 MB.
    expect(Number.parseFloat(stdout)).toBeLessThan(150);
  });

  it('is refused with the cure under a limit on addresses', async ({ skip }) => {
    skip(process.platform !== 'linux', 'only Linux enforces ulimit -v');
    const command = [process.execPath, packageFile('dist/cli/main.js'), 'plan', 'paper-three-cars', '--json'];
    const limited = (env) =>
      execa('sh', ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', ...command], { env, reject: false });
    const cured = await limited({ NODE_OPTIONS: '--disable-wasm-trap-handler' });
    expect(JSON.parse(cured.stdout).states).toHaveLength(STEPS + 1);

    const { exitCode, stderr } = await limited({});
    skip(exitCode === 0, 'this Node reserves no addresses under a limit');
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(/^error: the planner got no memory .* NODE_OPTIONS=--disable-wasm-trap-handler$/);
  });
});

describe('tables in the kernel, where no index is checked', () => {
  const wild = [Number.NaN, -Infinity, -1e12, 1e12, Infinity];

  it('a profile is linear between its samples and constant beyond them', () => {
    const profile = new Profile(kernel, 10, 2, [1, 2, 6]);
    expect([11, 13].map((s) => [profile.at(s), profile.slopeAt(s)])).toEqual([
      [1.5, 0.5],
      [4, 2],
    ]);
    const end = expect.closeTo(6, 4);
    expect(wild.map((s) => profile.at(s))).toEqual([Number.NaN, 1, 1, end, end]);
  });

  it.each(wild)("a state at x = %f is located against one of the corridor's own samples", (x) => {
    const rollout = weavingRollout(1, 1 / 100);
    rollout.x[5] = x;
    new Corridor(kernel, roadOf(1 / 100), 0, 200).line.locate(rollout, 0, STEPS);
    expect([...rollout.curvature]).toEqual(Array(STEPS + 1).fill(1 / 100));
  });
});
