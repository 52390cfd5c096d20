import { InputError } from '../input/errors.js';
import { matchWord, suggest } from '../input/words.js';
import { BUILTIN_HOST } from '../simulator/builtin/builtin-simulator.js';
import type { SimulatorHost } from '../simulator/simulator.js';
import { flagOf, type HostOptions, type SimulatorOptions, STAND_IN } from './options.js';

interface SimulatorKind {
  /** The options that mean nothing to any other. */
  readonly options: readonly (keyof SimulatorOptions)[];
  open(options: HostOptions): Promise<SimulatorHost>;
}

const SIMULATORS: Readonly<Record<string, SimulatorKind>> = {
  builtin: {
    options: [],
    open: async () => BUILTIN_HOST,
  },
  carla: {
    options: [
      'carla',
      'shim',
      'python',
      'attach',
      'attachWait',
      'tickOwner',
      'spectator',
      'drawPlan',
      'carlaTimeout',
      'blueprint',
      'allowVersionMismatch',
    ],
    open: async (options) => (await import('./carla-host.js')).openCarlaHost(options),
  },
  can: {
    options: ['can', 'bitrate', 'canArg', 'mapping', 'dbc', 'inject', 'shadow', 'engage', 'python'],
    open: async (options) => (await import('./can-host.js')).openCanHost(options),
  },
};

/** What `--sim` names, once the other options are known to go with it. */
export function simulatorName(options: SimulatorOptions): string {
  const { sim = 'builtin' } = options;
  const names = Object.keys(SIMULATORS);
  const chosen = matchWord(sim, names);
  if (!chosen)
    throw new InputError(`there is no such simulator; ${suggest(sim, names)}`, { file: `--sim ${sim}` });
  for (const [name, kind] of Object.entries(SIMULATORS)) {
    const stray = kind.options.find(
      (key) => options[key] !== undefined && !SIMULATORS[chosen].options.includes(key),
    );
    if (stray)
      throw new InputError(
        `${flagOf(stray)} has no effect on the ${chosen} simulator; add --sim ${name}, or drop it`,
      );
  }
  return chosen;
}

/** Tells apart the cars that the options can name. A server's address does not: it may move. */
export function simulatorIdentity(options: SimulatorOptions): string {
  const { carla, blueprint, attach, can, mapping, inject = [], shadow } = options;
  const traits = [
    carla === STAND_IN && STAND_IN,
    blueprint,
    attach,
    can && 'bus',
    mapping,
    ...inject,
    shadow && 'shadow',
  ];
  return [simulatorName(options), ...traits.filter(Boolean)].join(' ');
}

export async function openHost(options: HostOptions): Promise<SimulatorHost> {
  return SIMULATORS[simulatorName(options)].open(options);
}
