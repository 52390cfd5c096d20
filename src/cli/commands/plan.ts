import type { Plan } from '../../driver/contract.js';
import { singlePlan } from '../../loop/single-plan.js';
import { loadDraft } from '../../scenario/load.js';
import { resolveSettings } from '../../settings/layers.js';
import { chooseLayers, driverFor } from '../choices.js';
import { EXIT } from '../exit-status.js';
import type { ParameterOptions, PlannerOptions } from '../options/common.js';

const PLAN_VERSION = 1;
const COLUMNS = ['time', 'x', 'y', 'speed', 'heading', 'accel', 'yaw rate'];

function asTable({ states, controls, dt, status, cost = 0, iterations = 0 }: Plan): string {
  const rows = states.map((state, k) =>
    [k * dt, ...state, ...(controls[k] ?? [])].map((value) => value.toFixed(3)),
  );
  const lines = [COLUMNS, ...rows].map((cells) => cells.map((cell) => cell.padStart(10)).join(''));
  return [
    ...lines,
    `Status ${status ?? 'unchecked'}, cost ${cost.toPrecision(5)}, ${iterations} iterations.`,
  ].join('\n');
}

export async function plan(
  scenarioName: string,
  options: PlannerOptions & ParameterOptions,
): Promise<number> {
  const draft = loadDraft(scenarioName, {
    ego: options.ego,
    ignoreControllers: options.ignoreControllers,
    parameters: options.param,
  });
  const scenario = draft.build();
  const settings = resolveSettings([...scenario.config, ...chooseLayers(options)]);
  const driver = driverFor(options, draft);
  await driver.prepare?.({ timeout: settings.planner.timeout, print: (text) => process.stderr.write(text) });
  const made = await singlePlan(scenario, settings, driver.create).finally(() => driver.close?.());
  const { states, controls, dt, cost = 0, iterations = 0, status = 'unchecked' } = made;
  const json = { version: PLAN_VERSION, states, controls, dt, cost, iterations, status };
  console.log(options.json ? JSON.stringify(json) : asTable(made));
  return EXIT.passed;
}
