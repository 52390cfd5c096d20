import { promisify } from 'node:util';
import { constants, gunzip, gzip } from 'node:zlib';
import type { z } from 'zod';

export const MIB = 2 ** 20;
/** Of a job or a reply, as Redis holds it. */
export const MOST_PACKED = 32 * MIB;
/** Of a job's input, or of one file of a reply. */
export const MOST_UNPACKED = 128 * MIB;

/** Compressed, and as text, since BullMQ carries JSON. */
export async function pack(content: Buffer): Promise<string> {
  return (await promisify(gzip)(content, { level: constants.Z_BEST_SPEED })).toString('base64');
}

export function unpack(packed: string): Promise<Buffer> {
  return promisify(gunzip)(Buffer.from(packed, 'base64'), { maxOutputLength: MOST_UNPACKED });
}

/** Returns `value` itself, since zod's copy would put the keys in another order. */
export function checked<Message>(schema: z.ZodType<Message>, value: unknown): Message {
  const [issue] = schema.safeParse(value).error?.issues ?? [];
  if (issue) throw new Error([issue.path.join('.'), issue.message].filter(Boolean).join(': '));
  return value as Message;
}
