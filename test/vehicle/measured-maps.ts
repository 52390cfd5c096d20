import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';

/** Every cell of a folder's throttle.csv and brake.csv. */
export function measuredCells(folder) {
  return ['throttle', 'brake'].flatMap((pedal) => {
    const [[, ...speeds], ...rows] = parse(readFileSync(join(folder, `${pedal}.csv`)), { cast: true });
    return rows.flatMap(([position, ...accelerations]) =>
      speeds.map((speed, i) => ({
        pedal,
        throttle: 0,
        brake: 0,
        [pedal]: position,
        speed,
        acceleration: accelerations[i],
      })),
    );
  });
}
