import type { Value } from '../input/expression.js';
import { type CaseResult, parameterOf } from './summary.js';

/** One driver over a group of cases. The means are of each case's `cutIn` figures; null if none has any. */
export interface Figures {
  readonly collisions: number;
  readonly minClearance: number | null;
  readonly meanAccel: number | null;
  readonly meanAbsJerk: number | null;
  readonly meanAbsLateralAccel: number | null;
  readonly meanAbsLateralJerk: number | null;
}

export interface ComparedGroup {
  /** "all", or what the group's cases share, such as "kind = mild" or "neighbourAhead empty". */
  readonly name: string;
  readonly cases: number;
  readonly driver: Figures;
  readonly other: Figures;
  /** The shares by which the driver's deceleration and jerk lie below the other's. */
  readonly improvement: { readonly decel: number | null; readonly jerk: number | null };
}

/** The paper's Table II. */
export interface Comparison {
  readonly otherDriver: string;
  readonly groups: readonly ComparedGroup[];
}

const MEANS = ['meanAccel', 'meanAbsJerk', 'meanAbsLateralAccel', 'meanAbsLateralJerk'] as const;
const MOST_GROUPS = 8;

class Tally {
  cases = 0;
  #collisions = 0;
  #minClearance: number | null = null;
  #cutIns = 0;
  readonly #sums = MEANS.map(() => 0);

  add({ collision, minClearance, cutIn }: CaseResult): void {
    this.cases++;
    if (collision) this.#collisions++;
    if (minClearance !== null)
      this.#minClearance = Math.min(this.#minClearance ?? minClearance, minClearance);
    if (!cutIn) return;
    this.#cutIns++;
    for (const [index, key] of MEANS.entries()) this.#sums[index] += cutIn[key];
  }

  figures(): Figures {
    const means = this.#sums.map((sum) => (this.#cutIns > 0 ? sum / this.#cutIns : null));
    const [meanAccel, meanAbsJerk, meanAbsLateralAccel, meanAbsLateralJerk] = means;
    const minClearance = this.#minClearance;
    return {
      collisions: this.#collisions,
      minClearance,
      meanAccel,
      meanAbsJerk,
      meanAbsLateralAccel,
      meanAbsLateralJerk,
    };
  }
}

/** A parameter with few values is split by value, and any other by whether it is given. */
function groupNamer(parameter: string, results: Iterable<CaseResult>): (result: CaseResult) => string {
  const values = new Set<Value>();
  for (const result of results) {
    if (values.add(parameterOf(result, parameter)).size > MOST_GROUPS) break;
  }
  return (result) => {
    const value = parameterOf(result, parameter);
    if (value === null) return `${parameter} empty`;
    return values.size > MOST_GROUPS ? `${parameter} given` : `${parameter} = ${value}`;
  };
}

function saving(own: number | null, other: number | null, sign: number): number | null {
  return own === null || other === null || sign * other <= 1e-9 ? null : 1 - own / other;
}

/** Both lists hold the same cases. */
export function compareDrivers(
  results: Iterable<CaseResult>,
  others: Iterable<CaseResult>,
  otherDriver: string,
  split: readonly string[],
): Comparison {
  const groups = [() => 'all', ...split.map((parameter) => groupNamer(parameter, results))].flatMap(
    (nameOf) => {
      const tallies = new Map<string, [Tally, Tally]>();
      for (const [side, list] of [results, others].entries()) {
        for (const result of list) {
          const name = nameOf(result);
          const pair = tallies.get(name) ?? [new Tally(), new Tally()];
          tallies.set(name, pair);
          pair[side].add(result);
        }
      }
      return [...tallies]
        .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
        .map(([name, [own, their]]) => {
          const [driver, other] = [own.figures(), their.figures()];
          const improvement = {
            decel: saving(driver.meanAccel, other.meanAccel, -1),
            jerk: saving(driver.meanAbsJerk, other.meanAbsJerk, 1),
          };
          return { name, cases: own.cases, driver, other, improvement };
        });
    },
  );
  return { otherDriver, groups };
}
