import { DriverError } from '../input/errors.js';
import { labelled } from '../input/located.js';
import { buildScenario } from '../scenario/native/build.js';
import type { Scenario } from '../scenario/scenario.js';
import { BuiltinSimulator } from '../simulator/builtin/builtin-simulator.js';
import { closedLoop } from './closed-loop.js';
import { type RunSetup, Stages, taskOf } from './stages.js';
import { TICK } from './tick.js';

/** How far ahead the slow car cuts in, m: from room to brake down to no way out. */
const GAPS = [31.5, 9.5, 18.5, 13.5, 7.5, 16.5];
const DURATION = 3; // s

/** Fractions throughout, since V8 throws away code that it compiled for integers when it meets one. */
function cutIn(ahead: number): Scenario {
  const segments = [{ length: 30.5 }, { length: 400.5, turn: 'left', radius: 900.5 }];
  const events = [{ at: 0.1, changeLane: { to: 2, duration: 1.7 } }];
  const traffic = [
    { id: 'cutting-in', lane: 1, offset: 1.1, ahead, speed: 9.5, events },
    { id: 'beside', lane: 3, ahead: 1.5, speed: 12.5 },
    { id: 'behind', lane: 1, ahead: -11.5, speed: 14.5 },
  ];
  const road = { lanes: 3, laneWidth: 3.7, segments };
  return buildScenario(
    labelled({ duration: DURATION, road, ego: { lane: 2, speed: 19.5 }, traffic }, 'warm-up'),
  );
}

async function rehearse(setup: RunSetup, signal?: AbortSignal): Promise<void> {
  const { scenario, settings, seed } = setup;
  const director = scenario.createDirector();
  const simulator = new BuiltinSimulator();
  const start = simulator.start({
    scenario,
    settings,
    duration: DURATION,
    traffic: director.actors,
    dt: TICK,
  });
  const world = { simulator, director, first: start.frame };
  const task = taskOf(scenario, settings, start.profile);
  const driver = await setup.driver(task, signal);
  const stages = new Stages({
    task,
    driver,
    seed,
    s: scenario.ego.s,
    director,
    laneGraph: scenario.laneGraph,
  });
  await closedLoop(world, stages, ({ time }) => time >= DURATION).forEach(() => {});
  await driver.end?.({ time: DURATION, verdict: null });
}

/**
 * Has V8 compile every stage before a real-time run, in which a cold plan would miss its deadline. The
 * cut-ins are made up, and each has a driver of its own, so the run's driver learns nothing of its script.
 */
export async function warmUp({
  settings,
  driver,
  seed,
  signal,
}: Omit<RunSetup, 'scenario'> & { signal?: AbortSignal }): Promise<void> {
  try {
    for (const gap of GAPS) await rehearse({ scenario: cutIn(gap), settings, driver, seed }, signal);
  } catch (error) {
    throw error instanceof DriverError
      ? new DriverError(`In the warm-up, before engaging: ${error.message}`)
      : error;
  }
}
