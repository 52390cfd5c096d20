import type { CheckedDriver } from '../driver/checked-driver.js';
import type { DrivingTask } from '../driver/contract.js';
import { DriverError, messageOf, SimulatorError } from '../input/errors.js';
import { checkStart } from '../loop/check-frame.js';
import { closedLoop } from '../loop/closed-loop.js';
import { type RunSetup, Stages, taskOf } from '../loop/stages.js';
import { TICK, type Tick } from '../loop/tick.js';
import { warmUp } from '../loop/warm-up.js';
import { Levels } from '../scenario/levels.js';
import type { Director } from '../scenario/scenario.js';
import { type BackgroundTraffic, withBackground } from '../simulator/background.js';
import type { AnySimulator, SimulatorInfo } from '../simulator/simulator.js';
import { deriveProfile } from '../vehicle/derive-profile.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import { SEDAN } from '../vehicle/sedan.js';
import { turningCircleOf } from '../vehicle/turning-circle.js';
import { Metrics } from './metrics.js';
import { RealTimeMonitor } from './real-time-monitor.js';
import { RESULT_VERSION, type RunResult, VERSIONS } from './result.js';
import { judge } from './verdict.js';

export interface Run extends RunSetup {
  readonly driverName: string;
  /** Whether the simulator's own autopilot drives. */
  readonly autopilot?: boolean;
  readonly simulator: AnySimulator;
  /** For the simulator's own files. */
  readonly folder?: string;
  readonly onTick?: (tick: Tick) => void;
  /** Ends the run early, with the verdict `error`. */
  readonly signal?: AbortSignal;
}

interface Breakdown {
  readonly kind: RunResult['error'];
  readonly reason: string;
}

/** Resolves to what broke in `step`, if the simulator or the driver did. */
async function breakdownsOf(step: () => unknown): Promise<Breakdown[]> {
  try {
    await step();
    return [];
  } catch (cause) {
    if (!(cause instanceof SimulatorError || cause instanceof DriverError)) throw cause;
    return [{ kind: cause instanceof DriverError ? 'driver' : 'simulator', reason: messageOf(cause) }];
  }
}

function isSameCar(one: DrivingTask, other: DrivingTask): boolean {
  return JSON.stringify([one.size, one.profile]) === JSON.stringify([other.size, other.profile]);
}

/** One pass of the loop through a scenario, and what is known of it so far, should it break off. */
class Drive {
  readonly director: Director;
  readonly metrics: Metrics;
  readonly realTime = new RealTimeMonitor();
  background: BackgroundTraffic | undefined;
  info: SimulatorInfo = { name: 'unknown' };
  driver: CheckedDriver | undefined;
  wallSeconds = 0;
  readonly #run: Run;
  #task: DrivingTask | undefined;

  constructor(run: Run) {
    this.#run = run;
    this.director = run.scenario.createDirector();
    this.metrics = new Metrics(run.scenario, run.settings, this.director);
  }

  async toTheEnd(): Promise<void> {
    const { scenario, settings, simulator, seed, autopilot, folder, signal, onTick } = this.#run;
    const { director, metrics, realTime } = this;
    const { duration } = scenario;
    const background = await this.#startBackground();
    if (simulator.realTime) await this.#prepareForTheWallClock();
    const traffic = withBackground(director.actors, background);
    const setup = { scenario, settings, duration, traffic, dt: TICK, seed, autopilot, folder, signal };
    // A friction of the user's own replaces all of the script's.
    const { friction } = settings.road;
    const frictionNow = scenario.leastFriction === friction ? () => director.friction ?? friction : undefined;
    const onProfile = async (car: VehicleProfile): Promise<void> => {
      await this.#driverFor(taskOf(scenario, settings, car));
    };
    const start = await simulator.start({ ...setup, frictionNow, profile: this.#run.profile, onProfile });
    const { frame, profile, lag } = checkStart(simulator, start, this.#run.profile);
    this.info = start.info;
    metrics.contact.car = { profile, lag };
    metrics.progress.circle = turningCircleOf(profile);
    metrics.contact.putsOffJudging = simulator.realTime === true;

    const task = taskOf(scenario, settings, profile, frame.ego);
    const driver = await this.#driverFor(task);
    const stages = new Stages({
      task,
      driver,
      seed,
      s: scenario.ego.s,
      lag,
      director,
      laneGraph: scenario.laneGraph,
    });
    const isOver = ({ time, outcome }: Tick): boolean =>
      time > duration - TICK / 2 ||
      director.finished ||
      metrics.contact.isSettled ||
      !!metrics.goal?.endsRun ||
      !!outcome ||
      !!signal?.aborted;
    const levels = Levels.of(scenario);
    const began = performance.now();
    await closedLoop({ simulator, director, background, levels, first: frame }, stages, isOver)
      .forEach((tick) => {
        metrics.observe(tick);
        realTime.observe(tick);
        onTick?.(levels?.leftOut.length ? { ...tick, otherLevels: levels.leftOut } : tick);
      })
      .finally(() => {
        this.wallSeconds = (performance.now() - began) / 1000;
      });
  }

  /** Its code is loaded only for a scenario that has some. */
  async #startBackground(): Promise<BackgroundTraffic | undefined> {
    const { scenario, settings, seed, signal } = this.#run;
    if (!scenario.background?.sumo) return undefined;
    const { SumoTraffic } = await import('../simulator/sumo/sumo-traffic.js');
    this.background = new SumoTraffic(scenario.background.sumo);
    await this.background.start({
      scenario,
      settings,
      seed,
      scripted: this.director.actors,
      dt: TICK,
      signal,
    });
    return this.background;
  }

  /** A moving car cannot wait for a driver to be made, so that is done first, for the car that is expected. */
  async #prepareForTheWallClock(): Promise<void> {
    const { scenario, settings, simulator, profile = deriveProfile(SEDAN) } = this.#run;
    await warmUp(this.#run);
    await this.#driverFor(taskOf(scenario, settings, simulator.takes === 'motion' ? null : profile));
  }

  /** Keeps one that was made for the same car. */
  async #driverFor(task: DrivingTask): Promise<CheckedDriver> {
    if (this.driver && this.#task && isSameCar(task, this.#task)) return this.driver;
    this.#task = task;
    await this.driver?.end?.({ time: 0, verdict: null });
    this.driver = await this.#run.driver(task, this.#run.signal);
    return this.driver;
  }
}

/** Drives one scenario to its end and judges it. A failure of the simulator or driver is a result, not an exception. */
export async function executeRun(run: Run): Promise<RunResult> {
  const { scenario, settings, simulator, signal } = run;
  const drive = new Drive(run);
  const { director, metrics } = drive;
  let inDriving: Breakdown[];
  let inStopping: Breakdown[];
  try {
    inDriving = await breakdownsOf(() => drive.toTheEnd());
  } finally {
    inStopping = await breakdownsOf(() => simulator.stop()).finally(() => drive.background?.stop());
  }
  if (signal?.aborted)
    inDriving = [{ kind: 'interrupted', reason: `Interrupted at ${metrics.time.toFixed(2)} s.` }];
  const errors = [...inDriving, ...inStopping];

  metrics.contact.putsOffJudging = false;
  const judgement = judge(metrics, director.events, scenario, settings.criteria);
  const verdictSoFar = (): RunResult['verdict'] =>
    errors.length > 0 ? 'error' : judgement.reasons.length > 0 ? 'fail' : 'pass';
  if (errors.at(0)?.kind !== 'driver') {
    const late = await breakdownsOf(() =>
      drive.driver?.end?.({ time: metrics.time, verdict: verdictSoFar() }),
    );
    if (!signal?.aborted) errors.push(...late);
  }

  const error = errors.at(0);
  const background = drive.background?.info ?? simulator.background;
  const { reasons, failures, warnings } = error
    ? { reasons: errors.map(({ reason }) => reason), failures: [], warnings: [] }
    : judgement;
  return {
    version: RESULT_VERSION,
    name: scenario.name,
    verdict: verdictSoFar(),
    reasons,
    failures,
    warnings: [
      ...(scenario.warnings ?? []),
      ...warnings,
      ...(simulator.warnings ?? []),
      ...(drive.background?.warnings ?? []),
      ...(drive.driver?.warnings?.() ?? []),
    ],
    ...(error && { error: error.kind }),
    collision: metrics.contact.collision,
    goal: metrics.goal?.outcome ?? null,
    minClearance: metrics.contact.clearance.value,
    criticality: metrics.criticality.figures(),
    extremes: metrics.extremes(scenario.ego.desiredSpeed),
    offRoad: metrics.road.leftRoadAt !== null,
    finalLaneOffset: metrics.road.laneOffset,
    peaks: metrics.peakValues(),
    distance: metrics.progress.distance,
    cutIn: metrics.cutIn.means(),
    r157: metrics.r157.cutIns,
    planStatus: metrics.planStatus,
    emergencyBraking: metrics.emergencyBraking,
    events: director.events,
    simSeconds: metrics.time,
    wallSeconds: drive.wallSeconds,
    planMs: metrics.planMs.percentiles(),
    ...drive.realTime.figures(),
    driver: run.driverName,
    predictions: settings.prediction.mode,
    simulator: simulator.finalInfo ?? drive.info,
    ...(background && { background }),
    seed: run.seed,
    duration: scenario.duration,
    scenario: scenario.source,
    settings,
    ...(run.profile && { profile: run.profile }),
    versions: VERSIONS,
  };
}
