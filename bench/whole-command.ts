// `cilqr suite` on 150 cut-in files and one core, from its start to its exit, in turns with another commit's.
// Usage: npm run bench:command -- [ROUNDS] [COMMIT, or a folder where one is built]. Needs Linux's taskset.

import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { stringify } from 'yaml';
import { packageFile } from '../src/input/package-files.js';
import { inScratchFolder, measureCommand, median } from './measure.js';
import { avoidableCutIns, type CutIn } from './random-cut-ins.js';

const CASES = 150;
const SEED = 150;
const [rounds = '5', other = '18b96f8'] = process.argv.slice(2);

/** As cut-in-121.yaml makes it of a row. */
function scenarioOf(row: CutIn): object {
  const [from, beside] = row.side === 'left' ? [3, 1] : [1, 3];
  const { name, ahead, speed, length, width } = row;
  const events = [
    { at: 1, changeLane: { to: 2, duration: row.changeTime } },
    ...(row.brakeRate ? [{ at: 1, changeSpeed: { to: row.finalSpeed, rate: row.brakeRate } }] : []),
  ];
  const neighbour = { id: 'neighbour', lane: beside, ahead: row.neighbourAhead, speed: row.neighbourSpeed };
  return {
    version: 1,
    name,
    duration: 12,
    road: { lanes: 3, laneWidth: row.laneWidth },
    ego: { lane: 2, speed: row.egoSpeed },
    traffic: [
      { id: 'cutter', lane: from, ahead, speed, length, width, events },
      ...(row.neighbourAhead === null ? [] : [neighbour]),
    ],
    config: { limits: { emergencyDecel: 4 } },
  };
}

/** It shares this checkout's node_modules. */
async function build(commit: string, folder: string): Promise<string> {
  mkdirSync(folder);
  await execa({ cwd: packageFile(''), encoding: 'buffer' })`git archive ${commit}`.pipe`tar -x -C ${folder}`;
  symlinkSync(packageFile('node_modules'), join(folder, 'node_modules'));
  await execa({ cwd: folder })`npm run build`;
  return folder;
}

await inScratchFolder(async (folder) => {
  const [cases, out] = [join(folder, 'cases'), join(folder, 'out')];
  mkdirSync(cases);
  for (const row of await avoidableCutIns(SEED, CASES))
    writeFileSync(join(cases, `${row.name}.yaml`), stringify(scenarioOf(row)));

  async function measure(root: string) {
    rmSync(out, { recursive: true, force: true });
    const times = await measureCommand(['suite', cases, '--out', out], { root, core: 0, mayFail: true });
    const summary = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
    const results: { verdict: string; simSeconds: number }[] = summary.cases;
    return {
      ...times,
      passed: results.filter(({ verdict }) => verdict === 'pass').length,
      simSeconds: results.reduce((sum, { simSeconds }) => sum + simSeconds, 0),
    };
  }

  const roots = [existsSync(other) ? other : await build(other, join(folder, 'other')), packageFile('')];
  const runs = roots.map((): Awaited<ReturnType<typeof measure>>[] => []);
  for (let round = 0; round < Number(rounds); round++)
    for (const side of round % 2 ? [1, 0] : [0, 1]) runs[side].push(await measure(roots[side]));

  const spread = (values: number[]): string =>
    `${median(values).toFixed(2)} (${Math.min(...values).toFixed(2)} to ${Math.max(...values).toFixed(2)})`;
  for (const [side, name] of [other, 'this checkout'].entries()) {
    const [{ passed, simSeconds }] = runs[side];
    const [wall, cpu] = [runs[side].map((run) => run.seconds), runs[side].map((run) => run.cpuSeconds)];
    console.log(
      `${name}: wall ${spread(wall)} s, CPU ${spread(cpu)} s, ${(simSeconds / median(wall)).toFixed(0)} × real time, ` +
        `${median(runs[side].map((run) => run.peakMegabytes)).toFixed(0)} MB; ${passed} of ${CASES} pass`,
    );
  }
  const gain = (key: 'seconds' | 'cpuSeconds') =>
    spread(runs[0].map((run, at) => run[key] / runs[1][at][key]));
  console.log(
    `Times as fast, round by round: ${gain('seconds')} by wall time, ${gain('cpuSeconds')} by CPU time`,
  );
});
