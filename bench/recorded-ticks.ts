import type { DrivingTask, Situation } from '../dist/driver/contract.js';
import { labelled } from '../dist/input/located.js';
import { DRIVERS, type DriverName } from '../dist/loop/drivers.js';
import { TreeOptimiser } from '../dist/planner/behaviour/tree-optimiser.js';
import type { Formulation } from '../dist/planner/optimiser/problem.js';
import { recordedRun } from '../dist/report/run/recorded-run.js';
import type { ScenarioSpec } from '../dist/scenario/format.js';
import { loadScenario } from '../dist/scenario/load.js';
import { draftScenario } from '../dist/scenario/native/build.js';
import type { SettingsInput } from '../dist/settings/schema.js';
import { BuiltinSimulator } from '../dist/simulator/builtin/builtin-simulator.js';
import { draftOfCase } from '../dist/suite/cases/case-draft.js';
import { collectSuite } from '../dist/suite/cases/collect.js';
import { select } from '../dist/suite/cases/selection.js';
import { cachedDisk } from '../dist/suite/inputs.js';

/** What a driver was shown in one closed-loop run. Shown again to a new one, it gives the same plans. */
export interface Recording {
  readonly task: DrivingTask;
  readonly situations: readonly Situation[];
  readonly planMs: readonly number[];
}

const DURATION = 6; // s; the cut-in and its answer, without the calm that follows
const SPACING = 24; // m between the added cars in a lane
const CLEAR_BEHIND = 30; // m
const CLEAR_AHEAD = 85;

/** Adds cars in all lanes, ahead of and behind the cut-in, until there are `count` actors. */
function crowded(spec: ScenarioSpec, count: number): unknown {
  const added = Array.from({ length: count - spec.traffic.length }, (_, index) => {
    const row = Math.floor(index / 6);
    const ahead = index % 2 === 0 ? CLEAR_AHEAD + row * SPACING : -CLEAR_BEHIND - row * SPACING;
    return { id: `added-${index}`, lane: 1 + (index % 3), ahead, speed: spec.ego.speed - 3 };
  });
  return { ...spec, duration: DURATION, traffic: [...spec.traffic, ...added] };
}

/** The paper's three-car cut-in and every `stride`-th of the 121, each among `actors` vehicles. */
export async function recordTicks(
  name: DriverName,
  actors: number,
  stride = 1,
  config: SettingsInput = {},
): Promise<Recording[]> {
  const files = cachedDisk();
  const cases = select(collectSuite(['cut-in-121'], files), { seed: 1, shard: { index: 1, count: stride } });
  const scenarios = [
    loadScenario('paper-three-cars'),
    ...cases.names.map((_, i) => draftOfCase(cases.at(i), { files }).build()),
  ];
  const recordings: Recording[] = [];
  for (const { source } of scenarios) {
    const planMs: number[] = [];
    const create: (typeof DRIVERS)[DriverName] = (task) => {
      const driver = DRIVERS[name](task);
      const situations: Situation[] = [];
      recordings.push({ task, situations, planMs });
      return {
        plan(situation) {
          situations.push(situation);
          return driver.plan(situation);
        },
      };
    };
    await recordedRun({
      draft: draftScenario(labelled(crowded(source as ScenarioSpec, actors), 'bench')),
      layers: [labelled({ sensor: { range: 2000 }, ...config }, 'bench')],
      driver: { name, create },
      simulator: new BuiltinSimulator(),
      onTick: (tick) => planMs.push(tick.planMs),
    });
  }
  return recordings;
}

/** For each recorded tick, an optimiser whose trunk holds its lane and speed, and is ready to be solved. */
export function* coldStarts(
  recordings: readonly Recording[],
  formulation: Formulation,
): Generator<TreeOptimiser> {
  for (const { task, situations } of recordings) {
    const optimiser = new TreeOptimiser(task, formulation);
    for (const situation of situations) {
      optimiser.observe(situation, 0, 0);
      optimiser.aim({ lane: task.lane, limits: optimiser.ordinary, smooth: false });
      // The paper's problem alone: no lane lines, and the whole least distance from every obstacle.
      optimiser.trunk.aim(task.lane, optimiser.ordinary);
      for (const obstacle of optimiser.trunk.problem.obstacles) obstacle.relief = 0;
      optimiser.trunk.steerForLane(1, 0);
      yield optimiser;
    }
  }
}
