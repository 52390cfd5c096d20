import { type Command, InvalidArgumentError } from 'commander';
import type { SimulatorOptions } from '../../hosts/options.js';
import { withCanOptions } from './can.js';
import { withCarlaOptions } from './carla.js';

const LONGEST_RUN = 86_400; // s
const OWN_DBC = 'your copy of the DBC, in place of the one that the mapping names';

export interface PlannerOptions {
  readonly driver?: string;
  readonly driverPython?: string;
  readonly ego?: string;
  readonly ignoreControllers?: boolean;
  readonly config?: string[];
  readonly set?: string[];
  readonly json?: boolean;
}

export interface ParameterOptions {
  readonly param?: Readonly<Record<string, string>>;
}

export interface LoopOptions extends PlannerOptions, SimulatorOptions {
  readonly profile?: string;
  readonly seed?: number;
  readonly duration?: number;
  readonly out?: string;
  readonly mcap?: boolean;
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(low: number, high: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${high}.`);
  };
}

export function seconds(text: string): number {
  const value = /^\d*\.?\d+$/.test(text) ? Number(text) : Number.NaN;
  if (value > 0 && value <= LONGEST_RUN) return value;
  throw new InvalidArgumentError(`Give seconds above 0 and up to ${LONGEST_RUN}, such as 12.5.`);
}

function assignment(text: string, earlier: ParameterOptions['param']): ParameterOptions['param'] {
  const [, name, value] = /^\s*\$?([^=\s]+)\s*=(.*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give Name=value, such as EgoSpeed=20.');
  return { ...earlier, [name]: value.trim() };
}

export function withParameterOptions(command: Command): Command {
  return command.option('--param <Name=value>', "one of an .xosc's parameters; may be repeated", assignment);
}

export function withDriverOptions(command: Command, which: string): Command {
  return command
    .option('--driver <name>', `${which}: a .py or .js file, or exec:COMMAND`)
    .option('--driver-python <path>', 'the interpreter of a .py driver (default: the first on PATH)');
}

export function withPlannerOptions(command: Command): Command {
  return withDriverOptions(command, "mrr (default), mdr, risk, idm, cruise, autopilot (CARLA's), or your own")
    .option(
      '--config <file>',
      'a settings file, or "paper" for Algorithm 1 as printed; may be repeated',
      collect,
    )
    .option('--set <key.path=value>', 'one setting; may be repeated', collect)
    .option('--ego <name>', 'the OpenSCENARIO entity or CommonRoad planning problem to drive')
    .option('--ignore-controllers', 'OpenSCENARIO traffic follows its script, whatever controller it has')
    .option('--json', 'print JSON and nothing else');
}

export function withSimulatorOptions(command: Command): Command {
  command.option('--sim <name>', 'the simulator: builtin (default), carla or can');
  return withCanOptions(withCarlaOptions(command));
}

export function withLoopOptions(command: Command, seeded = "the sensor noise and SUMO's traffic"): Command {
  return withSimulatorOptions(withPlannerOptions(command))
    .option('--profile <file>', "a vehicle profile in place of the simulator's own, or carla-model3")
    .option('--seed <n>', `seed of ${seeded} (default: 1)`, wholeNumber(0, 2 ** 32 - 1))
    .option('--duration <seconds>', "replaces the scenario's duration", seconds)
    .option('--mcap', 'record run.mcap too, for Foxglove or Lichtblick')
    .option('--out <folder>', 'where the results go (default: a folder under out/)');
}

export function withCheckMappingOptions(command: Command): Command {
  return command
    .option('--dbc <file>', OWN_DBC)
    .option('--python <path>', 'an interpreter that has the `can` extra')
    .option('--json', 'print JSON and nothing else');
}

export function withExportOptions(command: Command): Command {
  return command
    .option('--out <folder>', "where the files go; by default the run's own folder")
    .option('--mapping <file|name>', 'write the frames of your own DBC; needs Python')
    .option('--dbc <file>', OWN_DBC)
    .option('--python <path>', 'for --mapping, an interpreter that has the `can` extra')
    .option('--profile <file|name>', "the run's car, for its steering angles and the final stop");
}
