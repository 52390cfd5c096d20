import { BufferedFile } from '../output-files.js';

export interface LoggedFrame {
  /** From the start of the log, s. */
  readonly time: number;
  readonly id: number;
  readonly extended: boolean;
  readonly data: Buffer;
}

// A fixed date, so that a run always exports to the same bytes.
const ASC_DATE = 'Sat Jan 01 00:00:00.000 2000';
const ASC_HEADER = `date ${ASC_DATE}
base hex  timestamps absolute
no internal events logged
Begin Triggerblock ${ASC_DATE}
`;

function candumpLine({ time, id, extended, data }: LoggedFrame): string {
  const frame = `${id.toString(16).padStart(extended ? 8 : 3, '0')}#${data.toString('hex')}`;
  return `(${time.toFixed(6).padStart(17, '0')}) can0 ${frame.toUpperCase()}\n`;
}

function ascLine({ time, id, extended, data }: LoggedFrame): string {
  const name = id.toString(16).toUpperCase() + (extended ? 'x' : '');
  const bytes = data.toString('hex').toUpperCase().replace(/../g, ' $&');
  return `${time.toFixed(6).padStart(11)} 1  ${name.padEnd(15)} Tx   d ${data.length}${bytes}\n`;
}

/** Writes the frames as can-utils' candump and Vector's tools log them. Returns the last one's time. */
export async function writeCanLogs(
  frames: AsyncIterable<LoggedFrame>,
  paths: { readonly candump: string; readonly asc: string },
): Promise<number> {
  const candump = new BufferedFile(paths.candump, '');
  const asc = new BufferedFile(paths.asc, ASC_HEADER);
  let end = 0;
  for await (const frame of frames) {
    candump.append(candumpLine(frame));
    asc.append(ascLine(frame));
    end = frame.time;
  }
  asc.append('End TriggerBlock\n');
  candump.flush();
  asc.flush();
  return end;
}
