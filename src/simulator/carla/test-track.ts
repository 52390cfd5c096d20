import { ReferenceLine } from '../../road/reference-line.js';
import { Road } from '../../road/road.js';
import { resolveSettings } from '../../settings/layers.js';
import type { SimulatorSetup } from '../simulator.js';

const ORIGIN = { x: 0, y: 0, heading: 0 };
const LANES = 15;

/** Straight along x, and 60 m wide, so that a car can turn on it. */
export const TEST_ROAD = Road.uniform(ReferenceLine.fromSegments(ORIGIN, []), LANES, 4);

type Terms = Pick<SimulatorSetup, 'duration' | 'dt' | 'signal'> & { readonly speed: number };

/** A car alone in the middle of the test road. */
export function testTrack({ speed, ...terms }: Terms): SimulatorSetup {
  const ego = { ...ORIGIN, length: 5, width: 2, speed, desiredSpeed: speed, s: 0, lane: (LANES - 1) / 2 };
  return { scenario: { road: TEST_ROAD, ego }, settings: resolveSettings([]), traffic: [], ...terms };
}
