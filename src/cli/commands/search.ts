import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { digestOfFiles } from '../../driver/process/driver-spec.js';
import type { SearchSummary } from '../../evaluation/search-summary.js';
import { digestOf } from '../../input/files.js';
import { printable } from '../../input/words.js';
import { chooseDriver } from '../../loop/drivers.js';
import { OutputFolder } from '../../report/folder/output-folder.js';
import { JOURNAL, SEARCH_REPORTS } from '../../report/folder/own-files.js';
import { folderName, writeAtomically, writeJson } from '../../report/output-files.js';
import { searchPage } from '../../report/search/search-page.js';
import { Runner } from '../../search/runner.js';
import { runSearch, type Search } from '../../search/search.js';
import { Subject } from '../../search/subject.js';
import { collectUnlisted } from '../../suite/cases/collect.js';
import { cachedDisk, notingPaths, RecordingFiles } from '../../suite/inputs.js';
import { fingerprintOf, Journal } from '../../suite/journal.js';
import { checkDrivers, inputFiles } from '../choices.js';
import { jobOptions, openExecutor, ownDriver, simulatorOf } from '../executor.js';
import { EXIT, interrupted, interruptSignal } from '../exit-status.js';
import type { SearchOptions } from '../options/suite.js';
import { Progress } from '../progress.js';
import { foundCommand } from '../repeat-command.js';

export function defaultSearchFolder(name: string): string {
  return join('out', folderName(`${name}-search`));
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function describeSearch({ name, driver, totals, groups, warnings }: SearchSummary, out: string): string[] {
  const runs = counted(totals.runs, 'run');
  const found = `${counted(groups.length, 'distinct failure')} among ${totals.failures} in ${runs}`;
  return [
    groups.length > 0
      ? `FAIL  ${name} with ${driver}: ${found}, and ${totals.shrinkRuns} more to shrink and check`
      : `PASS  ${name} with ${driver}: no failure in ${runs}`,
    ...groups.flatMap(({ id, description, count, reasons, command }) => [
      `  ${id}. ${description} (${counted(count, 'run')})`,
      ...[...reasons, command].map((line) => `     ${line}`),
    ]),
    ...warnings.map((warning) => `  warning   ${warning}`),
    `  report    ${pathToFileURL(resolve(out, 'report.html'))}`,
  ].map(printable);
}

/** The bar starts at the first run that the journal lacks, so that its time left is right. */
function progressOf(label: string, total: number): Pick<Search, 'onRun' | 'onExplored'> & { end(): void } {
  let [done, ended] = [0, false];
  let progress: Progress | undefined;
  const end = (): void => {
    if (!ended) progress?.end();
    ended = true;
  };
  return {
    onRun(run, known) {
      if (ended) return;
      if (!known) progress ??= new Progress({ label, total, done });
      if (progress) progress.add(run);
      else done++;
    },
    onExplored(failures) {
      end();
      if (failures > 0) console.error('Shrinking the failures.');
    },
    end,
  };
}

export async function search(input: string, options: SearchOptions, onFolder: () => void): Promise<number> {
  checkDrivers(options);
  const simulator = simulatorOf(options);
  const read = new Set<string>();
  const files = notingPaths(cachedDisk(), read);
  const suiteFiles = new RecordingFiles(files);
  const suite = collectUnlisted(input, suiteFiles);
  const driver = chooseDriver(options.driver, options.driverPython);
  const jobs = jobOptions({ ...options, keep: 'none' }, driver);
  const subject = new Subject(suite, input, jobs, files);
  // The budget is no part of it: a search can be resumed with a larger one.
  const fingerprint = {
    ...fingerprintOf(undefined, jobs, simulator),
    'a file of the suite': digestOf(Object.values(suiteFiles.digests()).join()),
    'a file of the driver': digestOfFiles(options.driver ?? '') ?? '',
  };

  const out = options.out ?? defaultSearchFolder(suite.name);
  const writes = { files: [...SEARCH_REPORTS, JOURNAL], cases: { folders: [], files: [] }, found: true };
  onFolder();
  const folder = new OutputFolder(out, writes, [...read, ...inputFiles(options)]);
  const progress = progressOf(driver.name, options.budget);
  let open: { close(): Promise<void> } | undefined;
  try {
    // A queue's workers load the driver, in an environment that this machine need not have.
    if (options.queue === undefined) await ownDriver(driver)?.tryLoading(subject.timeout);
    const signal = interruptSignal();
    const aborted = new Promise<void>((done) => signal.addEventListener('abort', () => done()));
    // A fresh journal replaces the earlier results, so a search that cannot start must fail before that.
    const executor = await openExecutor(options, driver);
    open = executor;
    if (signal.aborted) return interrupted();
    const runner = new Runner(
      executor,
      new Journal(join(out, JOURNAL), 0, fingerprint, options.resume === true),
    );
    open = runner;
    folder.clear();
    folder.found.clear();
    const commandFor = (file: string): string => foundCommand(join(out, file), options);
    const { budget } = options;
    const task = {
      subject,
      runner,
      folder,
      commandFor,
      driver: driver.name,
      seed: jobs.seed,
      budget,
      ...progress,
    };
    const summary = await Promise.race([runSearch(task), aborted]);
    progress.end();
    if (!summary) return interrupted();
    writeJson(join(out, 'search.json'), summary);
    writeAtomically(join(out, 'report.html'), searchPage(summary));
    console.log(options.json ? JSON.stringify(summary, null, 2) : describeSearch(summary, out).join('\n'));
    return summary.groups.length > 0 ? EXIT.failed : EXIT.passed;
  } finally {
    progress.end();
    await Promise.resolve(open?.close()).finally(() => folder.close());
  }
}
