import { setImmediate as nextTurn } from 'node:timers/promises';

const TICKS_PER_TURN = 200;

/** Now and then lets signals and timers through, which a simulator that answers at once would starve. */
export function takeTurns(ticksDone: number): Promise<void> | undefined {
  return ticksDone % TICKS_PER_TURN === 0 ? nextTurn() : undefined;
}
