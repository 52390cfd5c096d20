import { type Command, InvalidArgumentError, Option } from 'commander';
import type { BusAddress } from '../../simulator/can/protocol.js';

const RIG_CHANNEL = 'rig';
const BITRATES = { least: 10_000, most: 1_000_000 }; // bit/s

export interface CanOptions {
  /** INTERFACE:CHANNEL. */
  readonly can?: string;
  readonly bitrate?: number;
  /** KEY=VALUE each. */
  readonly canArg?: readonly string[];
  readonly mapping?: string;
  readonly shadow?: boolean;
  readonly engage?: boolean;
}

function parseArgument(text: string): [string, string | number | boolean] {
  const [, key, value] = /^(\w+)=(.+)$/.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError('Give KEY=VALUE, such as fd=true.');
  if (/^(true|false)$/i.test(value)) return [key, value.toLowerCase() === 'true'];
  return [key, /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value];
}

function canArguments(text: string, earlier: readonly string[] = []): string[] {
  parseArgument(text);
  return [...earlier, text];
}

/** A channel may hold colons itself, as a serial port's URL does. */
export function parseBus(text: string, further: readonly string[] = []): BusAddress | undefined {
  const extra = further.length > 0 ? Object.fromEntries(further.map(parseArgument)) : undefined;
  const [, given, channel] = /^(\w+):(.+)$/.exec(text) ?? [];
  if (given === undefined) return undefined;
  const name = given.toLowerCase();
  if (name !== 'socketcand') return { interface: name, channel, arguments: extra };
  const [, host, port, bus = RIG_CHANNEL] = /^([\w.-]+):(\d+)(?::(\S+))?$/.exec(channel) ?? [];
  if (!(Number(port) >= 1 && Number(port) <= 65_535)) return undefined;
  return { interface: name, channel: bus, arguments: { ...extra, host, port: Number(port) } };
}

function bus(text: string): string {
  if (parseBus(text)) return text;
  throw new InvalidArgumentError(
    'Give INTERFACE:CHANNEL, such as socketcan:can0, or socketcand:HOST:PORT[:CHANNEL].',
  );
}

function bitrate(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= BITRATES.least && Number(text) <= BITRATES.most)
    return Number(text);
  throw new InvalidArgumentError(`Give bit/s from ${BITRATES.least} to ${BITRATES.most}, such as 500000.`);
}

export function withCanOptions(command: Command): Command {
  const options = [
    new Option(
      '--can <interface:channel>',
      'such as socketcan:can0 or socketcand:HOST:PORT (default: start the emulated rig)',
    ).argParser(bus),
    new Option('--bitrate <bit/s>', 'for an adapter that must be told it').argParser(bitrate),
    new Option(
      '--can-arg <key=value>',
      "a further argument for python-can's interface; may be repeated",
    ).argParser(canArguments),
    new Option('--mapping <file>', 'fits your own DBC'),
    new Option('--shadow', 'plan and record, but send no frame').conflicts('engage'),
    new Option('--engage', 'drive the car on the bus that --can names'),
  ];
  for (const option of options) command.addOption(option.helpGroup('CAN options:'));
  return command;
}
