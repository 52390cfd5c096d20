import { SimulatorError } from '../../input/errors.js';
import { SEDAN } from '../../vehicle/sedan.js';
import type { SimulatorSetup } from '../simulator.js';
import type { Kit } from './kit.js';
import type { BusAddress } from './protocol.js';

/** What is on the far side of the bus. It outlives a run, and runs take turns on it. */
export interface FarEnd {
  readonly emulated: boolean;
  /** What a reader of the result should know, a sentence each. */
  notes(setup: SimulatorSetup): string[];
  /** The same, once the mapping is known, for a run that is to drive the car. */
  cautions?(kit: Kit): string[];
  acquire(setup: SimulatorSetup): Promise<BusAddress>;
  /** Follows every run. `mishap` says why the gateway gave up control, if it was not asked to. */
  release(mishap: string | undefined): Promise<void>;
}

export const ASSUMED_PROFILE =
  `No --profile was given, so the controller ASSUMES the built-in ${SEDAN.name}'s steering, and its pedals ` +
  'unless the kit takes acceleration or speed. Measure the car with `cilqr calibrate`.';

const NO_DISTANCE_CAP =
  'The mapping has no limits.distance, so nothing bounds how far the car may go. Set it to what the track allows.';

/** The user's own rig or car. After a mishap it refuses further runs, so that a suite cannot re-engage. */
export function externalFarEnd(
  address: BusAddress,
  needsProfile: boolean,
  warn: (line: string) => void = console.error,
): FarEnd {
  let latched: string | undefined;
  let hasWarned = false;
  return {
    emulated: false,
    notes: ({ settings, profile }) => [
      ...(needsProfile && !profile ? [ASSUMED_PROFILE] : []),
      ...(settings.road.friction === 1
        ? []
        : ['road.friction does not change the grip of a car on an external bus.']),
    ],
    cautions({ limits }) {
      if (limits.distance !== null) return [];
      if (!hasWarned) warn(`Warning: ${NO_DISTANCE_CAP}`);
      hasWarned = true;
      return [NO_DISTANCE_CAP];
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
