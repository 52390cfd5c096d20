import { setFlagsFromString } from 'node:v8';
import { fold } from '../input/words.js';

/** By default V8 lets garbage grow to four times the live heap, which doubles a long run's footprint. */
const THRIFTY = 60; // % of the live heap
/** A full collection takes much of the 50 ms stall that stops a car, so on the wall clock they must be rare. */
const UNHURRIED = 800;
/** Between cases a full collection discards the code optimised for a run's closures, so these keep V8's default. */
const BATCH_COMMANDS = ['suite', 'search', 'worker'];

/** Sets how far the heap grows between full collections. */
export function setHeapGrowth(command: string, { sim = '' }: { readonly sim?: string }): void {
  const onWallClock = command === 'rig' || fold(sim) === 'can';
  if (!onWallClock && BATCH_COMMANDS.includes(command)) return;
  setFlagsFromString(`--heap-growing-percent=${onWallClock ? UNHURRIED : THRIFTY}`);
}
