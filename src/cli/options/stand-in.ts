import { type Command, InvalidArgumentError, Option } from 'commander';
import type { RigFault } from '../../stand-in/can/faults.js';
import { wholeNumber } from './common.js';
import { FAULT_SYNTAX, numberIn, parseFault } from './rig-faults.js';

function scale(text: string): number {
  const value = Number(text);
  if (value >= 0.1 && value <= 10) return value;
  throw new InvalidArgumentError('Give a factor from 0.1 to 10, such as 1.25.');
}

export function withStandInOptions(command: Command): Command {
  return command
    .option('--port <n>', 'the RPC port, or 0 for any; streams use the next', wholeNumber(0, 65534), 2000)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--town <name=file...>', 'a map for load_world; may be repeated')
    .option(
      '--parked <x,y,yaw[,kind[,z]]>',
      "a parked vehicle in each town, in CARLA's axes; may be repeated",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option('--no-late', 'land unacknowledged calls and collision events at once, not a frame late')
    .option('--mass-scale <factor>', "multiplies every vehicle's mass", scale)
    .option('--steering-scale <factor>', "multiplies every vehicle's steering angle", scale)
    .option('--hide-scales', 'keep both scales out of get_physics_control')
    .option('--invert-steering', 'positive steer turns left')
    .option('--silent <blueprint...>', 'a blueprint that raises no collision events; may be repeated')
    .option('--server-version <number>', 'report this version in place of 0.9.16')
    .option('--crash-on-physics-read', 'end on get_physics_control with physics off, as CARLA 0.9.15 does');
}

const SOCKETCAND_PORT = 29536;
const position = numberIn(-1e6, 1e6, 'metres');

export function withRigOptions(command: Command): Command {
  return command
    .option('--port <n>', 'the port on loopback, or 0 for any', wholeNumber(0, 65535), SOCKETCAND_PORT)
    .option('--mapping <file|name>', 'play the far side of this mapping; pacmod3 and raptor are shipped')
    .option('--dbc <file>', 'your copy of the DBC, in place of the one that the mapping names')
    .option('--python <path>', 'an interpreter with the can extra, to read --mapping')
    .addOption(
      new Option('--when-disabled <what>', 'what the car does once the unit lets go')
        .choices(['brake', 'coast'])
        .default('brake'),
    )
    .option('--speed <m/s>', 'a driver holds this speed until the unit engages', numberIn(0, 60, 'm/s'))
    .option('--x <m>', 'where the car starts', position)
    .option('--y <m>', 'where the car starts, positive to the left', position)
    .option('--heading <rad>', 'where the car points', numberIn(-7, 7, 'radians'))
    .option('--friction <mu>', "the road's peak friction", numberIn(0.1, 1.5, 'a coefficient'))
    .option('--inject <fault...>', FAULT_SYNTAX, (text, earlier: RigFault[] = []) => [
      ...earlier,
      parseFault(text),
    ])
    .option('--seed <n>', 'for loss, corruption and noise', wholeNumber(0, 2 ** 31 - 1), 1)
    .option('--exit-with-stdin', 'end when standard input closes, as it does when a parent process dies');
}
