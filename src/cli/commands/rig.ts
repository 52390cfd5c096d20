import { once } from 'node:events';
import { canInterpreter } from '../../simulator/can/gateway.js';
import { type MappingSource, mappingSource } from '../../simulator/can/mapping-source.js';
import type { RigEvent } from '../../stand-in/can/bench.js';
import { describeMapping } from '../../stand-in/can/describe-mapping.js';
import type { RigFault } from '../../stand-in/can/faults.js';
import { type RigOptions, startRig } from '../../stand-in/can/rig.js';
import { EXIT, interruptSignal } from '../exit-status.js';

export interface RigCommandOptions
  extends Omit<RigOptions, 'description' | 'faults' | 'onEvent'>,
    MappingSource {
  readonly python?: string;
  readonly inject?: readonly RigFault[];
  readonly exitWithStdin?: boolean;
}

function printEvent({ time, what, fault }: RigEvent): void {
  console.log(`${time.toFixed(2)} s: ${what}${fault ? ` (${fault})` : ''}`);
}

export async function rig({ inject, exitWithStdin, python, ...options }: RigCommandOptions): Promise<number> {
  const { mapping, dbc } = mappingSource(options);
  const description = mapping
    ? await describeMapping(await canInterpreter(python, console.error), mapping, dbc)
    : undefined;
  const { host, port, channel, close } = await startRig({
    ...options,
    description,
    faults: inject,
    onEvent: printEvent,
  });
  const endings = [once(interruptSignal(), 'abort')];
  if (exitWithStdin) endings.push(once(process.stdin.resume(), 'end'));
  console.log(`An emulated drive-by-wire rig (socketcand, channel ${channel}), listening on ${host}:${port}`);
  await Promise.race(endings);
  if (exitWithStdin) process.stdin.destroy();
  await close();
  return EXIT.passed;
}
