import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RunResult } from '../../evaluation/result.js';
import { InputError, messageOf, SimulatorError } from '../../input/errors.js';
import { OutputError } from '../../report/output-files.js';
import type { Executor } from '../job.js';
import { refusalReply, runReply } from './reply.js';
import { type Request, readInput } from './request.js';

export interface Answer {
  readonly reply: string;
  readonly error: RunResult['error'];
  /** One line for the worker's log. */
  readonly account: string;
}

export function refusal(id: string, error: 'input' | 'simulator', reason: string): Answer {
  return { reply: refusalReply(id, error, reason), error, account: `ERROR ${reason}` };
}

function noRoom(): SimulatorError {
  return new SimulatorError(
    `Cannot write in ${tmpdir()}. Free some space, or name another folder with TMPDIR.`,
  );
}

function temporaryFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'cilqr-worker-'));
  } catch {
    throw noRoom();
  }
}

/** Runs a request from its bundle alone, in a folder of the worker's choosing. Rejects if that cannot be written. */
export async function answerRequest(id: string, request: Request, executor: Executor): Promise<Answer> {
  const folder = temporaryFolder();
  try {
    const { job, bundle } = await readInput(request);
    const outcome = await executor.run(job, folder, bundle);
    const { name, verdict, error, reasons } = outcome.result;
    const account = [`${verdict.toUpperCase()} ${name}`, ...reasons.slice(0, 1)].join(': ');
    return { reply: await runReply(id, outcome, folder), error, account };
  } catch (error) {
    if (error instanceof OutputError) throw noRoom();
    return refusal(id, error instanceof InputError ? 'input' : 'simulator', messageOf(error));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
