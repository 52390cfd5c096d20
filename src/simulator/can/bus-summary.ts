import { resolve } from 'node:path';
import type { BusSummary, Milliseconds } from '../simulator.js';
import type { Feedback, Result } from './protocol.js';

type Status = Pick<Feedback, 'changes' | 'standing' | 'counters' | 'commandToReport'>;
export type LastWord = Status & Partial<Pick<Result<'close'>, 'jitter' | 'feedbackToBus' | 'logError'>>;

function inMs(seconds: number): number {
  return Math.round(seconds * 1e5) / 100;
}

function spreadInMs(spread: Milliseconds | null | undefined): Milliseconds | null {
  return spread ? { p50: inMs(spread.p50), p99: inMs(spread.p99), max: inMs(spread.max) } : null;
}

/** `origin` is the instant from which times are counted, on the gateway's clock. */
export function busSummary(
  last: LastWord,
  origin: number,
  places: Pick<BusSummary, 'start' | 'stand'>,
): BusSummary {
  const { changes, standing, counters, commandToReport } = last;
  return {
    changes: changes.map((change) => ({ ...change, time: Math.round((change.time - origin) * 1e3) / 1e3 })),
    standing,
    ...places,
    counters,
    roundTripMs: commandToReport === null ? null : inMs(commandToReport),
    sendJitterMs: spreadInMs(last.jitter),
    feedbackToBusMs: spreadInMs(last.feedbackToBus),
    logError: last.logError ?? null,
  };
}

/** Where a run's bus traffic goes. Absolute, since the gateway writes them. */
export function busLogsIn(folder: string): { candump: string; asc: string } {
  return { candump: resolve(folder, 'bus.log'), asc: resolve(folder, 'bus.asc') };
}
