import { appendFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { InputError, messageOf } from '../input/errors.js';

const FLUSH_LENGTH = 1 << 16; // characters

const FREE_SPACE = 'Free some space, or name another folder with --out.';
const NOT_PERMITTED = 'permission is denied. Make the folder writable, or name another with --out.';
const FILE_IN_THE_WAY = 'a file stands where a folder is needed. Move it, or name another folder with --out.';
const FOLDER_IN_THE_WAY = 'a folder has this name. Move it, or name another folder with --out.';

const ADVICE: Readonly<Record<string, string>> = {
  ENOSPC: `the disk is full. ${FREE_SPACE}`,
  EDQUOT: `the disk quota is used up. ${FREE_SPACE}`,
  EACCES: NOT_PERMITTED,
  EPERM: NOT_PERMITTED,
  EROFS: 'the file system is read-only. Name another folder with --out.',
  EEXIST: FILE_IN_THE_WAY,
  ENOTDIR: FILE_IN_THE_WAY,
  EISDIR: FOLDER_IN_THE_WAY,
  ERR_FS_EISDIR: FOLDER_IN_THE_WAY,
};

/** The results cannot be stored, so there is no point in running on. */
export class OutputError extends InputError {}

/** Words any failure of `action` as one to write at `path`. */
export function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    const advice =
      ADVICE[(error as NodeJS.ErrnoException).code ?? ''] ??
      `${messageOf(error)}. Name another folder with --out.`;
    throw new OutputError(`Cannot write here: ${advice}`, { file: path });
  }
}

export function makeFolder(path: string): void {
  writing(path, () => mkdirSync(path, { recursive: true }));
}

/** Makes the folder, without whatever it held. */
export function emptyFolder(path: string): void {
  writing(path, () => rmSync(path, { recursive: true, force: true }));
  makeFolder(path);
}

export function removeFile(path: string): void {
  writing(path, () => rmSync(path, { force: true }));
}

/** A reader sees the old content or all of the new, even if this process is killed. */
export function writeAtomically(path: string, content: string): void {
  const partial = `${path}.partial`;
  writing(path, () => {
    try {
      writeFileSync(partial, content);
      renameSync(partial, path);
    } catch (error) {
      rmSync(partial, { force: true });
      throw error;
    }
  });
}

export function writeJson(path: string, value: unknown): void {
  writeAtomically(path, `${JSON.stringify(value, null, 2)}\n`);
}

/** A text file that grows in large blocks. It holds no descriptor, so an abandoned one leaks nothing. */
export class BufferedFile {
  readonly #path: string;
  #pending = '';

  /** Writes `header` at once, so that a bad path is found before any work is done. */
  constructor(path: string, header: string) {
    this.#path = path;
    writing(path, () => writeFileSync(path, header));
  }

  append(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= FLUSH_LENGTH) this.flush();
  }

  flush(): void {
    const block = this.#pending;
    this.#pending = '';
    if (block) writing(this.#path, () => appendFileSync(this.#path, block));
  }
}
