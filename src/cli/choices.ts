import { InputError } from '../input/errors.js';
import { matchWord, suggest } from '../input/words.js';
import { assignmentLayer, configLayer, type SettingsLayer } from '../settings/layers.js';
import { BuiltinSimulator } from '../simulator/builtin/builtin-simulator.js';
import type { SimulatorHost } from '../simulator/simulator.js';
import type { PlannerOptions, SimulatorOptions } from './options.js';

interface SimulatorKind {
  /** The options that mean nothing to any other. */
  readonly options: readonly (keyof SimulatorOptions)[];
  open(options: SimulatorOptions): Promise<SimulatorHost>;
}

const SIMULATORS: Readonly<Record<string, SimulatorKind>> = {
  builtin: {
    options: [],
    open: async () => ({ create: () => new BuiltinSimulator(), close: async () => {} }),
  },
  carla: {
    options: [
      'carla',
      'shim',
      'python',
      'attach',
      'tickOwner',
      'spectator',
      'drawPlan',
      'carlaTimeout',
      'blueprint',
      'allowVersionMismatch',
    ],
    open: async (options) => (await import('./carla-host.js')).openCarlaHost(options),
  },
};

/** Each `--config`, then each `--set`. */
export function chooseLayers({ config = [], set = [] }: PlannerOptions): SettingsLayer[] {
  return [...config.map(configLayer), ...set.map(assignmentLayer)];
}

function chooseSimulator(options: SimulatorOptions): SimulatorKind {
  const { sim = 'builtin' } = options;
  const names = Object.keys(SIMULATORS);
  const chosen = SIMULATORS[matchWord(sim, names) ?? ''];
  if (!chosen)
    throw new InputError(`there is no such simulator; ${suggest(sim, names)}`, { file: `--sim ${sim}` });
  for (const [name, kind] of Object.entries(SIMULATORS)) {
    const stray = kind.options.find((key) => options[key] !== undefined && !chosen.options.includes(key));
    const flag = stray?.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (flag)
      throw new InputError(`--${flag} has no effect on the ${sim} simulator; add --sim ${name}, or drop it`);
  }
  return chosen;
}

export async function openHost(options: SimulatorOptions): Promise<SimulatorHost> {
  return chooseSimulator(options).open(options);
}
