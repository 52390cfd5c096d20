import { basename, extname, join } from 'node:path';
import { type Files, pathFrom } from '../../input/files.js';
import type { XmlElement } from '../../input/xml.js';

const LEVELS_UP = 3;
const MAP_FOLDER = /map|town|road|xodr|opendrive/i;

/** A town's .xodr file: in the scenario's folder or one above it, or in a folder of maps within those. */
function findNearby(town: string, scenarioFile: string, files: Files): string | undefined {
  const name = `${town}.xodr`;
  for (let level = 0; level <= LEVELS_UP; level++) {
    const folder = pathFrom(scenarioFile, '../'.repeat(level) || '.');
    const entries = files.list(folder) ?? [];
    if (entries.includes(name)) return join(folder, name);
    const holder = entries.find(
      (entry) => MAP_FOLDER.test(entry) && files.list(join(folder, entry))?.includes(name),
    );
    if (holder) return join(folder, holder, name);
  }
  return undefined;
}

export interface MapFile {
  /** Undefined for a town that only CARLA has. */
  readonly path: string | undefined;
  /** Set if a `<LogicFile>` gives a town's name in place of a file's. */
  readonly town: string | undefined;
}

export function mapFileOf(logicFile: XmlElement, files: Files): MapFile {
  const written = logicFile.string('filepath');
  if (written === '') throw logicFile.error('has an empty filepath; name an .xodr file');
  const { file } = logicFile.place;
  if (extname(written) !== '') return { path: pathFrom(file, written), town: undefined };
  const town = basename(written);
  return { path: findNearby(town, file, files), town };
}
