import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

export const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const REPORT_USAGE = `data:text/javascript,process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())))`;

export function percentile(values: readonly number[], percent: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor((sorted.length * percent) / 100))];
}

export function median(values: readonly number[]): number {
  return percentile(values, 50);
}

interface CommandOptions {
  /** Of another built checkout. */
  readonly root?: string;
  /** The one core that all its threads share. */
  readonly core?: number;
  /** Whether its scenarios may fail. */
  readonly mayFail?: boolean;
}

/** Runs the built command in a process of its own. CPU time and the peak of resident memory count all threads. */
export async function measureCommand(
  args: readonly string[],
  { root, core, mayFail }: CommandOptions = {},
): Promise<{ seconds: number; cpuSeconds: number; peakMegabytes: number }> {
  const pin = core === undefined ? [] : ['taskset', '-c', String(core)];
  const main = root === undefined ? CLI : join(root, 'dist/cli/main.js');
  const [program, ...rest] = [...pin, process.execPath, '--import', REPORT_USAGE, main, ...args];
  const run = await execa(program, rest, { reject: false });
  if (run.failed && !(mayFail && run.exitCode === 1)) throw run;
  const usage: NodeJS.ResourceUsage = JSON.parse(run.stderr.slice(run.stderr.lastIndexOf('\n') + 1));
  return {
    seconds: run.durationMs / 1000,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakMegabytes: usage.maxRSS / 1024,
  };
}

export async function inScratchFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'cilqr-bench-'));
  await work(folder).finally(() => rmSync(folder, { recursive: true }));
}
