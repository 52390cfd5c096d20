import { MAX_DOCUMENT_BYTES } from '../input/document.js';
import type { Files } from '../input/files.js';
import { tooLarge } from '../input/text-file.js';
import { MAX_XML_BYTES, type XmlElement } from '../input/xml.js';

const NATIVE_FILE = /\.(ya?ml|json)$/i;
const XML_FILE = /\.(xml|xosc|xodr)$/i;

export type XmlKind =
  | 'openscenario'
  | 'commonroad'
  | 'distribution'
  | 'catalog'
  | 'opendrive'
  | 'spawnPoses'
  | 'routes'
  | 'other';

const KIND_BY_ROOT: ReadonlyMap<string, XmlKind> = new Map([
  ['commonRoad', 'commonroad'],
  ['OpenDRIVE', 'opendrive'],
  ['scenarios', 'spawnPoses'],
  ['routes', 'routes'],
]);

export function isXml(text: string, file: string): boolean {
  return /^\s*</.test(text) || XML_FILE.test(file);
}

/** The text of a scenario or suite in any format, within that format's limit. */
export function readScenarioText(file: string, files: Files): string {
  const text = files.read(file, NATIVE_FILE.test(file) ? MAX_DOCUMENT_BYTES : MAX_XML_BYTES);
  if (text.length > MAX_DOCUMENT_BYTES && !isXml(text, file)) throw tooLarge(file, MAX_DOCUMENT_BYTES);
  return text;
}

export function kindOf(root: XmlElement): XmlKind {
  if (root.name !== 'OpenSCENARIO') return KIND_BY_ROOT.get(root.name) ?? 'other';
  if (root.find('ParameterValueDistribution')) return 'distribution';
  return root.find('Catalog') ? 'catalog' : 'openscenario';
}
