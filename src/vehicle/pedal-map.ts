import { lerp } from '../math/scalar.js';
import { interpolate, intervalOf } from '../math/table.js';
import type { PedalMap } from './profile.js';

/** The acceleration of each of the map's pedal positions at one speed. */
function columnAt({ speeds, accelerations }: PedalMap, speed: number): number[] {
  const i = Math.min(intervalOf(speeds, speed), speeds.length - 2);
  const fraction = Math.max(0, (speed - speeds[i]) / (speeds[i + 1] - speeds[i]));
  return accelerations.map((row) => lerp(row[i], row[i + 1], fraction));
}

export function accelerationAt(map: PedalMap, pedal: number, speed: number): number {
  return interpolate(map.pedals, columnAt(map, speed), pedal);
}

/** The least pedal that reaches `acceleration`: none if coasting already does, all if nothing does. */
export function pedalFor(map: PedalMap, acceleration: number, speed: number): number {
  const { pedals } = map;
  const column = columnAt(map, speed);
  const direction = Math.sign(column[column.length - 1] - column[0]);
  // A measured map need not be monotonic, so take the first crossing and do not bisect.
  const i = column.findIndex((reached) => direction * (reached - acceleration) >= 0);
  if (i === 0) return pedals[0];
  if (i < 0) return pedals[pedals.length - 1];
  return lerp(pedals[i - 1], pedals[i], (acceleration - column[i - 1]) / (column[i] - column[i - 1]));
}
