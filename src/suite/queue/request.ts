import { promisify } from 'node:util';
import { constants, gunzip, gzip } from 'node:zlib';
import * as z from 'zod';
import { InputError, messageOf } from '../../input/errors.js';
import { packageVersion } from '../../input/package-files.js';
import { LIMITS } from '../../scenario/format.js';
import { profileSchema } from '../../vehicle/profile-schema.js';
import type { Bundle, Job } from '../job.js';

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

/** The part that every version keeps, so that any worker can say why it refuses the rest. */
export const requestSchema = z.object({ cilqr: z.string().max(100), suite: z.uuid(), input: z.unknown() });

/** A BullMQ job's data. */
export type Request = z.output<typeof requestSchema>;

export interface Input {
  readonly job: Job;
  readonly bundle: Bundle;
}

const inputSchema: z.ZodType<Input> = z.strictObject({
  job: z.strictObject({
    case: z.strictObject({
      name: z.string(),
      file: z.string(),
      parameters: z.record(z.string(), z.union([z.number(), z.boolean(), z.string(), z.null()])).optional(),
      config: z.array(z.unknown()).optional(),
      origin: z.strictObject({ file: z.string(), line: z.int().optional() }).optional(),
      seed: z.uint32().optional(),
    }),
    options: z.strictObject({
      driver: z.string(),
      driverDigest: z.hash('sha256').optional(),
      config: z.array(z.unknown()),
      seed: z.uint32(),
      duration: z.number().positive().max(LIMITS.duration).optional(),
      ego: z.string().optional(),
      ignoreControllers: z.boolean().optional(),
      profile: profileSchema.optional(),
      keep: z.enum(['all', 'failures', 'none']),
      mcap: z.boolean().optional(),
    }),
  }),
  bundle: z.strictObject({
    files: z.record(z.string(), z.string()),
    folders: z.record(z.string(), z.array(z.string()).nullable()),
  }),
});

export async function writeRequest(suite: string, input: Input): Promise<Request> {
  const json = Buffer.from(JSON.stringify(input));
  const packed = json.length <= MOST_UNPACKED ? await pack(json) : undefined;
  if (packed && packed.length <= MOST_PACKED) return { cilqr: packageVersion(), suite, input: packed };
  throw new InputError(
    `the case's files exceed ${MOST_UNPACKED / MIB} MiB, or ${MOST_PACKED / MIB} MiB compressed; run it without --queue`,
    { file: input.job.case.file },
  );
}

export async function readInput({ cilqr, input }: Request): Promise<Input> {
  if (cilqr !== packageVersion()) {
    throw new InputError(
      `The job is from cilqr ${cilqr} and the worker runs ${packageVersion()}; install the same version on both.`,
    );
  }
  try {
    const json = await unpack(checked(z.string().max(MOST_PACKED), input));
    return checked(inputSchema, JSON.parse(json.toString()));
  } catch (error) {
    throw new InputError(`The worker cannot read the job (${messageOf(error)}).`);
  }
}
