import type { Redis } from 'ioredis';
import * as z from 'zod';
import { packageVersion } from '../../input/package-files.js';
import { KEYS } from './connection.js';

const memberSchema = z.object({
  id: z.string(),
  host: z.string(),
  cilqr: z.string().regex(/^[\w.+-]+$/),
  simulator: z.string().regex(/^\w+$/),
  queues: z.array(z.string()),
  /** How many jobs it takes at once. */
  capacity: z.int().positive(),
  /** Its simulator has failed several cases in a row. */
  down: z.boolean(),
});

/** What a worker says of itself. */
export type Member = z.output<typeof memberSchema>;

/** The entry lapses after `lifetime` ms, by Redis's clock, so the machines' clocks need not agree. */
export async function announce(redis: Redis, member: Member, lifetime: number): Promise<void> {
  await redis
    .multi()
    .set(KEYS.worker(member.id), JSON.stringify(member), 'PX', lifetime)
    .sadd(KEYS.roster, member.id)
    .exec();
}

export async function withdraw(redis: Redis, id: string): Promise<void> {
  await redis.multi().del(KEYS.worker(id)).srem(KEYS.roster, id).exec();
}

function parseMember(entry: string | null): Member[] {
  try {
    return [memberSchema.parse(JSON.parse(entry ?? ''))];
  } catch {
    return [];
  }
}

export async function liveWorkers(redis: Redis): Promise<Member[]> {
  const ids = await redis.smembers(KEYS.roster);
  if (ids.length === 0) return [];
  const entries = await redis.mget(ids.map(KEYS.worker));
  const lapsed = ids.filter((_, index) => entries[index] === null);
  if (lapsed.length > 0) await redis.srem(KEYS.roster, lapsed);
  return entries.flatMap(parseMember);
}

/** What a user should know about the farm that is to serve `queue`, if anything. */
export function farmNote(workers: readonly Member[], queue: string, label: string): string | undefined {
  const listed = (values: string[]): string => [...new Set(values)].sort().join(' and ');
  const able = workers.filter(({ queues }) => queues.includes(queue));
  if (able.some(({ simulator }) => simulator !== able[0].simulator)) {
    const simulators = listed(able.map(({ simulator }) => simulator));
    return `The workers at ${label} run ${simulators}, and any may get any case. Give each kind a Redis database of its own.`;
  }
  if (able.length > 0) return undefined;
  const waiting = `Waiting for a worker at ${label}`;
  if (workers.length === 0) return `${waiting}: start one with \`cilqr worker\` and the same --queue.`;
  if (workers.some(({ cilqr }) => cilqr === packageVersion()))
    return `${waiting}: none has this driver. Start one with --driver and the same file.`;
  const versions = listed(workers.map(({ cilqr }) => cilqr));
  return `${waiting}: those there run cilqr ${versions} and refuse cases from ${packageVersion()}. Install the same version on both.`;
}
