import { createHash } from 'node:crypto';

const LONGEST = 80;
const PLAIN = /^[a-z\d_]([\w.=,+@-]*[\w])?$/i;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A user's name as one harmless path segment. A name that had to be changed gets a hash to stay distinct. */
export function folderName(name: string): string {
  if (name.length <= LONGEST && PLAIN.test(name) && !WINDOWS_DEVICE.test(name)) return name;
  const readable = name.replace(/[^a-z\d]+/gi, '-').replace(/^-|-$/g, '');
  const hash = createHash('sha256').update(name).digest('hex').slice(0, 10);
  return `${readable.slice(0, LONGEST) || 'case'}~${hash}`;
}
