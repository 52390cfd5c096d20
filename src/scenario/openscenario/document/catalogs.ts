import { basename, join, parse } from 'node:path';
import { show } from '../../../input/errors.js';
import { type Files, pathFrom } from '../../../input/files.js';
import { suggest } from '../../../input/words.js';
import type { XmlElement } from '../../../input/xml.js';
import { readXml } from '../../../input/xml.js';

const CATALOG_FILE = /^[^.].*\.xosc$/i;

/** What a reference may stand for, by the element that holds it. */
const KINDS: ReadonlyMap<string, readonly string[]> = new Map([
  ['ScenarioObject', ['Vehicle', 'Pedestrian', 'MiscObject']],
  ['Trailer', ['Vehicle']],
  ['ObjectController', ['Controller']],
  ['AssignControllerAction', ['Controller']],
  ['ManeuverGroup', ['Maneuver']],
  ['EnvironmentAction', ['Environment']],
  ['FollowTrajectoryAction', ['Trajectory']],
  ['TrajectoryRef', ['Trajectory']],
  ['AssignRouteAction', ['Route']],
  ['RouteRef', ['Route']],
]);

function stemOf({ place }: XmlElement): string {
  return parse(place.file).name;
}

/** The catalogs in a scenario's directories. They are read at the first reference. */
export class Catalogs {
  readonly #folders: readonly string[];
  readonly #files: Files;
  #catalogs?: readonly XmlElement[];

  /** `locations` has its parameters substituted. */
  constructor(locations: XmlElement | undefined, files: Files) {
    const directories = locations?.children.flatMap((location) => location.all('Directory')) ?? [];
    const folders = directories.map((directory) => pathFrom(directory.place.file, directory.string('path')));
    this.#folders = [...new Set(folders.map((folder) => join(folder, '.')))];
    this.#files = files;
  }

  /** The entry as it is written. `reference` has its parameters substituted, and stands in `holder`. */
  entryFor(reference: XmlElement, holder: string): XmlElement {
    const catalogName = reference.string('catalogName');
    const entryName = reference.string('entryName');
    const kinds = KINDS.get(holder);
    const entries = this.#named(catalogName, reference).flatMap(({ children }) => children);
    const named = entries.filter(({ attributes }) => attributes.name?.trim() === entryName);
    if (named.length === 0) {
      const names = entries.flatMap(({ attributes }) => attributes.name ?? []);
      throw reference.error(
        `finds no ${show(entryName)} in ${show(catalogName)}; ${suggest(entryName, names)}`,
      );
    }
    const fitting = named.filter(({ name }) => kinds?.includes(name) ?? true);
    if (fitting.length === 0) {
      throw reference.error(`names a <${named[0].name}>, but <${holder}> takes a ${kinds?.join(' or ')}`);
    }
    // Files may share a catalog's name. The one that is named after the catalog comes first.
    const preferred = fitting.filter((entry) => stemOf(entry) === catalogName);
    const candidates = preferred.length > 0 ? preferred : fitting;
    if (candidates.length === 1) return candidates[0];
    const places = candidates.slice(0, 2).map(({ place }) => `${basename(place.file)}:${place.line}`);
    throw reference.error(`finds ${show(entryName)} twice, at ${places.join(' and ')}; rename one`);
  }

  /** By the name that they declare or, as esmini has it, by that of their file. */
  #named(name: string, reference: XmlElement): XmlElement[] {
    this.#catalogs ??= this.#folders.flatMap((folder) => this.#catalogsIn(folder));
    const found = this.#catalogs.filter((catalog) =>
      [catalog.string('name', ''), stemOf(catalog)].includes(name),
    );
    if (found.length > 0) return found;
    const missing = this.#folders.filter((folder) => !this.#files.list(folder));
    const names = this.#catalogs.map((catalog) => catalog.string('name', stemOf(catalog)));
    let cure = suggest(name, [...new Set(names)]);
    if (missing.length > 0) cure = `there is no folder ${missing.join(' or ')}`;
    if (this.#folders.length === 0) cure = 'give its directory in <CatalogLocations>';
    throw reference.error(`finds no catalog ${show(name)}; ${cure}`);
  }

  #catalogsIn(folder: string): XmlElement[] {
    const names = this.#files.list(folder)?.filter((name) => CATALOG_FILE.test(name)) ?? [];
    return names.flatMap((name) => {
      // The header is not checked: old ones are common, and an entry that is used is checked as any element is.
      return readXml(join(folder, name), this.#files).all('Catalog');
    });
  }
}
