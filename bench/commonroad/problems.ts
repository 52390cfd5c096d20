// The planning problems that a list names, read from clones of their repositories.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execaSync } from 'execa';
import { InputError } from '../../src/input/errors.js';

const COLUMNS = ['repo', 'commit', 'path', 'kind'] as const;

export interface Problem extends Record<(typeof COLUMNS)[number], string> {
  readonly name: string;
  /** Of its row, counted from 1 below the header. */
  readonly half: 'odd' | 'even';
}

export function readList(file: string): Problem[] {
  if (!existsSync(file)) throw new InputError('there is no such file', { file });
  const rows = parse<Problem>(readFileSync(file), { columns: true, bom: true, skip_empty_lines: true });
  if (!COLUMNS.every((column) => rows[0]?.[column]))
    throw new InputError(`the list needs the columns ${COLUMNS.join(', ')}`, { file });
  return rows.map((row, i) => ({
    ...row,
    name: basename(row.path, '.xml'),
    half: i % 2 === 0 ? 'odd' : 'even',
  }));
}

/** Bare or not, down to `depth` folders below. */
function clonesIn(folder: string, depth: number): string[] {
  if (['.git', 'HEAD'].some((name) => existsSync(join(folder, name)))) return [folder];
  if (depth === 0 || !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder).flatMap((name) => clonesIn(join(folder, name), depth - 1));
}

export function fileOf({ repo, commit, path }: Problem, folder: string): Uint8Array {
  for (const clone of clonesIn(folder, 2).filter((found) => found.includes(basename(repo)))) {
    const options = { reject: false, encoding: 'buffer', stripFinalNewline: false } as const;
    const { failed, stdout } = execaSync(
      'git',
      ['-C', clone, 'cat-file', 'blob', '--', `${commit}:${path}`],
      options,
    );
    if (!failed) return stdout;
  }
  throw new InputError(
    `no clone here has ${path} at ${commit}; run git clone https://github.com/${repo} here`,
    { file: folder },
  );
}
