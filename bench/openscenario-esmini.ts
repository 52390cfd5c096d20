// Holds the traffic of a run to that of esmini, which plays the same file with its controllers off.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { offsetFrom, type Point } from '../src/geometry/box.js';
import type { Tick } from '../src/loop/tick.js';

const STEP = 0.05; // s
const TIMEOUT = 60_000; // ms
/** Where an entity's values are in its block of esmini's CSV log. */
const COLUMNS = { name: 0, boxX: 5, boxY: 6, x: 11, y: 12, heading: 24, count: 31 };

/** The centres of boxes, by step and then by name. */
type Trace = Map<number, Map<string, Point>>;

export interface Gap {
  /** m; undefined if nothing could be compared. */
  readonly largest?: number;
  readonly summary: string;
}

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
  trace.set(Math.round(Number(time) / STEP), centres);
}

async function traceOf(program: string, file: string, seconds: number): Promise<Trace> {
  const folder = mkdtempSync(join(tmpdir(), 'esmini-'));
  const log = join(folder, 'log.csv');
  const trace: Trace = new Map();
  try {
    const args = ['--osc', resolve(file), '--path', dirname(resolve(file)), '--csv_logger', log];
    args.push('--headless', '--disable_controllers', '--fixed_timestep', String(STEP));
    // esmini has no limit on time, so it is stopped once its log is longer than our run.
    const child = execa(resolve(program), args, { cwd: folder, reject: false, timeout: TIMEOUT });
    const watch = setInterval(() => {
      if (Number(linesOf(log).at(-1)?.split(',')[1]) > seconds) child.kill();
    }, 200);
    await child;
    clearInterval(watch);
    for (const line of linesOf(log)) addLine(trace, line);
    return trace;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The whole rows of a log, which may still be growing or not exist. */
function linesOf(log: string): string[] {
  const text = readFileSync(log, { encoding: 'utf8', flag: 'a+' });
  return text
    .split('\n')
    .slice(0, -1)
    .filter((line) => /^\d/.test(line));
}

export class Comparison {
  readonly #ours: Trace = new Map();
  readonly #ego: Point[] = [];

  observe({ time, ego, actors }: Tick): void {
    this.#ego.push({ x: ego.x, y: ego.y });
    this.#ours.set(Math.round(time / STEP), new Map(actors.map(({ id, x, y }) => [id, { x, y }])));
  }

  /** Undefined for a run with no traffic. */
  async against(program: string, file: string, tolerance: number): Promise<Gap | undefined> {
    if ([...this.#ours.values()].every(({ size }) => size === 0)) return undefined;
    const theirs = await traceOf(program, file, this.#ours.size * STEP);
    let worst: { gap: number; name: string; step: number } | undefined;
    let firstOver: number | undefined;
    for (const [step, centres] of this.#ours) {
      for (const [name, ours] of centres) {
        const their = theirs.get(step)?.get(name);
        if (!their) continue;
        const gap = between(ours, their);
        if (gap > tolerance) firstOver ??= step;
        if (!worst || gap > worst.gap) worst = { gap, name, step };
      }
    }
    if (!worst) return { summary: 'esmini gives no trace of its traffic' };
    const at = (step = 0): string => `${(step * STEP).toFixed(2)} s`;
    // esmini's ego obeys the story and ours cruises, so traffic that reacts to it may part for that reason alone.
    const egoParts = this.#ego.findIndex((ego, step) => {
      const all = [...(theirs.get(step)?.values() ?? [])];
      return all.length > 0 && all.every((their) => between(ego, their) > tolerance);
    });
    const ego = egoParts >= 0 && egoParts <= (firstOver ?? 0) ? `, and the ego from ${at(egoParts)}` : '';
    const summary = `${worst.name} is ${worst.gap.toFixed(2)} m off at ${at(worst.step)}; over from ${at(firstOver)}${ego}`;
    return { largest: worst.gap, summary };
  }
}
