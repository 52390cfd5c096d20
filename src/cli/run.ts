import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DEFAULT_SEED, executeRun } from '../evaluation/run.js';
import { DEFAULT_DRIVER, DRIVERS, driverNamed } from '../planner/drivers.js';
import { folderName } from '../report/folder-name.js';
import { RunFiles } from '../report/run-files.js';
import { loadScenario } from '../scenario/load.js';
import { chooseSettings, chooseSimulator } from './choices.js';
import { describeResult } from './describe-result.js';
import { exitStatusOf } from './exit-status.js';
import { interruptSignal } from './interrupt.js';
import type { LoopOptions } from './options.js';

export async function run(scenarioName: string, options: LoopOptions): Promise<number> {
  const scenario = loadScenario(scenarioName);
  const settings = chooseSettings(scenario, options);
  const driverName = driverNamed(options.driver ?? scenario.recorded?.driver ?? DEFAULT_DRIVER);
  const simulator = chooseSimulator(options);
  const files = new RunFiles(options.out ?? join('out', folderName(scenario.name)), scenario);
  const result = await executeRun({
    scenario,
    settings,
    driver: DRIVERS[driverName],
    driverName,
    simulator,
    seed: options.seed ?? scenario.recorded?.seed ?? DEFAULT_SEED,
    duration: options.duration ?? scenario.duration,
    onTick: (tick) => files.record(tick),
    signal: interruptSignal(),
  });
  files.finish(result);

  const replay = `  replay    ${pathToFileURL(resolve(files.reportPath))}`;
  console.log(
    options.json ? JSON.stringify(result, null, 2) : [...describeResult(result), replay].join('\n'),
  );
  return exitStatusOf(result);
}
