import type { CheckedFactory } from '../driver/checked-driver.js';
import type { DrivingTask, Plan, Situation } from '../driver/contract.js';
import { Levels } from '../scenario/levels.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import { refuseBackground } from '../simulator/background.js';
import { deriveProfile } from '../vehicle/derive-profile.js';
import { SEDAN } from '../vehicle/sedan.js';
import { EGO_ID, type EgoState } from '../vehicle/state.js';
import { exactPredictions } from './exact-predictions.js';
import { horizonFrom, taskOf } from './stages.js';

/** A scenario's start, with exact predictions and no vehicle: the paper's experiment. */
export function firstSituation(
  scenario: Scenario,
  settings: Settings,
): { task: DrivingTask; situation: Situation } {
  refuseBackground(scenario, 'a single plan', 'run the scenario, or drop that key');
  const { x, y, heading, speed, length, width, s } = scenario.ego;
  const ego: EgoState = {
    id: EGO_ID,
    kind: 'vehicle',
    x,
    y,
    heading,
    length,
    width,
    vx: speed * Math.cos(heading),
    vy: speed * Math.sin(heading),
    yawRate: 0,
    acceleration: 0,
  };
  const director = scenario.createDirector();
  const actors = Levels.of(scenario)?.around(ego, director.actors) ?? director.actors;
  const now = { time: 0, ego, actors, s };
  const horizon = horizonFrom(0, settings);
  const predictions = exactPredictions(director, scenario.road, now, horizon, settings.prediction.variance);
  const situation = {
    ...now,
    horizon,
    start: [x, y, speed, heading] as const,
    predictions,
  };
  return { task: taskOf(scenario, settings, deriveProfile(SEDAN)), situation };
}

/** One plan from there, by any driver. */
export async function singlePlan(
  scenario: Scenario,
  settings: Settings,
  create: CheckedFactory,
): Promise<Plan> {
  const { task, situation } = firstSituation(scenario, settings);
  const driver = await create(task);
  const plan = await driver.plan(situation);
  await driver.end?.({ time: 0, verdict: null });
  return plan;
}
