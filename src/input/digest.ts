import { createHash } from 'node:crypto';

const TEXTS_KEPT = 64;

const kept = new Map<string, string>();

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** `digestOf`, done once for a text that many cases share. */
export function digestOnce(text: string): string {
  const known = kept.get(text);
  if (known) return known;
  if (kept.size >= TEXTS_KEPT) kept.clear();
  const digest = digestOf(text);
  kept.set(text, digest);
  return digest;
}
