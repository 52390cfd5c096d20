// The scenarios that a search found. Users edit and commit these, so unlike a report each carries a checksum
// of its name and its whole text.

import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { digestOf } from '../../input/files.js';
import { makeFolder, namesIn, startFile, writing } from '../output-files.js';
import { headOf, PARTIAL, STALE } from './own-files.js';

export const FOUND = 'found';

const EXTENSION = '.yaml';
const SEAL = '# Found by cilqr search, which removes it again unless it is edited, renamed or in git: ';
const INPUTS = /^inputs-[\da-f]{10}$/;

function sealed(name: string, body: string): string {
  return `${SEAL}${digestOf(`${name}\n${body}`).slice(0, 10)}\n${body}`;
}

/** The name of the folder for these files, by their paths within it. It is their checksum too. */
function inputsName(files: ReadonlyMap<string, Buffer>): string {
  const lines = [...files].map(([path, content]) => `${path.replaceAll(sep, '/')} ${digestOf(content)}`);
  return `inputs-${digestOf(lines.sort().join('\n')).slice(0, 10)}`;
}

function isIntact(folder: string, name: string): boolean {
  try {
    const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    const files = paths.filter((path) => !lstatSync(join(folder, path)).isDirectory());
    const contents = new Map(files.map((path) => [path, readFileSync(join(folder, path))]));
    return lstatSync(folder).isDirectory() && inputsName(contents) === name;
  } catch {
    return false;
  }
}

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  while (paths.some((path) => relative(folder, path).split(sep)[0] === '..')) folder = dirname(folder);
  return folder;
}

export class FoundFolder {
  readonly path: string;
  readonly #isInput: (path: string) => boolean;

  constructor(path: string, isInput: (path: string) => boolean) {
    this.path = path;
    this.#isInput = isInput;
  }

  /** Renames an earlier search's scenarios to `*.stale`. */
  setAside(): void {
    for (const name of this.#removable().filter((each) => each.endsWith(EXTENSION))) {
      const [path, stale] = [name, name + STALE].map((each) => join(this.path, each));
      if (existsSync(stale) && !this.#isUntouched(name + STALE)) writing(path, () => rmSync(path));
      else writing(path, () => renameSync(path, stale));
    }
  }

  /** Removes what an earlier search wrote, but for what has become the user's and the inputs that it needs. */
  clear(): void {
    for (const name of this.#removable()) writing(this.path, () => rmSync(join(this.path, name)));
    const folders = namesIn(this.path).filter((name) => INPUTS.test(name));
    if (folders.length === 0) return;
    const texts = this.scenarios().map((name) => headOf(join(this.path, name), 1 << 20));
    const tracked = this.#tracked();
    for (const name of folders) {
      const folder = join(this.path, name);
      if (tracked.has(name) || texts.some((text) => text.includes(name)) || !isIntact(folder, name)) continue;
      writing(folder, () => rmSync(folder, { recursive: true }));
    }
  }

  /** The names of those that it holds now, whoever wrote them. */
  scenarios(): string[] {
    return namesIn(this.path).filter(
      (name) => /\.ya?ml$/i.test(name) && lstatSync(join(this.path, name)).isFile(),
    );
  }

  /** Writes a scenario under `stem`, or a numbered name if a user's file has that. Returns the name. */
  add(stem: string, body: string): string {
    makeFolder(this.path);
    for (let number = 1; ; number++) {
      const name = `${stem}${number > 1 ? `-${number}` : ''}${EXTENSION}`;
      const [path, text] = [join(this.path, name), sealed(name, body)];
      const found = lstatSync(path, { throwIfNoEntry: false });
      if (found?.isFile() && readFileSync(path, 'utf8') === text) return name;
      if (found || existsSync(path + PARTIAL)) continue;
      startFile(path + PARTIAL, text);
      writing(path, () => renameSync(path + PARTIAL, path));
      return name;
    }
  }

  /**
   * Copies a scenario's maps and catalogs, as they lie to each other, so that `found/` can be moved as a whole.
   * A copy gets its text from `edits`, if that has its path. Returns the path of each copy from `found/`.
   */
  copyInputs(paths: readonly string[], edits?: ReadonlyMap<string, string>): (path: string) => string {
    if (paths.length === 0) return (path) => path;
    const base = commonFolder(paths.map((path) => resolve(path)));
    const contentOf = (path: string): Buffer => Buffer.from(edits?.get(path) ?? readFileSync(path));
    const files = new Map(paths.map((path) => [relative(base, path), contentOf(path)]));
    const name = inputsName(files);
    for (const [path, content] of files) {
      const copy = join(this.path, name, path);
      makeFolder(dirname(copy));
      if (!lstatSync(copy, { throwIfNoEntry: false })?.size) startFile(copy, content, { test: () => false });
    }
    return (path) => join(name, relative(base, path)).replaceAll(sep, '/');
  }

  #isUntouched(name: string): boolean {
    const path = join(this.path, name);
    try {
      if (!lstatSync(path).isFile() || !headOf(path).startsWith(SEAL)) return false;
      const text = readFileSync(path, 'utf8');
      return text === sealed(name.replace(/\.(stale|partial)$/, ''), text.slice(text.indexOf('\n') + 1));
    } catch {
      return false;
    }
  }

  #removable(): string[] {
    const own = namesIn(this.path).filter(
      (name) => this.#isUntouched(name) && !this.#isInput(join(this.path, name)),
    );
    const tracked = own.length > 0 ? this.#tracked() : new Set();
    return own.filter((name) => !tracked.has(name));
  }

  /** The entries that git tracks, or in which it tracks something. None without git or a repository. */
  #tracked(): Set<string> {
    const { stdout } = spawnSync('git', ['ls-files', '-z'], { cwd: this.path, encoding: 'utf8' });
    return new Set((stdout ?? '').split('\0').map((path) => path.split('/')[0]));
  }
}
