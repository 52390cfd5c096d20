#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { DriverError, InputError, SimulatorError } from '../input/errors.js';
import { packageVersion } from '../input/package-files.js';
import { EXIT } from './exit-status.js';
import { withCalibrateOptions } from './options/calibrate.js';
import { withConnectionOptions } from './options/carla.js';
import {
  withCheckMappingOptions,
  withExportOptions,
  withLoopOptions,
  withParameterOptions,
  withPlannerOptions,
} from './options/common.js';
import { withRigOptions, withStandInOptions } from './options/stand-in.js';
import { withSearchOptions, withSuiteOptions } from './options/suite.js';
import { withWorkerOptions } from './options/worker.js';

const EXIT_GRACE = 1000; // ms
const SCENARIO =
  'a native, OpenSCENARIO or CommonRoad file, the result.json of an earlier run, or a bundled name';

let status: number = EXIT.passed;
/** From then on `run`, `suite` or `search` answers for its output folder itself. */
let folderReached = false;
const onFolder = (): void => {
  folderReached = true;
};

// Each command's code is imported only when it runs, which keeps --help quick.
const program = new Command('cilqr')
  .description('Closed-loop testing of a constrained iLQR motion planner.')
  .version(packageVersion())
  .addHelpText(
    'after',
    '\nExit status: 0 passed, 1 a scenario failed, 2 bad input, 3 the simulator or link failed.',
  )
  .hook('preAction', async (_, command) => {
    (await import('./tune-v8.js')).tuneV8(command.name(), command.opts());
  })
  .exitOverride();

withParameterOptions(withLoopOptions(program.command('run').argument('<scenario>', SCENARIO)))
  .description('drive one scenario; writes result.json, trace.csv and report.html')
  .action(async (scenario, options) => {
    status = await (await import('./commands/run.js')).run(scenario, options, onFolder);
  });

withParameterOptions(withPlannerOptions(program.command('plan').argument('<scenario>', SCENARIO)))
  .description("make one plan from the scenario's start, with exact predictions")
  .action(async (scenario, options) => {
    status = await (await import('./commands/plan.js')).plan(scenario, options);
  });

withSuiteOptions(
  program
    .command('suite')
    .argument('<inputs...>', 'suite files, distributions, folders, scenarios or bundled names'),
)
  .description('drive many scenarios; writes summary.json, junit.xml, cases.csv and report.html')
  .action(async (inputs, options) => {
    status = await (await import('./commands/suite.js')).suite(inputs, options, onFolder);
  });

withSearchOptions(
  program.command('search').argument('<suite>', 'a suite file, a distribution or a bundled name'),
)
  .description("look for failures in a suite's ranges; writes found/, search.json and report.html")
  .action(async (input, options) => {
    status = await (await import('./commands/search.js')).search(input, options, onFolder);
  });

withWorkerOptions(program.command('worker'))
  .description('run the cases that `cilqr suite --queue` hands out through Redis')
  .action(async (options) => {
    status = await (await import('./commands/worker.js')).worker(options);
  });

withStandInOptions(program.command('stand-in'))
  .description('serve the real carla client with no GPU, on the built-in vehicle model')
  .action(async (options) => {
    status = await (await import('./commands/stand-in.js')).standIn(options);
  });

withRigOptions(program.command('rig'))
  .description('serve the built-in vehicle over CAN, behind an emulated drive-by-wire unit')
  .action(async (options) => {
    status = await (await import('./commands/rig.js')).rig(options);
  });

withCheckMappingOptions(
  program.command('check-mapping').argument('<mapping>', 'a mapping file, or pacmod3, raptor, kit or cilqr'),
)
  .description('show what a CAN mapping would send and hear, and the safety signals it lacks; opens no bus')
  .action(async (mapping, options) => {
    status = await (await import('./commands/check-mapping.js')).checkMapping(mapping, options);
  });

withExportOptions(program.command('export').argument('<folder>', 'the folder of a finished run'))
  .description("write a run's commands as CAN logs, and its trajectory as CSV and as a CommonRoad solution")
  .action(async (folder, options) => {
    status = await (await import('./commands/export.js')).exportCommand(folder, options);
  });

withCalibrateOptions(program.command('calibrate'))
  .description("drive the simulator's car through pedal and steering steps, and write its profile")
  .action(async (options) => {
    status = await (await import('./commands/calibrate.js')).calibrate(options);
  });

withConnectionOptions(program.command('doctor'))
  .description("check Python, CARLA's client and the server with a test drive; replaces the loaded map")
  .action(async (options) => {
    status = await (await import('./commands/doctor.js')).doctor(options);
  });

withConnectionOptions(program.command('first-contact'))
  .description('measure what the bridge assumes of CARLA, and write a report; replaces the loaded map')
  .option('--out <file>', 'where the report goes', 'first-contact.md')
  .action(async (options) => {
    status = await (await import('./commands/first-contact.js')).firstContact(options);
  });

const STREAMS = [process.stdout, process.stderr];

// A reader such as `head` may close the pipe early; that is no failure of the run.
for (const stream of STREAMS) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

async function report({ message }: Error, status: number): Promise<number> {
  const { printable } = await import('../input/words.js');
  console.error(`error: ${message.split(/\r?\n/).map(printable).join('\n')}`);
  return status;
}

const isHelp = (error: unknown): boolean => error instanceof CommanderError && error.exitCode === 0;

async function statusOf(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return isHelp(error) ? EXIT.passed : EXIT.badInput;
  if (error instanceof InputError) return report(error, EXIT.badInput);
  if (error instanceof SimulatorError) return report(error, EXIT.simulatorFailed);
  if (error instanceof DriverError) return report(error, EXIT.failed);
  throw error;
}

try {
  await program.parseAsync();
} catch (error) {
  const [name, ...args] = process.argv.slice(2);
  const command = program.commands.find((each) => each.name() === name);
  if (command && ['run', 'suite', 'search'].includes(name) && !folderReached && !isHelp(error))
    (await import('./failed-start.js')).setAsideAfterFailedStart(command, args);
  status = await statusOf(error);
}

await Promise.all(STREAMS.map((stream) => new Promise((flushed) => stream.write('', flushed))));
process.exitCode = status;
// BullMQ's wait for a Redis that is gone must not hold the process.
setTimeout(() => process.exit(), EXIT_GRACE).unref();
