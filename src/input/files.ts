import { readdirSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { readTextFile } from './text-file.js';

/** Where the files that a scenario names come from. A worker on another machine gets them with its job. */
export interface Files {
  read(path: string, maxBytes: number): string;
  /** The sorted names in a folder; undefined if there is no such folder. */
  list(folder: string): readonly string[] | undefined;
}

export const DISK: Files = {
  read: readTextFile,
  list(folder) {
    try {
      return readdirSync(folder).sort();
    } catch {
      return undefined;
    }
  },
};

/** A path written in the file `from`, with either kind of slash. */
export function pathFrom(from: string, written: string): string {
  const path = written.replaceAll('\\', '/');
  return isAbsolute(path) ? path : join(dirname(from), path);
}
