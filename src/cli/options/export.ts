import type { Command } from 'commander';

export function withExportOptions(command: Command): Command {
  return command
    .option('--out <folder>', "where the files go; by default the run's own folder")
    .option('--mapping <file>', 'write the frames of your own DBC; needs Python')
    .option('--python <path>', 'for --mapping, an interpreter that has the `can` extra')
    .option('--profile <file|name>', "the run's car, for its steering angles and the final stop");
}
