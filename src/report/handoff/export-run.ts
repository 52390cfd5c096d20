import { join } from 'node:path';
import { InputError } from '../../input/errors.js';
import { norm } from '../../math/scalar.js';
import { roundingTo } from '../figure.js';
import { lockFolder } from '../folder/lock.js';
import { PARTIAL } from '../folder/own-files.js';
import { BufferedFile, checkReplaceable, makeFolder, putInPlace, removeOwn } from '../output-files.js';
import { type LoggedFrame, writeCanLogs } from './can-logs.js';
import { type Benchmark, readBenchmark, writeSolution } from './commonroad-solution.js';
import type { EgoRow } from './ego-trace.js';
import { readEgoTrace } from './ego-trace.js';
import { type BusCommand, playback } from './playback.js';
import { shippedFrames } from './shipped-frames.js';
import type { StoredRun } from './stored-run.js';

const TRAJECTORY_HEADER = 'time,x,y,heading,speed,acceleration,yaw_rate,curvature,distance\n';
/** Below this the ratio of yaw rate to speed is mostly rounding, and the last curvature is kept. */
const CREEPING_SPEED = 0.5; // m/s

const plain = roundingTo(4);
const fine = roundingTo(6);

export async function writeTrajectory(rows: AsyncIterable<EgoRow>, path: string): Promise<void> {
  const file = new BufferedFile(path, TRAJECTORY_HEADER);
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

/** Turns commands into the frames of one DBC. */
export type FrameEncoder = (commands: AsyncIterable<BusCommand>) => AsyncIterable<LoggedFrame>;

export interface ExportedFiles {
  readonly candump: string;
  readonly asc: string;
  readonly trajectory: string;
  /** For a run of a CommonRoad file. */
  readonly solution?: string;
  readonly warnings: readonly string[];
  /** The length of the logs, s. */
  readonly seconds: number;
}

const partial = (path: string): string => path + PARTIAL;

/** The other files need only the run's folder, so they are written even where the scenario's file is gone. */
function benchmarkOf({ commonRoad }: StoredRun, warnings: string[]): Benchmark | undefined {
  try {
    return commonRoad && readBenchmark(commonRoad);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`There is no CommonRoad solution, since that needs the scenario's file: ${error.message}`);
    return undefined;
  }
}

/** The files get their names only once all are whole, since a log that is cut short has no stop in it. */
export async function exportRun(
  run: StoredRun,
  out: string = run.folder,
  encode: FrameEncoder = shippedFrames,
): Promise<ExportedFiles> {
  const warnings = [...run.warnings];
  const benchmark = benchmarkOf(run, warnings);
  const names = ['commands.log', 'commands.asc', 'trajectory.csv', ...(benchmark ? ['solution.xml'] : [])];
  const paths = names.map((name) => join(out, name));
  const [candump, asc, trajectory, solution] = paths;
  makeFolder(out);
  for (const path of [...paths, ...paths.map(partial)]) checkReplaceable(path);
  const unlock = lockFolder(out);
  try {
    await writeTrajectory(readEgoTrace(run.trace), partial(trajectory));
    if (benchmark && !(await writeSolution(readEgoTrace(run.trace), benchmark, partial(solution))))
      warnings.push('The CommonRoad solution does not reach its goal.');
    const frames = encode(playback(readEgoTrace(run.trace), run));
    const seconds = await writeCanLogs(frames, { candump: partial(candump), asc: partial(asc) });
    for (const path of paths) putInPlace(partial(path), path);
    return { candump, asc, trajectory, solution, warnings, seconds };
  } finally {
    paths.map(partial).forEach(removeOwn);
    unlock();
  }
}
