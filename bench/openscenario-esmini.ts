// Holds the traffic of a run to that of esmini, which plays the same file with its controllers off.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { offsetFrom, type Point } from '../src/geometry/box.js';
import { type Frame, type RunOptions, type RunResult, run } from '../src/index.js';
import { Copy, type EgoSample } from './openscenario-copy.js';

export const TOLERANCE = 0.5; // m
const STEP = 0.05; // s
const TIMEOUT = 60_000; // ms
/** Where an entity's values are in its block of esmini's CSV log. */
const COLUMNS = { name: 0, boxX: 5, boxY: 6, x: 11, y: 12, heading: 24, count: 31 };

/** The centres of boxes, by step and then by name. */
type Trace = Map<number, Map<string, Point>>;

export interface Gap {
  /** m; undefined if nothing could be compared. */
  readonly largest?: number;
  /** Whether esmini was given the ego of our run, since its own drives otherwise. */
  readonly withOurEgo?: boolean;
  readonly summary: string;
}

export const isNear = ({ largest }: Gap): boolean => largest !== undefined && largest <= TOLERANCE;
const stepAt = (time: number): number => Math.round(time / STEP);
const between = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

function addLine(trace: Trace, line: string): void {
  const [, time, ...cells] = line.split(',');
  const centres = new Map<string, Point>();
  for (let at = 0; at + COLUMNS.heading < cells.length; at += COLUMNS.count) {
    const [x, y, heading, ahead, left] = (['x', 'y', 'heading', 'boxX', 'boxY'] as const).map((column) =>
      Number(cells[at + COLUMNS[column]]),
    );
    centres.set(cells[at + COLUMNS.name].trim(), offsetFrom({ x, y, heading }, ahead, left));
  }
  trace.set(stepAt(Number(time)), centres);
}

async function traceOf(program: string, file: string, seconds: number): Promise<Trace> {
  const log = join(dirname(file), 'log.csv');
  rmSync(log, { force: true });
  const args = ['--osc', file, '--csv_logger', log];
  args.push('--headless', '--disable_controllers', '--fixed_timestep', String(STEP));
  // esmini has no limit on time, so it is stopped once its log is longer than our run.
  const child = execa(resolve(program), args, { cwd: dirname(file), reject: false, timeout: TIMEOUT });
  const watch = setInterval(() => {
    if (Number(linesOf(log).at(-1)?.split(',')[1]) > seconds) child.kill();
  }, 200);
  await child;
  clearInterval(watch);
  const trace: Trace = new Map();
  for (const line of linesOf(log)) addLine(trace, line);
  return trace;
}

/** The whole rows of a log, which may still be growing or not exist. */
function linesOf(log: string): string[] {
  const text = readFileSync(log, { encoding: 'utf8', flag: 'a+' });
  return text
    .split('\n')
    .slice(0, -1)
    .filter((line) => /^\d/.test(line));
}

function gapBetween(ours: Trace, theirs: Trace): Gap {
  let worst: { gap: number; name: string; step: number } | undefined;
  let firstOver: number | undefined;
  for (const [step, centres] of ours) {
    for (const [name, centre] of centres) {
      const their = theirs.get(step)?.get(name);
      if (!their) continue;
      const gap = between(centre, their);
      if (gap > TOLERANCE) firstOver ??= step;
      if (!worst || gap > worst.gap) worst = { gap, name, step };
    }
  }
  if (!worst) return { summary: 'esmini gives no trace of its traffic' };
  const at = (step = 0): string => `${(step * STEP).toFixed(2)} s`;
  const summary = `${worst.name} is ${worst.gap.toFixed(2)} m off at ${at(worst.step)}; over from ${at(firstOver)}`;
  return { largest: worst.gap, summary };
}

/** A run, by the story's clock. */
export interface Recording {
  readonly result: RunResult;
  readonly ego: readonly EgoSample[];
  readonly traffic: Trace;
}

export async function record(file: string, options: RunOptions): Promise<Recording> {
  const frames: Frame[] = [];
  const result = await run(file, {
    ...options,
    onTick: ({ time, ego, actors }) => frames.push({ time, ego, actors }),
  });
  const origin = Number(/clock start (\S+) s/.exec(result.warnings.join())?.[1] ?? 0);
  return {
    result,
    ego: frames.map(({ time, ego }) => ({ ...ego, time: origin + time, speed: Math.hypot(ego.vx, ego.vy) })),
    traffic: new Map(
      frames.map(({ time, actors }) => [
        stepAt(origin + time),
        new Map(actors.map((each) => [each.id, each])),
      ]),
    ),
  };
}

/** `recording` is that of `file` with `options`. Undefined for a run with no traffic. */
export async function compare(
  program: string,
  file: string,
  options: RunOptions,
  recording: Recording,
): Promise<Gap | undefined> {
  if ([...recording.traffic.values()].every(({ size }) => size === 0)) return undefined;
  const copy = new Copy(file, options.ego);
  const folder = mkdtempSync(join(tmpdir(), 'esmini-'));
  const saved = (): string => {
    writeFileSync(join(folder, 'copy.xosc'), copy.toString());
    return join(folder, 'copy.xosc');
  };
  try {
    const { ego, traffic } = copy.isTranslated ? await record(saved(), options) : recording;
    const seconds = ego[ego.length - 1].time;
    const theirs = await traceOf(program, saved(), seconds);
    const gap = gapBetween(traffic, theirs);
    // esmini's ego obeys the story and ours cruises, so traffic that reacts to it may part for that reason alone.
    const own: Trace = new Map(ego.map((sample) => [stepAt(sample.time), new Map([[copy.egoName, sample]])]));
    if (isNear(gap) || isNear(gapBetween(own, theirs)) || ego[0].time > 0) return gap;
    copy.replaceEgo(ego);
    return { ...gapBetween(traffic, await traceOf(program, saved(), seconds)), withOurEgo: true };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
