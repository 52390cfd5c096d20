import { norm } from '../../math/scalar.js';
import { BufferedFile } from '../output-files.js';
import { roundingTo } from '../rounding.js';
import type { EgoRow } from './ego-trace.js';

const HEADER = 'time,x,y,heading,speed,acceleration,yaw_rate,curvature,distance\n';
/** Below this the ratio of yaw rate to speed is mostly rounding, and the last curvature is kept. */
const CREEPING_SPEED = 0.5; // m/s

const plain = roundingTo(4);
const fine = roundingTo(6);

export async function writeTrajectory(rows: AsyncIterable<EgoRow>, path: string): Promise<void> {
  const file = new BufferedFile(path, HEADER);
  let previous: EgoRow | undefined;
  let curvature = 0;
  let distance = 0;
  for await (const row of rows) {
    const { time, x, y, heading, speed, acceleration, yawRate } = row;
    if (speed >= CREEPING_SPEED) curvature = yawRate / speed;
    if (previous) distance += norm(x - previous.x, y - previous.y);
    file.append(`${[time, x, y, heading, speed, acceleration, yawRate, fine(curvature), plain(distance)]}\n`);
    previous = row;
  }
  file.flush();
}
