import { join } from 'node:path';
import type { NamedDriver } from '../../driver/checked-driver.js';
import { digestOfFiles, filesOfDriver, isUserDriver } from '../../driver/process/driver-spec.js';
import { compareDrivers } from '../../evaluation/comparison.js';
import { SUMMARY_VERSION, type SummaryHead, totalsOf } from '../../evaluation/summary.js';
import { simulatorName } from '../../hosts/open-host.js';
import { InputError } from '../../input/errors.js';
import type { Files } from '../../input/files.js';
import { printable } from '../../input/words.js';
import { chooseDriver } from '../../loop/drivers.js';
import { COMPARED, OutputFolder, type Writes } from '../../report/folder/output-folder.js';
import { JOURNAL, runFileNames, SUITE_REPORTS } from '../../report/folder/own-files.js';
import { folderName } from '../../report/output-files.js';
import { DEFAULT_SEED } from '../../report/run/recorded-run.js';
import { writeSuiteFiles } from '../../report/summary/suite-files.js';
import { compareWithBaseline } from '../../suite/baseline.js';
import { readBaseline } from '../../suite/baseline-file.js';
import { IN_PLACE_FILES, isInPlace, preserveBaseline, readInPlace } from '../../suite/baseline-in-place.js';
import { collectSuite } from '../../suite/cases/collect.js';
import { type Selection, select } from '../../suite/cases/selection.js';
import { cachedDisk, notingPaths } from '../../suite/inputs.js';
import type { Journal } from '../../suite/journal.js';
import { preflight } from '../../suite/preflight.js';
import { openJournal, runSuite, type SuiteRun } from '../../suite/run-suite.js';
import { checkDrivers, inputFiles } from '../choices.js';
import { describeSuite } from '../describe-suite.js';
import { jobOptions, openExecutor, ownDriver, simulatorOf } from '../executor.js';
import { EXIT, interrupted, interruptSignal, suiteExitStatus } from '../exit-status.js';
import type { SuiteOptions } from '../options/suite.js';
import { Progress } from '../progress.js';
import { repeatCommand } from '../repeat-command.js';

/** Runs what the journal lacks. `repeat` is absent for the driver that is only compared with. */
async function complete(
  run: SuiteRun,
  driver: NamedDriver,
  options: SuiteOptions,
  {
    folder,
    signal,
    repeat,
  }: { folder: OutputFolder; signal: AbortSignal; repeat?: (name: string) => string },
): Promise<Journal> {
  // A fresh journal replaces the earlier results, so a run that cannot start must fail before that.
  let executor = run.resume || signal.aborted ? undefined : await openExecutor(options, driver);
  let progress: Progress | undefined;
  try {
    const journal = openJournal(run, folder);
    const { names } = run.selection;
    const done = names.filter((_, index) => journal.has(index)).length;
    if (done === names.length || signal.aborted) return journal;
    executor ??= await openExecutor(options, driver);
    progress = new Progress({ label: driver.name, total: names.length, done, repeat });
    await runSuite(run, journal, executor, { signal, onResult: (result) => progress?.add(result) });
    return journal;
  } finally {
    progress?.end();
    await executor?.close();
  }
}

/** A suite that has been read, and has its folder. */
interface Prepared {
  readonly inputs: readonly string[];
  readonly files: Files;
  readonly cases: ReturnType<typeof collectSuite>;
  readonly selection: Selection;
  readonly simulator: string;
  readonly out: string;
  readonly folder: OutputFolder;
  /** Whether the run's summary will take the place of its baseline. */
  readonly inPlace: boolean;
}

function writesOf({ names }: Selection, options: SuiteOptions, inPlace: boolean): Writes {
  const bus = simulatorName(options) === 'can';
  const log = [options.driver, options.compare].some((given) => isUserDriver(given ?? ''));
  const cases = { folders: names.map(folderName), files: runFileNames({ mcap: options.mcap, bus, log }) };
  const own = { files: [...SUITE_REPORTS, JOURNAL], cases };
  return { ...own, lastly: inPlace ? IN_PLACE_FILES : [], compared: options.compare ? own : undefined };
}

export async function suite(
  inputs: readonly string[],
  options: SuiteOptions,
  onFolder: () => void,
): Promise<number> {
  if (options.failOnDrift && !options.baseline)
    throw new InputError('--fail-on-drift needs --baseline; add that, or drop it');
  checkDrivers(options);
  const simulator = simulatorOf(options);
  const files = cachedDisk();
  const read = new Set<string>();
  const cases = collectSuite(inputs, notingPaths(files, read), options);
  const selection = select(cases, { ...options, seed: options.seed ?? DEFAULT_SEED });
  if (options.list) {
    console.log(options.json ? JSON.stringify(selection.names) : selection.names.map(printable).join('\n'));
    return EXIT.passed;
  }

  const out = options.out ?? join('out', folderName(cases.name));
  const inPlace = options.baseline !== undefined && isInPlace(options.baseline, out);
  const spared = [...read, ...inputFiles(options), ...filesOfDriver(options.compare ?? ''), options.baseline];
  onFolder();
  const folder = new OutputFolder(out, writesOf(selection, options, inPlace), spared);
  const prepared = { inputs, files, cases, selection, simulator, out, folder, inPlace };
  return runAndReport(prepared, options).finally(() => folder.close());
}

async function runAndReport(prepared: Prepared, options: SuiteOptions): Promise<number> {
  const { inputs, files, cases, selection, simulator, out, folder, inPlace } = prepared;
  const driver = chooseDriver(options.driver, options.driverPython);
  const other =
    options.compare === undefined ? undefined : chooseDriver(options.compare, options.driverPython);
  const readGiven = (file: string) => (inPlace ? readInPlace(file, out) : readBaseline(file));
  const baseline = options.baseline === undefined ? undefined : readGiven(options.baseline);
  const run = {
    selection,
    options: jobOptions(options, driver),
    driverFiles: digestOfFiles(options.driver ?? ''),
    simulator,
    out,
    resume: options.resume === true,
  };
  const timeout = preflight(selection, run.options, files);
  // A queue's workers load the driver, in an environment that this machine need not have.
  if (options.queue === undefined)
    for (const each of [driver, other]) await ownDriver(each)?.tryLoading(timeout);

  const signal = interruptSignal();
  // With all inputs in each case's command, the reports of `cilqr suite *.yaml` would grow quadratically.
  const inputsOf = (name: string): readonly string[] => {
    const index = inputs.length > 1 ? selection.indexInList(name) : undefined;
    return index === undefined ? inputs : [inputs[cases.partOf(index)]];
  };
  const repeat = repeatCommand(inputsOf, options, out);
  const results = await complete(run, driver, options, { folder, signal, repeat });
  const headOf = (name: string, journal: Journal): SummaryHead => ({
    version: SUMMARY_VERSION,
    name: cases.name,
    driver: name,
    totals: totalsOf(journal),
    shard: options.shard,
  });
  let comparison: SummaryHead['comparison'];
  if (other) {
    const otherRun = {
      ...run,
      options: jobOptions(options, other),
      driverFiles: digestOfFiles(options.compare ?? ''),
      out: join(out, COMPARED),
    };
    const others = await complete(otherRun, other, options, { folder, signal });
    const repeatOther = repeatCommand(inputsOf, { ...options, driver: options.compare }, otherRun.out);
    if (!signal.aborted) writeSuiteFiles(otherRun.out, headOf(other.name, others), others, repeatOther);
    comparison = compareDrivers(results, others, other.name, cases.split ?? []);
  }
  if (signal.aborted) return interrupted();

  const changes = baseline && compareWithBaseline(baseline, results);
  let head: SummaryHead = { ...headOf(driver.name, results), comparison, baseline: changes };
  const status = suiteExitStatus(head, results, options.failOnDrift === true);
  if (inPlace && baseline && changes) {
    const file = preserveBaseline(baseline, out);
    head = { ...head, baseline: { ...changes, file, rejected: status !== EXIT.passed || undefined } };
  }
  writeSuiteFiles(out, head, results, repeat);
  console.log(options.json ? JSON.stringify(head, null, 2) : describeSuite(head, out).join('\n'));
  return status;
}
