import { AUTOPILOT, NO_AUTOPILOT, passenger } from '../../driver/autopilot.js';
import type { NamedDriver } from '../../driver/checked-driver.js';
import type { RunResult } from '../../evaluation/result.js';
import { executeRun } from '../../evaluation/run.js';
import type { Parameters } from '../../evaluation/summary.js';
import { InputError } from '../../input/errors.js';
import type { Tick } from '../../loop/tick.js';
import type { Draft } from '../../scenario/draft.js';
import type { Scenario } from '../../scenario/scenario.js';
import { checkLayer, resolveSettings, type SettingsLayer } from '../../settings/layers.js';
import { checkPredictable } from '../../simulator/background.js';
import type { AnySimulator } from '../../simulator/simulator.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import { DriverLog } from './driver-log.js';
import { RunFiles } from './run-files.js';

/** Which runs leave a trace and a replay beside their result. */
export type Keep = 'all' | 'failures' | 'none';

export interface RunRequest {
  readonly draft: Draft;
  /** They override the scenario's own settings, later ones last. */
  readonly layers: readonly SettingsLayer[];
  readonly driver: NamedDriver;
  readonly simulator: AnySimulator;
  readonly seed?: number;
  readonly profile?: VehicleProfile;
  /** The folder for the run's files. Without it, nothing is written. */
  readonly out?: string;
  /** Default: all. */
  readonly keep?: Keep;
  /** Whether a kept run is recorded as run.mcap too. */
  readonly mcap?: boolean;
  /** What sets a suite's case apart, for its page. */
  readonly parameters?: Parameters;
  readonly onTick?: (tick: Tick) => void;
  readonly signal?: AbortSignal;
}

export const DEFAULT_SEED = 1;

export function isKept(keep: Keep, { verdict }: RunResult): boolean {
  return keep === 'all' || (keep === 'failures' && verdict !== 'pass');
}

async function buildOn(simulator: AnySimulator, draft: Draft, signal?: AbortSignal): Promise<Scenario> {
  const surveys = draft.town !== undefined || simulator.attaches;
  return draft.build(surveys ? await simulator.survey?.(draft.town?.name, signal) : undefined);
}

function checkTrafficManager(simulator: AnySimulator, scenario: Scenario, driver: NamedDriver): void {
  if (simulator.hasTrafficManager) return;
  if (driver === AUTOPILOT) throw new InputError(NO_AUTOPILOT, { file: '--driver autopilot' });
  if (!scenario.background?.trafficManager) return;
  const problem = 'background.trafficManager is a part of CARLA; add --sim carla, or use background.sumo';
  throw new InputError(problem, { file: scenario.name });
}

/** From a scenario as read to its result and files: what `run`, the library and a suite's case all do. */
export async function recordedRun(request: RunRequest): Promise<RunResult> {
  const { draft, layers, driver, simulator, out, signal, keep = 'all', mcap, parameters } = request;
  const { seed = draft.recorded?.seed ?? DEFAULT_SEED, profile = draft.recorded?.profile } = request;
  // Should a run on a bus be killed, only its trace shows that the bus logs are ours.
  const tentative = keep !== 'all' && !simulator.realTime;
  // A slip in a setting should not wait for a town to load.
  layers.forEach(checkLayer);
  const log = new DriverLog();
  const print = out === undefined ? (text: string) => void process.stderr.write(text) : log.print;
  const { scenario, settings, files } = await buildOn(simulator, draft, signal)
    .then(async (scenario) => {
      const settings = resolveSettings([...scenario.config, ...layers]);
      checkPredictable(scenario, settings);
      checkTrafficManager(simulator, scenario, driver);
      await driver.prepare?.({ timeout: settings.planner.timeout, signal, print });
      if (out === undefined) return { scenario, settings };
      const files = new RunFiles(out, scenario, { tentative, mcap, parameters });
      log.openIn(out);
      return { scenario, settings, files };
    })
    .catch(async (error: unknown) => {
      await simulator.stop();
      throw error;
    });
  const onTick = (tick: Tick): void => {
    if (keep !== 'none') files?.record(tick);
    request.onTick?.(tick);
  };
  const run = {
    scenario,
    settings,
    driver: driver === AUTOPILOT ? passenger : driver.create,
    autopilot: driver === AUTOPILOT,
    driverName: driver.name,
    simulator,
    seed,
    profile,
    folder: out,
  };
  const result = await executeRun({ ...run, onTick, signal });
  log.close();
  await files?.finish(result, isKept(keep, result), simulator.outside);
  return result;
}
