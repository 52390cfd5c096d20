import { type Options, stringify } from 'csv-stringify/sync';
import type { CaseResult } from '../../evaluation/summary.js';
import type { Value } from '../../input/expression.js';
import { METRIC_PATHS, metricsOf } from './case-metrics.js';
import { parameterValues, type SuiteFormat, type SuiteOutline } from './suite-outline.js';

const OPTIONS: Options = {
  escape_formulas: true,
  // Some spreadsheets also split at these, which could start a cell with a formula.
  quoted_match: /[\r;\t]/,
  cast: { boolean: String, number: (value) => ({ value: String(value), escape_formulas: false }) },
};

const DETAILS: Readonly<Record<string, (result: CaseResult) => Value | undefined>> = {
  'collision.time': ({ collision }) => collision?.time,
  'collision.with': ({ collision }) => collision?.with,
  'collision.atFault': ({ collision }) => collision?.atFault,
  'collision.avoidable': ({ collision }) => collision?.avoidable,
  'collision.lastChance': ({ collision }) => collision?.lastChance,
  offRoad: ({ offRoad }) => offRoad,
  emergencyBraking: ({ emergencyBraking }) => emergencyBraking,
  distance: ({ distance }) => distance,
  simSeconds: ({ simSeconds }) => simSeconds,
  seed: ({ seed }) => seed,
  error: ({ error }) => error,
  reasons: ({ reasons }) => reasons.join(' '),
  'goal.reached': ({ goal }) => goal?.reached,
  'goal.time': ({ goal }) => goal?.time,
};

/** A column is named by its path in a result, so no parameter can clash with another column. */
export function casesCsv(outline: SuiteOutline): SuiteFormat {
  const parameters = outline.parameters.map((name) => `parameters.${name}`);
  return {
    opening: stringify(
      [['name', 'verdict', ...parameters, ...METRIC_PATHS, ...Object.keys(DETAILS)]],
      OPTIONS,
    ),
    entry(result) {
      const details = Object.values(DETAILS).map((read) => read(result));
      const row = [
        result.name,
        result.verdict,
        ...parameterValues(outline, result),
        ...metricsOf(result),
        ...details,
      ];
      return stringify([row], OPTIONS);
    },
    separator: '',
    closing: '',
  };
}
