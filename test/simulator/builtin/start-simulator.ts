import { ReferenceLine } from '../../../src/road/reference-line.js';
import { Road } from '../../../src/road/road.js';
import { settingsSchema } from '../../../src/settings/schema.js';
import { BuiltinSimulator } from '../../../src/simulator/builtin/builtin-simulator.js';

export const DT = 0.05;

/** Starts the built-in simulator `offset` m to the left of a line that leaves the origin along x. */
export function startSimulator({ speed, curvature = 0, offset = 0, friction = 1, car, traffic = [] }) {
  const line = ReferenceLine.fromSegments({ x: 0, y: 0, heading: 0 }, [{ length: 1000, curvature }]);
  const ego = {
    x: 0,
    y: offset,
    heading: 0,
    length: 4.6,
    width: 1.9,
    speed,
    s: 0,
    lane: 1,
    desiredSpeed: speed,
  };
  const simulator = new BuiltinSimulator(car);
  const start = simulator.start({
    scenario: { road: Road.uniform(line, 3, 4), ego },
    settings: settingsSchema.parse({ road: { friction } }),
    traffic,
    dt: DT,
  });
  return { simulator, ...start };
}
