import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

export const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

export function percentile(values: readonly number[], percent: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor((sorted.length * percent) / 100))];
}

export function median(values: readonly number[]): number {
  return percentile(values, 50);
}

/** Runs the built command in a process of its own. The peak is of resident memory, all threads counted. */
export async function measureCommand(
  args: readonly string[],
): Promise<{ seconds: number; peakMegabytes: number }> {
  const { durationMs, stderr } = await execa(process.execPath, ['--import', REPORT_PEAK, CLI, ...args]);
  return { seconds: durationMs / 1000, peakMegabytes: Number(stderr.split('\n').at(-1)) / 1024 };
}

export async function inScratchFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'cilqr-bench-'));
  await work(folder).finally(() => rmSync(folder, { recursive: true }));
}
