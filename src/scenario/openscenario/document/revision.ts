import type { XmlElement } from '../../../input/xml.js';

const NEWEST_MINOR = 3;

export function checkRevision(root: XmlElement): void {
  const header = root.child('FileHeader');
  const major = header.integer('revMajor');
  const minor = header.integer('revMinor');
  if (major === 1 && minor >= 0 && minor <= NEWEST_MINOR) return;
  const cure = major < 1 ? "convert it with ASAM's migration script" : 'export it at one of those';
  throw header.error(`gives revision ${major}.${minor}, but only 1.0 to 1.${NEWEST_MINOR} are read; ${cure}`);
}
