import { messageOf, SimulatorError } from '../input/errors.js';
import { packageVersion } from '../input/package-files.js';
import { closedLoop } from '../loop/closed-loop.js';
import { type RunSetup, Stages } from '../loop/stages.js';
import { TICK, type Tick } from '../loop/tick.js';
import type { Simulator, SimulatorInfo } from '../simulator/simulator.js';
import { Metrics } from './metrics.js';
import { RESULT_VERSION, type RunResult } from './result.js';
import { reasonsToFail } from './verdict.js';

export interface Run extends RunSetup {
  readonly driverName: string;
  readonly simulator: Simulator;
  readonly onTick?: (tick: Tick) => void;
  /** Ends the run early, with the verdict `error`. */
  readonly signal?: AbortSignal;
}

const VERSIONS = { cilqr: packageVersion(), node: process.versions.node };

/** Drives one scenario to its end and judges it. A failure of the simulator is a result, not an exception. */
export async function executeRun(run: Run): Promise<RunResult> {
  const { scenario, settings, simulator, signal } = run;
  const { duration } = scenario;
  const director = scenario.createDirector();
  const metrics = new Metrics(scenario, settings);
  const isOver = ({ time }: Tick): boolean =>
    time > duration - TICK / 2 || director.finished || metrics.contact.isSettled || !!signal?.aborted;

  let info: SimulatorInfo = { name: 'unknown' };
  let began: number | undefined;
  let wallSeconds = 0;
  let error: { kind: RunResult['error']; reason: string } | undefined;
  try {
    const start = await simulator.start({
      scenario,
      settings,
      duration,
      traffic: director.actors,
      dt: TICK,
      signal,
    });
    const stages = new Stages(run, director, start);
    info = start.info;
    began = performance.now();
    await closedLoop({ simulator, director, first: start.frame }, stages, isOver).forEach((tick) => {
      metrics.observe(tick);
      run.onTick?.(tick);
    });
  } catch (cause) {
    if (!(cause instanceof SimulatorError)) throw cause;
    error = { kind: 'simulator', reason: messageOf(cause) };
  } finally {
    if (began !== undefined) wallSeconds = (performance.now() - began) / 1000;
    await simulator.stop();
  }
  if (signal?.aborted)
    error = { kind: 'interrupted', reason: `Interrupted at ${metrics.time.toFixed(2)} s.` };

  const reasons = error ? [error.reason] : reasonsToFail(metrics, director.events);
  return {
    version: RESULT_VERSION,
    name: scenario.name,
    verdict: error ? 'error' : reasons.length > 0 ? 'fail' : 'pass',
    reasons,
    warnings: scenario.warnings ?? [],
    ...(error && { error: error.kind }),
    collision: metrics.contact.collision,
    minClearance: metrics.contact.minClearance,
    offRoad: metrics.road.leftRoadAt !== null,
    finalLaneOffset: metrics.road.laneOffset,
    peaks: metrics.peaks,
    planStatus: metrics.planStatus,
    emergencyBraking: metrics.emergencyBraking,
    events: director.events,
    simSeconds: metrics.time,
    wallSeconds,
    planMs: metrics.planMs.percentiles(),
    driver: run.driverName,
    predictions: settings.prediction.mode,
    simulator: info,
    seed: run.seed,
    duration,
    scenario: scenario.source,
    settings,
    ...(run.profile && { profile: run.profile }),
    versions: VERSIONS,
  };
}
