// The scenarios that a bench is to run, and the ego of each.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DISK } from '../src/input/files.js';
import { numberIn, readXml, type XmlElement } from '../src/input/xml.js';
import { distancesAlong } from '../src/scenario/openscenario/curves/curve.js';
import { descendants } from '../src/scenario/openscenario/elements.js';

/** Recordings may call pedestrians vehicles, but their tracks are shorter than this. m. */
const SHORTEST_DRIVE = 40;

export interface Entry {
  readonly group: string;
  readonly file: string;
  readonly ego: string | undefined;
}

/** `list` has the columns repo, commit, path and ego. `folder` holds each repository as OWNER+NAME. */
export function listedIn(list: string, folder: string): Entry[] {
  const [, ...lines] = readFileSync(list, 'utf8').trim().split(/\r?\n/);
  return lines.map((line) => {
    const [repo, , path, ego] = line.split(',');
    return { group: repo, file: join(folder, repo.replace('/', '+'), path), ego: ego || undefined };
  });
}

function pathLength(group: XmlElement): number {
  const points = descendants(group, 'Vertex')
    .flatMap((vertex) => descendants(vertex, 'WorldPosition'))
    .map(({ attributes: { x, y } }) => ({ x: numberIn(x) ?? 0, y: numberIn(y) ?? 0 }));
  return distancesAlong(points)[Math.max(0, points.length - 1)];
}

/** With none named Ego, it is the first; in a recording, the one with the median track of those that drive. */
function egoOf(root: XmlElement): string | undefined {
  const names = descendants(root, 'ScenarioObject').map((object) => object.string('name'));
  if (names.some((name) => /^(ego|hero)$/i.test(name))) return undefined;
  const tracks = descendants(root, 'ManeuverGroup')
    .filter((group) => descendants(group, 'AddEntityAction').length > 0 && pathLength(group) > SHORTEST_DRIVE)
    .sort((a, b) => pathLength(a) - pathLength(b));
  return (
    tracks
      .at(tracks.length / 2)
      ?.child('Actors')
      .find('EntityRef')
      ?.string('entityRef') ?? names[0]
  );
}

/** Every scenario in or below a folder. */
export function foundIn(folder: string): Entry[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.xosc') && readFileSync(join(folder, path)).includes('<Storyboard'))
    .sort()
    .map((path) => {
      const file = join(folder, path);
      return { group: dirname(path), file, ego: egoOf(readXml(file, DISK)) };
    });
}
