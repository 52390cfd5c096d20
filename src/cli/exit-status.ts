import type { RunResult } from '../evaluation/result.js';

export const EXIT = { passed: 0, failed: 1, badInput: 2, simulatorFailed: 3, interrupted: 130 } as const;

export function exitStatusOf({ verdict, error }: Pick<RunResult, 'verdict' | 'error'>): number {
  if (error === 'interrupted') return EXIT.interrupted;
  if (error === 'simulator') return EXIT.simulatorFailed;
  return verdict === 'pass' ? EXIT.passed : EXIT.failed;
}
