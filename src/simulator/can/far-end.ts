import { SimulatorError } from '../../input/errors.js';
import { printable } from '../../input/words.js';
import { SEDAN } from '../../vehicle/sedan.js';
import type { SimulatorSetup } from '../simulator.js';
import type { BusAddress } from './protocol.js';

/** What is on the far side of the bus. It outlives a run, and runs take turns on it. */
export interface FarEnd {
  readonly emulated: boolean;
  /** What a reader of the result should know, a sentence each. */
  notes(setup: SimulatorSetup): string[];
  /** Tells the user before a real car moves, and once for all runs. */
  warn?(sentence: string): void;
  acquire(setup: SimulatorSetup): Promise<BusAddress>;
  /** Follows every run. `mishap` says why the gateway gave up control, if it was not asked to. */
  release(mishap: string | undefined): Promise<void>;
}

export const ASSUMED_PROFILE =
  `No --profile was given, so the controller ASSUMES the built-in ${SEDAN.name}'s steering, and its pedals ` +
  'unless the kit takes acceleration or speed. Measure the car with `cilqr calibrate`.';

/** The user's own rig or car. After a mishap it refuses further runs, so that a suite cannot re-engage. */
export function externalFarEnd(
  address: BusAddress,
  needsProfile: boolean,
  print: (line: string) => void = console.error,
): FarEnd {
  let latched: string | undefined;
  const warned = new Set<string>();
  return {
    emulated: false,
    notes: ({ settings, profile }) => [
      ...(needsProfile && !profile ? [ASSUMED_PROFILE] : []),
      ...(settings.road.friction === 1
        ? []
        : ['road.friction does not change the grip of a car on an external bus.']),
    ],
    warn(sentence) {
      if (!warned.has(sentence)) print(`Warning: ${printable(sentence)}`);
      warned.add(sentence);
    },
    async acquire() {
      if (latched === undefined) return address;
      throw new SimulatorError(
        `Not engaging again until the command is run anew. An earlier run ended so: ${latched}`,
      );
    },
    async release(mishap) {
      latched ??= mishap;
    },
  };
}
