import { InputError } from '../../input/errors.js';
import { writeOpenDrive } from '../../road/opendrive-writer.js';
import type { SimulatorSetup } from '../simulator.js';

const RUN_IN = 60; // m
const RUN_OUT = 100; // m
/** The ego may drive this much faster than it intends: a share, and m/s on top. */
const SPEED_SHARE = 1.2;
const SPEED_MARGIN = 2;
/** CARLA's float32 positions are 2 mm apart at this distance, and its mesh takes minutes to build. */
const LONGEST = 25_000; // m

/** As much of the scenario's own road as the ego can reach, as OpenDRIVE. Scripted actors need no ground. */
export function generatedRoad({ scenario: { road, ego }, duration }: SimulatorSetup): string {
  const speed = SPEED_SHARE * Math.max(ego.speed, ego.desiredSpeed) + SPEED_MARGIN;
  const length = RUN_IN + speed * duration + RUN_OUT;
  if (length > LONGEST) {
    const most = Math.floor((LONGEST - RUN_IN - RUN_OUT) / speed);
    throw new InputError(
      `${duration} s need ${(length / 1000).toFixed(0)} km of road, and the bridge has CARLA build at most ` +
        `${LONGEST / 1000} km. Give --duration ${most} or less.`,
      { file: '--sim carla' },
    );
  }
  return writeOpenDrive(road, ego.s - RUN_IN, ego.s - RUN_IN + length);
}
