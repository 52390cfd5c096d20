import { type Command, InvalidArgumentError, Option } from 'commander';
import { BUS_ARGUMENT, parseBus } from '../../hosts/options.js';
import { FAULT_SYNTAX, parseFault } from './rig-faults.js';

const BITRATES = { least: 10_000, most: 1_000_000 }; // bit/s

function canArguments(text: string, earlier: readonly string[] = []): string[] {
  if (!BUS_ARGUMENT.test(text)) throw new InvalidArgumentError('Give KEY=VALUE, such as fd=true.');
  return [...earlier, text];
}

/** They stay text, for the rig's own command line. */
function faults(text: string, earlier: readonly string[] = []): string[] {
  parseFault(text);
  return [...earlier, text];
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
    new Option('--mapping <file|name>', 'fits your own DBC; pacmod3 and raptor are shipped'),
    new Option('--dbc <file>', 'your copy of the DBC, in place of the one that the mapping names'),
    new Option('--inject <fault...>', `for the emulated rig: ${FAULT_SYNTAX}`).argParser(faults),
    new Option('--shadow', 'plan and record, but send no frame').conflicts('engage'),
    new Option('--engage', 'drive the car on the bus that --can names'),
  ];
  for (const option of options) command.addOption(option.helpGroup('CAN options:'));
  return command;
}
