// Makes a failing case smaller and plainer, one step at a time, for as long as it fails in the same way.

import type { RunResult } from '../evaluation/result.js';
import type { SearchDimension } from '../evaluation/search-summary.js';
import type { Parameters } from '../evaluation/summary.js';
import type { Part, Parts, Reduced } from './parts.js';
import { identityOf, isNative, type Native, type Standalone } from './standalone.js';

interface Recipe {
  readonly values: Parameters;
  readonly removed: readonly Part[];
  /** To which the numbers that expressions gave are rounded. */
  readonly decimals?: number;
}

export interface Shrinking {
  readonly dimensions: readonly SearchDimension[];
  /** Undefined for values that the suite rules out. */
  partsAt(values: Parameters): Parts | undefined;
  /** Its result if it fails in the same way; null, at no cost, if it cannot be built. */
  fails(scenario: Standalone): Promise<RunResult | undefined | null>;
}

export interface Shrunk extends Reduced {
  readonly values: Parameters;
  readonly result: RunResult;
  readonly runs: number;
}

/** The settings stay as they are, and so do the small numbers that would lose too much. */
function withDecimals({ config, ...scenario }: Native, decimals: number): Native {
  const round = (_: string, value: unknown): unknown =>
    typeof value === 'number'
      ? Number(Math.abs(value) < 1 ? value.toPrecision(decimals + 1) : value.toFixed(decimals))
      : value;
  return { ...JSON.parse(JSON.stringify(scenario, round)), config };
}

/** From the coarsest: the value to the nearest 10, 5, 1, 0.5 and so on, for steps well inside its range. */
function roundings(value: number, { min, max }: { min: number; max: number }): number[] {
  const top = Math.floor(Math.log10(max - min));
  const steps = [0, 1, 2, 3].flatMap((down) => [1, 0.5].map((factor) => factor * 10 ** (top - down)));
  const rounded = steps
    .filter((step) => step <= (max - min) / 3)
    .map((step) => Number((Math.round(value / step) * step).toPrecision(12)) + 0);
  return [...new Set(rounded.filter((each) => each >= min && each <= max))];
}

class Shrinker {
  runs = 0;
  recipe: Recipe;
  best: Reduced & { readonly result: RunResult };
  readonly parts: Parts;
  readonly #task: Shrinking;
  /** For each text that has been tried, whether it fails in the same way. */
  readonly #tried = new Map<string, RunResult | undefined | null>();

  constructor(task: Shrinking, values: Parameters, result: RunResult) {
    this.#task = task;
    this.parts = task.partsAt(values) as Parts;
    this.recipe = { values, removed: [] };
    this.best = { ...this.parts.without([]), result };
    this.#tried.set(identityOf(this.best.scenario), result);
  }

  #cook({ values, removed, decimals }: Recipe): Reduced | undefined {
    const parts = this.#task.partsAt(values);
    // Were an `if` to come out otherwise, the indices would name other events.
    if (!parts || JSON.stringify(parts) !== JSON.stringify(this.parts)) return undefined;
    const reduced = parts.without(removed);
    const { scenario } = reduced;
    return decimals === undefined || !isNative(scenario)
      ? reduced
      : { ...reduced, scenario: withDecimals(scenario, decimals) };
  }

  /** Takes the change if the case still fails. One that leaves the text as it is costs no run. */
  async attempt(change: Partial<Recipe>, mostRuns: number): Promise<boolean> {
    const recipe = { ...this.recipe, ...change };
    const reduced = this.#cook(recipe);
    if (!reduced) return false;
    const text = identityOf(reduced.scenario);
    if (!this.#tried.has(text) && this.runs < mostRuns) {
      this.#tried.set(text, await this.#task.fails(reduced.scenario));
      if (this.#tried.get(text) !== null) this.runs++;
    }
    const result = this.#tried.get(text);
    if (result) [this.recipe, this.best] = [recipe, { ...reduced, result }];
    return !!result;
  }

  /** All at once if that fails still, or else half by half, as in delta debugging. */
  async halving<Step>(
    steps: readonly Step[],
    change: (steps: readonly Step[]) => Partial<Recipe>,
    mostRuns: number,
  ): Promise<Step[]> {
    if (steps.length === 0 || (await this.attempt(change(steps), mostRuns))) return [];
    if (steps.length === 1) return [...steps];
    const half = Math.ceil(steps.length / 2);
    const first = await this.halving(steps.slice(0, half), change, mostRuns);
    return [...first, ...(await this.halving(steps.slice(half), change, mostRuns))];
  }
}

/** `needed` is the actor that the failure is with. */
export async function shrink(
  task: Shrinking,
  { values, result, needed }: { values: Parameters; result: RunResult; needed?: string },
  mostRuns: number,
): Promise<Shrunk> {
  const shrinker = new Shrinker(task, values, result);
  const remove = (more: readonly Part[]): Partial<Recipe> => ({
    removed: [...shrinker.recipe.removed, ...more],
  });
  const actors = shrinker.parts.actors.filter((actor) => actor !== needed);
  const forRemoving = Math.ceil(0.6 * mostRuns);
  const left = await shrinker.halving(actors, remove, forRemoving);
  // The last first, since an event that waits for another goes with it.
  for (const event of [...shrinker.parts.events.keys()].reverse())
    await shrinker.attempt(remove([event]), forRemoving);
  // An actor may have been needed only for an event that has gone since.
  await shrinker.halving(left, remove, forRemoving);

  const ragged = task.dimensions
    .flatMap((each) =>
      each.kind === 'range' && each.step === undefined
        ? { name: each.name, choices: roundings(Number(values[each.name]), each) }
        : [],
    )
    .filter(({ choices }) => choices.length > 0);
  // Finer steps first: they nearly always hold, so a case is readable even if the runs give out.
  for (const level of [2, 1, 0]) {
    const round = (some: Readonly<typeof ragged>): Partial<Recipe> => ({
      values: {
        ...shrinker.recipe.values,
        ...Object.fromEntries(
          some.map(({ name, choices }) => [name, choices[Math.min(level, choices.length - 1)]]),
        ),
      },
    });
    await shrinker.halving(ragged, round, mostRuns - 2);
  }
  for (const decimals of [1, 3]) if (await shrinker.attempt({ decimals }, mostRuns)) break;

  return { ...shrinker.best, values: shrinker.recipe.values, runs: shrinker.runs };
}
