import { InputError, SimulatorError } from '../../input/errors.js';
import { MEGABYTE, readTextFile } from '../../input/text-file.js';
import { readOpenDrive } from '../../road/opendrive/reader.js';
import { BLUEPRINTS } from '../../stand-in/carla/blueprints.js';
import { parseParked } from '../../stand-in/carla/scenery.js';
import { type StandInOptions, startStandIn } from '../../stand-in/carla/server.js';
import { EXIT, interruptSignal } from '../exit-status.js';

const MAX_TOWN_BYTES = 64 * MEGABYTE;

export interface StandInCommandOptions
  extends Omit<StandInOptions, 'towns' | 'version' | 'noCollisionEvents' | 'parked'> {
  readonly town?: readonly string[];
  readonly serverVersion?: string;
  readonly parked?: readonly string[];
  readonly silent?: readonly string[];
}

function readTown(argument: string): [name: string, openDrive: string] {
  const [, name, file] = /^([\w-]+)=(.+)$/.exec(argument) ?? [];
  if (!name)
    throw new InputError('give NAME=FILE, such as Town04=Town04.xodr', { file: `--town ${argument}` });
  const text = readTextFile(file, MAX_TOWN_BYTES);
  // Read here first, so that an error names the file.
  readOpenDrive(text, file);
  return [name, text];
}

function knownBlueprint(id: string): string {
  const known = BLUEPRINTS.map((blueprint) => blueprint.id);
  if (known.includes(id)) return id;
  throw new InputError(`there is no such blueprint; use one of ${known.join(', ')}`, {
    file: `--silent ${id}`,
  });
}

export async function standIn(options: StandInCommandOptions): Promise<number> {
  const { town = [], silent = [], parked = [], serverVersion, ...rest } = options;
  const server = await startStandIn({
    ...rest,
    towns: Object.fromEntries(town.map(readTown)),
    parked: parked.map(parseParked),
    version: serverVersion,
    onUnserved: (method) =>
      console.error(`A client called ${JSON.stringify(method)}, which the stand-in lacks.`),
    noCollisionEvents: silent.map(knownBlueprint),
  });
  const interrupt = interruptSignal();
  interrupt.addEventListener('abort', server.close);
  console.log(`A stand-in for CARLA (${server.version}), listening on ${server.host}:${server.port}`);
  const cause = await server.closed;
  if (interrupt.aborted) return EXIT.passed;
  throw new SimulatorError(`the stand-in crashed, as ${cause}`);
}
