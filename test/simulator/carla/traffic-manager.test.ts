import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { cilqr } from '../../support/cli.js';
import { isolated, noIsolation } from '../../support/isolated.js';
import { carlaPython, noCarlaWheel } from '../../support/python.js';
import { changeLane, scenario } from '../../support/scenarios.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

const HOST = fileURLToPath(new URL('isolated-runs.ts', import.meta.url));
const CROWD = {
  duration: 6,
  road: { lanes: 3 },
  ego: { lane: 2, speed: 25 },
  background: { trafficManager: { vehicles: 6, range: 90, speed: 12 } },
};

/** Runs in turn on one stand-in and one shim, where there is only loopback. */
async function runs(...jobs) {
  const folder = scratchFolder();
  const placed = jobs.map((job, index) => ({ ...job, out: join(folder, `${index}`) }));
  const args = ['--import', 'tsx', HOST, await carlaPython(), JSON.stringify(placed)];
  const { stdout } = await isolated(process.execPath, args);
  return JSON.parse(stdout.split('\n').at(-1)).map((outcome, index) => {
    const trace = readFileSync(join(placed[index].out, 'trace.csv'));
    const rows = parse(trace, { columns: true, cast: true });
    return { ...outcome, ego: rows.filter(({ entity }) => entity === 'ego'), rows };
  });
}

describe.skipIf(noCarlaWheel || noIsolation)("CARLA's Traffic Manager", () => {
  test('fills the road from a seed, keeps it filled, and leaves nothing on any exit', async () => {
    const [first, again, other, interrupted, thrown] = await runs(
      { source: CROWD },
      { source: CROWD },
      { source: { ...CROWD, duration: 0.1 }, seed: 2 },
      { source: CROWD, abortAt: 0.2 },
      { source: CROWD, throwAt: 0.2 },
    );
    const at = ({ rows }, when) => rows.filter(({ time, entity }) => time === when && entity !== 'ego');
    const places = (run, when) => at(run, when).map(({ entity, x, y }) => [entity, x, y]);
    expect(first.result).toMatchObject({
      collision: null,
      background: { source: 'trafficManager', seed: 1 },
    });
    expect(at(first, 0)).toHaveLength(6);
    for (const { speed } of [...at(first, 0), ...at(first, 3)]) expect(Math.abs(speed - 12)).toBeLessThan(4);
    expect(first.result.background.vehicles).toBeGreaterThan(6);
    expect(places(again, 6)).toEqual(places(first, 6));
    expect(places(other, 0)).not.toEqual(places(first, 0));
    expect([interrupted.result.error, thrown.result.error]).toEqual(['interrupted', 'driver']);
    for (const { left } of [first, interrupted, thrown])
      expect(left).toEqual({ actors: [], synchronous: false });
  });

  // It looks ahead for seconds of a vehicle's speed, and on a map with a loop it would do so for ever.
  test('is relieved of a vehicle that falls off the road', async () => {
    const [{ lowest }] = await runs({ source: { ...CROWD, duration: 3 }, shoveAt: 0.5 });
    expect(lowest).toBeLessThan(-2);
    expect(lowest).toBeGreaterThan(-10);
  });

  test('drives the ego at its speed, and sees scripted vehicles at theirs', async () => {
    const leader = (speed, events = []) => ({ lane: 2, ahead: 25, speed, events });
    const cutter = { ...leader(12, [changeLane(0, 2)]), lane: 1, ahead: 45 };
    const job = (traffic) => ({
      source: scenario({ duration: 7, ego: { speed: 20 }, traffic }),
      driver: 'autopilot',
    });
    const [following, cutInto] = await runs(job([leader(20)]), job([cutter]));
    expect(following.result).toMatchObject({ verdict: 'pass', driver: 'autopilot' });
    expect(Math.min(...following.ego.map(({ speed }) => speed))).toBeGreaterThan(17);
    expect(following.ego.at(-1).throttle).toBeGreaterThan(0.3);
    expect(following.rows.at(-1).x).toBeCloseTo(25 + 7 * 20, 1);
    expect(cutInto.result.collision).toBeNull();
    expect(Math.min(...cutInto.ego.map(({ speed }) => speed))).toBeLessThan(14);
  });

  test.each(['autopilot', 'teleport'])(
    "another client's %s on an attached ego ends the run",
    async (rival) => {
      const source = { duration: 3, ego: { speed: 10 } };
      const [{ result }] = await runs({ source, rival });
      const reason =
        rival === 'teleport' ? /Another client moved the ego by/ : /Another client controls the ego/;
      expect(result).toMatchObject({ error: 'simulator', reasons: [expect.stringMatching(reason)] });
    },
  );
});

test.each([
  [['run', 'curve', '--driver=autopilot'], /only in a run with --sim carla/],
  [['suite', 'cut-in-121', '--compare=autopilot'], /only in a run with --sim carla/],
  [['plan', 'curve', '--driver=autopilot'], /only in a run with --sim carla/],
  [['run', CROWD], /background.trafficManager is a part of CARLA; add --sim carla/],
  [['run', { ...CROWD, background: {} }], /needs either sumo or trafficManager/],
])('is refused without CARLA: %j', async ([command, source, ...rest], message) => {
  const file = typeof source === 'string' ? source : scratchFile('case.json', JSON.stringify(source));
  const { exitCode, stderr } = await cilqr([command, file, ...rest], { cwd: scratchFolder() });
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
});
