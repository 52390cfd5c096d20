import { type Command, InvalidArgumentError, Option } from 'commander';
import { collect, type LoopOptions, wholeNumber, withLoopOptions } from './common.js';

/** Of a command that runs many cases. */
export interface BatchOptions extends LoopOptions {
  readonly resume?: boolean;
  readonly workers?: number;
  readonly queue?: string;
}

export interface SearchOptions extends BatchOptions {
  readonly budget: number;
}

export interface SuiteOptions extends BatchOptions {
  readonly filter?: string[];
  readonly sample?: number;
  readonly draws?: number;
  readonly drawSeed?: number;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly keep: 'failures' | 'all' | 'none';
  readonly compare?: string;
  readonly baseline?: string;
  readonly failOnDrift?: boolean;
  readonly list?: boolean;
}

function shard(text: string): SuiteOptions['shard'] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give i/n with i from 1 to n, such as 2/4.');
}

export function withSuiteOptions(command: Command): Command {
  withLoopOptions(command)
    .option(
      '--filter <pattern>',
      'only cases with this name, part of a name, glob or parameter=value; may be repeated',
      collect,
    )
    .option('--sample <n>', 'only n of the cases, chosen with --seed', wholeNumber(1, 1e6))
    .option('--draws <n>', "in place of a suite file's samples.count", wholeNumber(1, 1e6))
    .option(
      '--draw-seed <n>',
      "in place of a suite file's samples.seed, for fresh cases",
      wholeNumber(0, 2 ** 32 - 1),
    )
    .option('--shard <i/n>', 'only every n-th case, from the i-th on', shard)
    .option('--list', 'print the names of the chosen cases, and run nothing')
    .addOption(
      new Option('--keep <which>', 'whose trace and replay are kept')
        .choices(['failures', 'all', 'none'])
        .default('failures'),
    )
    .option('--compare <driver>', "run this driver too, and print the paper's Table II")
    .option('--baseline <summary.json>', 'compare with an earlier run; only new failures then fail')
    .option('--fail-on-drift', 'with --baseline, a metric that drifts for the worse fails too');
  return withBatchOptions(command);
}

export function withSearchOptions(command: Command): Command {
  command.option(
    '--budget <n>',
    'the most runs to search with; shrinking takes more',
    wholeNumber(1, 100_000),
    300,
  );
  return withBatchOptions(withLoopOptions(command, 'the search'));
}

function withBatchOptions(command: Command): Command {
  return command
    .option('--resume', 'carry on a run that was cut short, in the same --out folder')
    .addOption(
      new Option('--workers <n>', 'threads for the built-in simulator (default: all cores)')
        .argParser(wholeNumber(1, 1024))
        .conflicts('queue'),
    )
    .option('--queue <redis-url>', 'hand the cases to `cilqr worker` processes');
}
