import { InputError } from '../../input/errors.js';
import { printable } from '../../input/words.js';
import { exportRun, type FrameEncoder } from '../../report/handoff/export-run.js';
import { mappedFrames } from '../../report/handoff/mapped-frames.js';
import { DISABLED_TIME } from '../../report/handoff/playback.js';
import { readStoredRun } from '../../report/handoff/stored-run.js';
import { canInterpreter } from '../../simulator/can/gateway.js';
import { mappingSource } from '../../simulator/can/mapping-source.js';
import { loadProfile } from '../../vehicle/profile-file.js';
import { EXIT } from '../exit-status.js';

export interface ExportOptions {
  readonly out?: string;
  readonly profile?: string;
  readonly mapping?: string;
  readonly dbc?: string;
  readonly python?: string;
}

function onWarning(sentence: string): void {
  console.error(`warning: ${printable(sentence)}`);
}

async function encoderFor({ python, ...given }: ExportOptions): Promise<FrameEncoder | undefined> {
  const { mapping, dbc } = mappingSource(given);
  if (mapping !== undefined)
    return mappedFrames({ mapping, dbc, python: await canInterpreter(python, console.error), onWarning });
  if (python !== undefined) throw new InputError('--python needs --mapping; add that, or drop it');
  return undefined;
}

export async function exportCommand(folder: string, options: ExportOptions): Promise<number> {
  const { out, profile } = options;
  const run = readStoredRun(folder, profile === undefined ? undefined : loadProfile(profile));
  const { candump, asc, trajectory, solution, warnings, seconds } = await exportRun(
    run,
    out,
    await encoderFor(options),
  );
  for (const warning of warnings) onWarning(warning);
  console.log(`${seconds.toFixed(1)} s of open-loop commands, enabled from ${DISABLED_TIME} s and ending in a stop
  candump     ${candump}
  Vector ASC  ${asc}
  trajectory  ${trajectory}`);
  if (solution) console.log(`  CommonRoad  ${solution}`);
  return EXIT.passed;
}
