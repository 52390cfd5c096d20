import { type EgoState, type RunResult, run, type Simulator } from '../../src/index.js';
import { BuiltinSimulator } from '../../src/simulator/builtin/builtin-simulator.js';
import type { VehicleParameters } from '../../src/vehicle/parameters.js';
import type { Plant } from './plant.js';
import { MultiBodySimulator } from './simulator.js';

export interface CutIn {
  readonly result: RunResult;
  /** On each tick. */
  readonly egos: readonly EgoState[];
}

async function runOn(simulator: Simulator): Promise<CutIn> {
  const egos: EgoState[] = [];
  const result = await run('paper-three-cars', { simulator, onTick: ({ ego }) => void egos.push(ego) });
  return { result, egos };
}

/** The paper's three-car cut-in on both models of one car, and the most that their positions differ, m. */
export async function compareCutIn(
  plant: Plant,
  car: VehicleParameters,
): Promise<{ multiBody: CutIn; builtin: CutIn; gap: number }> {
  const multiBody = await runOn(new MultiBodySimulator(plant, car));
  const builtin = await runOn(new BuiltinSimulator(car));
  const gaps = multiBody.egos
    .slice(0, builtin.egos.length)
    .map(({ x, y }, k) => Math.hypot(x - builtin.egos[k].x, y - builtin.egos[k].y));
  return { multiBody, builtin, gap: Math.max(...gaps) };
}
