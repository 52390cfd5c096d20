import { createHash } from 'node:crypto';

/** A seed for one named thing. It does not depend on order, so filters and shards leave it as it is. */
export function seedFor(seed: number, name: string): number {
  return createHash('sha256').update(`${seed}:${name}`).digest().readUInt32LE();
}
