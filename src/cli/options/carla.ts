import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_CARLA, parseAddress, STAND_IN } from '../../hosts/options.js';

const LONGEST_TIMEOUT = 3600; // s

function server(text: string): string {
  if (parseAddress(text)) return text;
  throw new InvalidArgumentError(`Give HOST:PORT, such as ${DEFAULT_CARLA}, or ${STAND_IN}.`);
}

function webSocketUrl(text: string): string {
  if (/^wss?:\/\/[^#@]+$/.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('Give a WebSocket address, such as ws://127.0.0.1:8765.');
}

function timeout(text: string): number {
  if (Number(text) >= 0.1 && Number(text) <= LONGEST_TIMEOUT) return Number(text);
  throw new InvalidArgumentError(`Give seconds from 0.1 to ${LONGEST_TIMEOUT}.`);
}

function withGroup(command: Command, options: Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup('CARLA options:'));
  return command;
}

/** Those that say how to reach CARLA, and which car to spawn. */
export function withConnectionOptions(command: Command): Command {
  return withGroup(command, [
    new Option('--carla <host:port>', `the server, or ${STAND_IN} (default: ${DEFAULT_CARLA})`).argParser(
      server,
    ),
    new Option('--shim <url>', 'a running shim, such as ws://host:8765 (default: start one)')
      .argParser(webSocketUrl)
      .conflicts('python'),
    new Option('--python <path>', 'an interpreter that has carla, websockets and msgpack'),
    new Option('--blueprint <id>', "the ego's blueprint (default: vehicle.tesla.model3)"),
    new Option('--carla-timeout <seconds>', 'longest wait for one call (default: 10)').argParser(timeout),
    new Option('--allow-version-mismatch', 'accept a server whose version differs from the client'),
  ]);
}

export function withCarlaOptions(command: Command): Command {
  return withGroup(withConnectionOptions(command), [
    new Option('--attach <role>', 'drive the existing vehicle with this role_name').conflicts('blueprint'),
    new Option('--attach-wait <seconds>', 'wait this long for that vehicle to appear').argParser(timeout),
    new Option('--tick-owner <who>', 'with --attach, who ticks the world (default: bridge)').choices([
      'bridge',
      'other',
    ]),
    new Option('--spectator', "follow the ego in CARLA's window"),
    new Option('--draw-plan', "draw the plan in CARLA's window"),
  ]);
}
