import type { Files } from './files.js';
import { MEGABYTE } from './text-file.js';
import { MAX_XML_BYTES, parseXml, type XmlElement } from './xml.js';

const CHARACTERS_KEPT = 16 * MEGABYTE;

const kept = new Map<string, { readonly text: string; readonly root: XmlElement }>();
let characters = 0;

/** `parseXml`, done once for a file that many cases share. The tree is shared too: do not change it. */
export function parseXmlOnce(text: string, file: string): XmlElement {
  const known = kept.get(file);
  if (known?.text === text) return known.root;
  const root = parseXml(text, file);
  if (characters > CHARACTERS_KEPT) {
    kept.clear();
    characters = 0;
  }
  kept.set(file, { text, root });
  characters += text.length;
  return root;
}

/** The file is read every time, so that `files` learns of each case that needs it. */
export function readXml(file: string, files: Files): XmlElement {
  return parseXmlOnce(files.read(file, MAX_XML_BYTES), file);
}
