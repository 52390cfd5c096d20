import { exportRun } from '../report/handoff/export-run.js';
import { DISABLED_TIME } from '../report/handoff/playback.js';
import { readStoredRun } from '../report/handoff/stored-run.js';
import { loadProfile } from '../vehicle/profile-file.js';
import { EXIT } from './exit-status.js';

export interface ExportOptions {
  readonly out?: string;
  readonly profile?: string;
}

export async function exportCommand(folder: string, { out, profile }: ExportOptions): Promise<number> {
  const run = readStoredRun(folder, profile === undefined ? undefined : loadProfile(profile));
  const { candump, asc, trajectory, seconds } = await exportRun(run, out);
  for (const warning of run.warnings) console.error(`warning: ${warning}`);
  console.log(`${seconds.toFixed(1)} s of open-loop commands, enabled from ${DISABLED_TIME} s and ending in a stop
  candump     ${candump}
  Vector ASC  ${asc}
  trajectory  ${trajectory}`);
  return EXIT.passed;
}
