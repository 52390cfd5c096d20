import type { ComparedGroup, Figures } from '../../evaluation/comparison.js';
import { figure } from '../figure.js';
import { METRICS } from './case-metrics.js';

/** The paper's Table II, then what shows whether its comfort was bought with swerving or with a near miss. */
export const COMPARISON_COLUMNS: readonly { readonly label: string; readonly unit: string }[] = [
  { label: 'Collisions', unit: '' },
  METRICS['cutIn.meanAccel'],
  METRICS['cutIn.meanAbsJerk'],
  METRICS['cutIn.meanAbsLateralAccel'],
  METRICS['cutIn.meanAbsLateralJerk'],
  METRICS.minClearance,
];

export const COMPARISON_NOTE = 'Means are over the 5 s after each cut-in begins.';

function cellsOf(figures: Figures): string[] {
  const { meanAccel, meanAbsJerk, meanAbsLateralAccel, meanAbsLateralJerk, minClearance } = figures;
  const measured = [meanAccel, meanAbsJerk, meanAbsLateralAccel, meanAbsLateralJerk, minClearance];
  return [String(figures.collisions), ...measured.map((value) => figure(value))];
}

function percent(share: number | null): string {
  return share === null ? '–' : `${Math.round(100 * share)}%`;
}

/** Each row is a label, and a cell for each of `COMPARISON_COLUMNS`. */
export function comparisonRows(group: ComparedGroup, driver: string, otherDriver: string): string[][] {
  const { decel, jerk } = group.improvement;
  return [
    [otherDriver, ...cellsOf(group.other)],
    [driver, ...cellsOf(group.driver)],
    ['improvement', '', percent(decel), percent(jerk), '', '', ''],
  ];
}
