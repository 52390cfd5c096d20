import { InputError } from '../input/errors.js';
import { matchWord, suggest } from '../input/words.js';
import type { Scenario } from '../scenario/scenario.js';
import { assignmentLayer, configLayer, resolveSettings } from '../settings/layers.js';
import type { Settings } from '../settings/schema.js';
import { BuiltinSimulator } from '../simulator/builtin/builtin-simulator.js';
import type { Simulator, SimulatorHost } from '../simulator/simulator.js';
import type { PlannerOptions, SimulatorOptions } from './options.js';

/** The scenario's own settings, then each `--config`, then each `--set`. */
export function chooseSettings(scenario: Scenario, { config = [], set = [] }: PlannerOptions): Settings {
  return resolveSettings([...scenario.config, ...config.map(configLayer), ...set.map(assignmentLayer)]);
}

export function chooseSimulator({ sim = 'builtin' }: SimulatorOptions): Simulator {
  if (matchWord(sim, ['builtin'])) return new BuiltinSimulator();
  throw new InputError(`there is no such simulator; ${suggest(sim, ['builtin'])}`, { file: `--sim ${sim}` });
}

export async function openHost(options: SimulatorOptions): Promise<SimulatorHost> {
  return { create: () => chooseSimulator(options), close: async () => {} };
}
