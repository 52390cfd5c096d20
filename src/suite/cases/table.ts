import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../input/errors.js';
import type { Value } from '../../input/expression.js';
import { show } from '../../input/located.js';
import { fold } from '../../input/words.js';
import { type Axis, MOST_CASES } from './case.js';

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
/** How many lines may stand above the header. */
const LONGEST_TITLE = 20;
const POINT = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const COMMA = /^[+-]?\d*,\d+(e[+-]?\d+)?$/i;
/** A number whose separator may just as well group thousands. */
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

function rowsOf(text: string, delimiter: string, file: string, lines?: number): Row[] {
  try {
    const options = {
      delimiter,
      info: true,
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      skip_records_with_error: lines !== undefined,
      to: lines,
    };
    const records = parse(text, options) as unknown as { record: string[]; info: { lines: number } }[];
    return records
      .map(({ record, info }) => ({
        cells: record.map((cell) => cell.replace(/\u200b/g, '').trim()),
        line: info.lines,
      }))
      .filter(({ cells }) => cells.some((cell) => cell !== ''));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (lines !== undefined) return [];
    throw new InputError('a quotation mark is not closed, or stands inside a cell; mend it', {
      file,
      line: Number(error.lines),
    });
  }
}

/** The header is the early row that, split at one of the usual delimiters, names the most of `expected`. */
function findHeader(
  text: string,
  file: string,
  expected: readonly string[],
): { delimiter: string; header: Row } {
  const known = new Set(expected.map(fold));
  const candidates = DELIMITERS.flatMap((delimiter) =>
    rowsOf(text, delimiter, file, LONGEST_TITLE).map((header) => ({
      delimiter,
      header,
      named: header.cells.filter((cell) => known.has(fold(cell))).length,
    })),
  );
  if (candidates.length === 0)
    throw new InputError('the table is empty; give a header and a row for each case', { file, line: 1 });
  const best = candidates.reduce((most, candidate) => (candidate.named > most.named ? candidate : most));
  if (best.named > 0) return best;
  throw new InputError(`no row near the top names the columns; add a header with ${expected.join(', ')}`, {
    file,
    line: 1,
  });
}

/** Reads numbers with whichever decimal mark the table shows that it uses. */
function cellReader(
  rows: readonly (readonly string[])[],
  delimiter: string,
): (cell: string) => Value | undefined {
  const shows = (pattern: RegExp, mark: string): boolean =>
    rows.some((cells) =>
      cells.some((cell) => cell.includes(mark) && pattern.test(cell) && !GROUPED.test(cell)),
    );
  const commas = shows(COMMA, ',');
  const points = shows(POINT, '.');
  return (text) => {
    const cell = text.replace(/^\u2212/, '-');
    if (cell === '') return null;
    if (/^(true|false)$/i.test(cell)) return cell.toLowerCase() === 'true';
    if (GROUPED.test(cell)) {
      const certain = cell.includes(',') ? commas && !points : !commas && (points || delimiter !== ';');
      if (!certain) return undefined;
    }
    return POINT.test(cell) || COMMA.test(cell) ? Number(cell.replace(',', '.')) : text;
  };
}

/**
 * A CSV table as a spreadsheet saves it. Its columns take the spelling that they have in `expected`, and one
 * called `name` names the cases. Returns the columns too, so that the caller can refuse unused ones.
 */
export function readTable(
  text: string,
  file: string,
  expected: readonly string[],
): Axis & { columns: string[]; line: number } {
  const { delimiter, header } = findHeader(text, file, ['name', ...expected]);
  const spelling = new Map(['name', ...expected].map((name) => [fold(name), name]));
  const columns = header.cells.map((cell) => spelling.get(fold(cell)) ?? cell);
  const repeated = columns.find((column, index) => column !== '' && columns.indexOf(column) !== index);
  if (repeated)
    throw new InputError(`the column ${show(repeated)} stands twice; remove one`, {
      file,
      line: header.line,
    });

  const rows = rowsOf(text, delimiter, file).filter(({ line }) => line > header.line);
  if (rows.length === 0)
    throw new InputError('the table has no row below its header; add a case', { file, line: header.line });
  if (rows.length > MOST_CASES)
    throw new InputError(`the table has over ${MOST_CASES} rows; split it`, { file });
  const nameAt = columns.indexOf('name');
  const read = cellReader(
    rows.map(({ cells }) => cells.filter((_, index) => index !== nameAt)),
    delimiter,
  );
  const digits = String(rows.length).length;
  return {
    size: rows.length,
    columns: columns.filter((column) => column !== '' && column !== 'name'),
    line: header.line,
    at(index) {
      const { cells, line } = rows[index];
      const origin = { file, line };
      if (cells.some((cell, at) => cell !== '' && !columns[at])) {
        const cure =
          delimiter === ',' ? 'quote numbers with a decimal comma, or save with semicolons' : 'name it';
        throw new InputError(`this row has a value in a column without a name; ${cure}`, origin);
      }
      const values = columns.flatMap((column, at) => {
        if (column === '' || at === nameAt) return [];
        const value = read(cells[at] ?? '');
        if (value !== undefined) return [[column, value] as const];
        const problem = `${column} is ${cells[at]}, where the mark may be decimal or group thousands`;
        throw new InputError(`${problem}; drop the mark, or add a zero to the decimals`, origin);
      });
      const name = cells[nameAt] || `row-${String(index + 1).padStart(digits, '0')}`;
      return { name, values: Object.fromEntries(values), origin };
    },
  };
}
