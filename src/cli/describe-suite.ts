import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BaselineChanges, Comparison, SummaryHead } from '../evaluation/summary.js';
import { printable } from '../input/words.js';
import { counted, figure } from '../report/figure.js';
import { baselineLists } from '../report/summary/baseline-lists.js';
import {
  COMPARISON_COLUMNS,
  COMPARISON_NOTE,
  comparisonRows,
  hasCutIns,
  sideBySideLines,
} from '../report/summary/comparison-table.js';

const MOST_LISTED = 10;

function describeTotals({ name, driver, shard, totals }: SummaryHead): string[] {
  const { cases, passed, failed, errors, collisions, atFaultCollisions, offRoad, minClearance } = totals;
  const verdicts = [
    `${passed.toLocaleString('en')} of ${counted(cases, 'case')} passed`,
    failed > 0 && `${failed.toLocaleString('en')} failed`,
    errors > 0 && counted(errors, 'error'),
  ];
  const safety = [
    counted(collisions, 'collision') +
      (collisions > 0 ? ` (${atFaultCollisions} at fault, ${totals.avoidableCollisions} avoidable)` : ''),
    counted(offRoad, 'road departure'),
    totals.goals &&
      `${totals.goals.reached.toLocaleString('en')} of ${counted(totals.goals.cases, 'goal')} reached`,
    minClearance !== null && `least clearance ${figure(minClearance)} m`,
  ];
  const part = shard ? `, shard ${shard.index}/${shard.count}` : '';
  return [
    `${name} (driver ${driver}${part}): ${verdicts.filter(Boolean).join(', ')}`,
    `  ${safety.filter(Boolean).join(', ')}`,
  ];
}

function describeComparison({ otherDriver, groups }: Comparison, driver: string): string[] {
  // A word to a line keeps the table inside 80 columns.
  const words = COMPARISON_COLUMNS.map(({ label, unit }) => [...label.split(' '), unit]);
  const headings = [0, 1, 2].map((line) => ['', ...words.map((column) => column[line] ?? '')]);
  const blocks = groups.map((group) => comparisonRows(group, driver, otherDriver));
  const rows = [...headings, ...blocks.flat()];
  const widths = headings[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const aligned = ([label, ...cells]: readonly string[]) =>
    ['', label.padEnd(widths[0]), ...cells.map((cell, index) => cell.padStart(widths[index + 1]))]
      .join('  ')
      .trimEnd();
  return [
    ...headings.map(aligned),
    ...groups.flatMap(({ name, cases }, index) => [
      `${name} (${counted(cases, 'case')})`,
      ...blocks[index].map(aligned),
    ]),
    COMPARISON_NOTE,
  ];
}

function describeBaseline(changes: BaselineChanges): string[] {
  const lines = baselineLists(changes).flatMap(({ title, entries }) => [
    `  ${title}: ${entries.length}`,
    ...entries.slice(0, MOST_LISTED).map(({ name, detail }) => `    ${name}${detail ? `  ${detail}` : ''}`),
    ...(entries.length > MOST_LISTED ? [`    and ${entries.length - MOST_LISTED} more`] : []),
  ]);
  if (lines.length === 0) return [`Against ${changes.file}: nothing changed`];
  const kept = 'That stays the baseline until a run passes. To accept these results, run without --baseline.';
  return [`Against ${changes.file}:`, ...lines, ...(changes.rejected ? [kept] : [])];
}

/** The totals, the comparison and the baseline's lists, as lines for a terminal. */
export function describeSuite(head: SummaryHead, out: string): string[] {
  return [
    ...describeTotals(head),
    ...(head.comparison ? ['', ...sideBySideLines(head.comparison, head.driver)] : []),
    ...(head.comparison && hasCutIns(head.comparison)
      ? ['', ...describeComparison(head.comparison, head.driver)]
      : []),
    ...(head.baseline ? ['', ...describeBaseline(head.baseline)] : []),
    '',
    `Report: ${pathToFileURL(join(out, 'report.html'))}`,
  ].map(printable);
}
