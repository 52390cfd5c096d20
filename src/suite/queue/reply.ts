import { readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as z from 'zod';
import { messageOf } from '../../input/errors.js';
import { packageVersion } from '../../input/package-files.js';
import { DRIVER_LOG, OUTSIDE_TABLE } from '../../report/folder/own-files.js';
import { clearRunFolder, OutputError, startFile, writeJson } from '../../report/output-files.js';
import type { Job, Outcome } from '../job.js';
import { failedOutcome } from '../run-case.js';
import { checked, MIB, MOST_PACKED, MOST_UNPACKED, pack, unpack } from './request.js';
import { resultSchema } from './result-schema.js';

/** The only names that a reply can bring beside result.json, the most useful first. */
const KEPT_FILES = ['report.html', 'trace.csv', OUTSIDE_TABLE, DRIVER_LOG, 'run.mcap'] as const;

const head = { cilqr: z.string(), id: z.string() };
const runSchema = z.strictObject({
  ...head,
  result: resultSchema,
  files: z.partialRecord(z.enum(KEPT_FILES), z.string()),
});
const refusalSchema = z.strictObject({ ...head, error: z.enum(['input', 'simulator']), reason: z.string() });

type Run = z.output<typeof runSchema>;
type Refusal = z.output<typeof refusalSchema>;

export function refusalReply(id: string, error: Refusal['error'], reason: string): string {
  return JSON.stringify({ cilqr: packageVersion(), id, error, reason } satisfies Refusal);
}

/** The result and the files in `folder`. A file that does not fit is left out, with a warning. */
export async function runReply(id: string, outcome: Outcome, folder: string): Promise<string> {
  const { parameters, folder: _, kept, ...result } = outcome.result;
  const warnings = [...result.warnings];
  const files: Run['files'] = {};
  let room = MOST_PACKED - Buffer.byteLength(JSON.stringify(result));
  for (const name of kept ? KEPT_FILES : ([DRIVER_LOG] as const)) {
    const path = join(folder, name);
    const found = await stat(path).catch(() => undefined);
    if (!found) continue;
    const packed = found.size <= MOST_UNPACKED ? await pack(await readFile(path)) : undefined;
    if (packed && packed.length <= room) {
      files[name] = packed;
      room -= packed.length;
    } else {
      warnings.push(
        `${name} is left out: the queue carries ${MOST_UNPACKED / MIB} MiB a file and ${MOST_PACKED / MIB} MiB a case, compressed. Run this case without --queue.`,
      );
    }
  }
  return JSON.stringify({
    cilqr: packageVersion(),
    id,
    result: { ...result, warnings },
    files,
  } satisfies Run);
}

/** Enough of a reply to tell which job it answers; undefined for anything else. */
export function openReply(text: string): z.output<z.ZodObject<typeof head>> | undefined {
  try {
    return checked(z.object(head), JSON.parse(text));
  } catch {
    return undefined;
  }
}

async function storeRun({ cilqr, result, files }: Run, job: Job, folder: string): Promise<Outcome['result']> {
  if (cilqr !== packageVersion()) throw new Error(`it is from cilqr ${cilqr}, not ${packageVersion()}`);
  if (result.name !== job.case.name) throw new Error('it is of another case');
  clearRunFolder(folder);
  for (const name of KEPT_FILES) {
    if (files[name] === undefined) continue;
    startFile(join(folder, name), await unpack(files[name]));
  }
  writeJson(join(folder, 'result.json'), result);
  const { parameters = {} } = job.case;
  return { ...result, parameters, folder: basename(folder), kept: 'report.html' in files };
}

/** Leaves the result and the kept files in `folder`. No path is taken from the reply. */
export async function storeReply(reply: object, job: Job, folder: string): Promise<Outcome['result']> {
  try {
    if ('result' in reply) return await storeRun(checked(runSchema, reply), job, folder);
    const { error, reason } = checked(refusalSchema, reply);
    return failedOutcome(job, folder, error, reason).result;
  } catch (error) {
    if (error instanceof OutputError) throw error;
    const reason = `The worker's reply cannot be used (${messageOf(error)}).`;
    return failedOutcome(job, folder, 'simulator', reason).result;
  }
}
