import { createReadStream } from 'node:fs';
import { CsvError, parse } from 'csv-parse';
import type { Pose } from '../../geometry/box.js';
import { InputError, messageOf, type Place } from '../../input/errors.js';
import { type Command, EGO_ID } from '../../vehicle/state.js';

export interface EgoRow extends Pose, Command {
  readonly time: number;
  readonly speed: number;
  readonly acceleration: number;
  readonly yawRate: number;
}

type Range = readonly [low: number, high: number];

const ANY: Range = [-Number.MAX_VALUE, Number.MAX_VALUE];
const COLUMNS: Readonly<Record<keyof EgoRow, readonly [name: string, range: Range]>> = {
  time: ['time', ANY],
  x: ['x', ANY],
  y: ['y', ANY],
  heading: ['heading', ANY],
  speed: ['speed', [0, 200]],
  acceleration: ['acceleration', ANY],
  yawRate: ['yaw_rate', ANY],
  throttle: ['throttle', [0, 1]],
  brake: ['brake', [0, 1]],
  steer: ['steer', [-1, 1]],
};
/** Playback holds a command until the next row, so a trace with rows cut out must not pass. */
const LONGEST_GAP = 2; // s
const LONGEST_ROW = 2 ** 16; // bytes
const CURE = 'use the file as `cilqr run` wrote it, or repeat the run';

function checkHeader(header: readonly string[], place: Place): void {
  const needed = ['entity', ...Object.values(COLUMNS).map(([name]) => name)];
  const missing = needed.find((name) => !header.includes(name));
  if (!missing) return;
  const problem = /^sep=|^"?time"?[;\t]|^PK/.test(header[0])
    ? 'a spreadsheet has saved this trace in a form of its own'
    : `this is not a trace of cilqr, since it has no column "${missing}"`;
  throw new InputError(`${problem}; ${CURE}`, place);
}

function rowOf(header: readonly string[], fields: readonly string[], place: Place): EgoRow {
  const entries = Object.entries(COLUMNS).map(([key, [name, range]]) => {
    const text = fields[header.indexOf(name)];
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (value >= range[0] && value <= range[1]) return [key, value];
    const wanted = range === ANY ? 'a number' : `a number from ${range[0]} to ${range[1]}`;
    const hint = /^-?\d+,\d+$/.test(text) ? ' (a spreadsheet writes decimal commas)' : '';
    throw new InputError(`${name} is "${text.slice(0, 40)}"${hint}, not ${wanted}; ${CURE}`, place);
  });
  return Object.fromEntries(entries);
}

async function* recordsOf(file: string): AsyncGenerator<{ fields: string[]; place: Place }> {
  const source = createReadStream(file);
  const parser = parse({
    bom: true,
    info: true,
    skip_empty_lines: true,
    max_record_size: LONGEST_ROW,
    // The header is judged first, and says more about a foreign file than its first odd row does.
    relax_column_count: true,
    relax_quotes: true,
  });
  source.on('error', (error) => parser.destroy(error)).pipe(parser);
  try {
    for await (const { record, info } of parser) yield { fields: record, place: { file, line: info.lines } };
  } catch (error) {
    const problem = error instanceof CsvError ? 'this is not CSV' : 'the file cannot be read';
    throw new InputError(`${problem} (${messageOf(error)}); ${CURE}`, { file });
  } finally {
    source.destroy();
  }
}

/** The ego's rows of a trace.csv, at least one, read as they are needed. */
export async function* readEgoTrace(file: string): AsyncGenerator<EgoRow> {
  let header: string[] | undefined;
  let previous: EgoRow | undefined;
  for await (const { fields, place } of recordsOf(file)) {
    if (!header) {
      checkHeader(fields, place);
      header = fields;
      continue;
    }
    if (fields.length !== header.length) {
      throw new InputError(`this row has ${fields.length} of ${header.length} fields; ${CURE}`, place);
    }
    if (fields[header.indexOf('entity')] !== EGO_ID) continue;
    const row = rowOf(header, fields, place);
    if (previous && (row.time <= previous.time || row.time > previous.time + LONGEST_GAP)) {
      throw new InputError(
        `time goes from ${previous.time} to ${row.time} s, as if rows were sorted or cut out; ${CURE}`,
        place,
      );
    }
    previous = row;
    yield row;
  }
  if (!previous) throw new InputError('the trace has no row of the ego, so the run never began', { file });
}
