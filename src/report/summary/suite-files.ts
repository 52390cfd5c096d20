import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { CaseResult, SummaryHead } from '../../evaluation/summary.js';
import { BufferedFile, makeFolder, removeFile, writing } from '../output-files.js';
import { casesCsv } from './cases-csv.js';
import { junitXml } from './junit.js';
import { outlineOf } from './suite-outline.js';
import { suitePage } from './suite-page.js';
import { summaryJson } from './summary-json.js';

/** summary.json is put in place last, so whoever finds it finds the others too. */
const REPORTS = [
  { name: 'report.html', formatOf: suitePage },
  { name: 'cases.csv', formatOf: casesCsv },
  { name: 'junit.xml', formatOf: junitXml },
  { name: 'summary.json', formatOf: summaryJson },
];

/** An earlier run's reports must not be taken for those of a run that never ended. */
export function clearSuiteFiles(folder: string): void {
  for (const { name } of REPORTS.toReversed()) {
    removeFile(join(folder, name));
    removeFile(join(folder, `${name}.partial`));
  }
}

/** Goes through `results` twice and holds one at a time. A reader sees each file whole or not at all. */
export function writeSuiteFiles(
  folder: string,
  head: SummaryHead,
  results: Iterable<CaseResult>,
  repeat: (name: string) => string,
): void {
  const outline = outlineOf(head, results, repeat);
  makeFolder(folder);
  const opened: string[] = [];
  try {
    const reports = REPORTS.map(({ name, formatOf }) => {
      const format = formatOf(outline);
      const path = join(folder, name);
      const partial = `${path}.partial`;
      const file = new BufferedFile(partial, '');
      opened.push(partial);
      file.append(format.opening);
      return { format, path, partial, file };
    });
    let first = true;
    for (const result of results) {
      for (const { format, file } of reports)
        file.append((first ? '' : format.separator) + format.entry(result));
      first = false;
    }
    for (const { format, file } of reports) {
      file.append(format.closing);
      file.flush();
    }
    for (const { partial, path } of reports) writing(path, () => renameSync(partial, path));
  } finally {
    for (const partial of opened) rmSync(partial, { force: true });
  }
}
