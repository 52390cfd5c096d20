import { setFlagsFromString } from 'node:v8';
import { fold } from '../input/words.js';

/** By default V8 lets garbage grow to four times the live heap, which doubles a long run's footprint. */
const THRIFTY = '--heap-growing-percent=60';
/** A full collection takes much of the 50 ms stall that stops a car, so on the wall clock they must be rare. */
const UNHURRIED = '--heap-growing-percent=800';
/** Between cases a full collection discards the code optimised for a run's closures, so these keep V8's default. */
const BATCH_COMMANDS = ['suite', 'search', 'worker'];

/**
 * Node 20 has no compiler between its plain one and TurboFan, which takes a third of a short suite's time. These
 * halve that, for code that is under a tenth slower. A later V8 may lack them, and would complain.
 */
const BRIEF_COMPILATION = [
  '--max-inlined-bytecode-size=200',
  '--max-inlined-bytecode-size-cumulative=300',
  '--no-turbo-inline-array-builtins',
  '--no-turbo-loop-peeling',
];

interface Options {
  readonly sim?: string;
}

export function flagsFor(command: string, { sim = '' }: Options, node = process.versions.node): string[] {
  if (command === 'rig' || fold(sim) === 'can') return [UNHURRIED];
  return [
    ...(BATCH_COMMANDS.includes(command) ? [] : [THRIFTY]),
    ...(node.startsWith('20.') ? BRIEF_COMPILATION : []),
  ];
}

/** Sets how often V8 collects garbage and how hard it optimises, in all threads. */
export function tuneV8(command: string, options: Options): void {
  for (const flag of flagsFor(command, options)) setFlagsFromString(flag);
}
