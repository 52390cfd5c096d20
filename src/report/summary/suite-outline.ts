import { type CaseResult, parameterOf, type SummaryHead } from '../../evaluation/summary.js';
import type { Value } from '../../input/expression.js';

/** What a report must know before its first case. */
export interface SuiteOutline {
  readonly head: SummaryHead;
  /** Of all cases, in the order in which they first appear. */
  readonly parameters: readonly string[];
  readonly simulators: readonly string[];
  /** What the simulators say of themselves, such as that one is a stand-in. */
  readonly notes: readonly string[];
  readonly exactPredictions: boolean;
  readonly wallSeconds: number;
  /** The command that runs one case alone. */
  readonly repeat: (name: string) => string;
}

/** A report as text that can be written a case at a time. */
export interface SuiteFormat {
  readonly opening: string;
  entry(result: CaseResult): string;
  /** Goes between two entries. */
  readonly separator: string;
  readonly closing: string;
}

export function outlineOf(
  head: SummaryHead,
  results: Iterable<CaseResult>,
  repeat: SuiteOutline['repeat'],
): SuiteOutline {
  const [parameters, simulators, notes] = [new Set<string>(), new Set<string>(), new Set<string>()];
  let exactPredictions = false;
  let wallSeconds = 0;
  for (const result of results) {
    for (const name of Object.keys(result.parameters)) parameters.add(name);
    if (result.simSeconds > 0) simulators.add(result.simulator.name);
    if (typeof result.simulator.note === 'string') notes.add(result.simulator.note);
    exactPredictions ||= result.predictions === 'exact';
    wallSeconds += result.wallSeconds;
  }
  const lists = { parameters: [...parameters], simulators: [...simulators], notes: [...notes] };
  return { head, ...lists, exactPredictions, wallSeconds, repeat };
}

/** In the outline's order. */
export function parameterValues(outline: SuiteOutline, result: CaseResult): Value[] {
  return outline.parameters.map((name) => parameterOf(result, name));
}
