import type { Parameters } from '../evaluation/summary.js';
import { InputError } from '../input/errors.js';
import { digestOf, type Files } from '../input/files.js';
import { DEFAULT_SEED } from '../report/run/recorded-run.js';
import { mergeLayers, resolveSettings } from '../settings/layers.js';
import type { Variety } from '../suite/cases/case.js';
import { draftOfCase } from '../suite/cases/case-draft.js';
import type { Suite } from '../suite/cases/collect.js';
import { RecordingFiles } from '../suite/inputs.js';
import type { Bundle, Job, JobOptions } from '../suite/job.js';
import { layersOf } from '../suite/preflight.js';
import { type Admission, Explorer } from './explorer.js';
import { Space } from './space.js';
import { editsOf, identityOf, type Standalone, textOf } from './standalone.js';

const NOTHING_TO_VARY =
  'there is nothing to vary here. Give one suite file with a "scenario" template and, for its $parameters, ranges ' +
  'or lists, such as `samples: { count: 20, of: { gap: { min: 10, max: 40 } } }`; or an OpenSCENARIO distribution';

/** The name by which a run is found in the journal. */
function nameOf(content: string): string {
  return `run-${digestOf(content).slice(0, 16)}`;
}

/** A suite as the subject of a search: its space, and the job for each point or shrunk scenario. */
export class Subject implements Admission {
  readonly name: string;
  readonly space: Space;
  readonly files: Files;
  /** The points that could not be built, and why the first could not. */
  skipped = 0;
  firstProblem: string | undefined;
  /** Of the points built so far: the longest `planner.timeout`, and whether `criteria.events: true` is written. */
  timeout = 0;
  eventsCount = false;
  readonly #variety: Variety;
  readonly #options: JobOptions;

  /** Refuses a suite that has nothing to vary, or no point that can be run. */
  constructor(suite: Suite, input: string, options: JobOptions, files: Files) {
    this.space = new Space(suite.variety?.factors ?? []);
    if (!suite.variety || this.space.dimensions.length === 0)
      throw new InputError(NOTHING_TO_VARY, { file: input });
    this.name = suite.name;
    this.files = files;
    this.#variety = suite.variety;
    this.#options = options;
    if (new Explorer(this.space, this, DEFAULT_SEED).next([], 1).length === 0) throw this.noPoint(input);
    [this.skipped, this.firstProblem] = [0, undefined];
  }

  noPoint(file?: string): InputError {
    const problem = this.firstProblem
      ? `none of the ${this.skipped} points that were tried can be built. The first: ${this.firstProblem}`
      : 'the suite rules out every point that was tried; loosen its conditions';
    return new InputError(problem, file === undefined ? undefined : { file });
  }

  /** Every run has the noise of a plain `cilqr run`, so that a found file needs no seed. */
  jobOf(values: Parameters): Job | undefined {
    const entry = this.#variety.caseOf(values);
    if (!entry) return undefined;
    const name = nameOf(JSON.stringify([entry.parameters, entry.config]));
    return { case: { ...entry, name, seed: DEFAULT_SEED }, options: this.#options };
  }

  /** For a file that holds all its settings. */
  jobOfFile(file: string, name: string, keep: JobOptions['keep']): Job {
    const options = { ...this.#options, config: [], duration: undefined, ego: undefined, keep };
    return { case: { name, file, seed: DEFAULT_SEED }, options };
  }

  /** For a scenario that is on no disk, as if it were at `file`. Undefined if it cannot be built. */
  bundled(scenario: Standalone, file: string): { job: Job; bundle: Bundle } | undefined {
    const texts = editsOf(scenario).set(file, textOf(scenario));
    const job = this.jobOfFile(file, nameOf(identityOf(scenario)), 'none');
    const files = new RecordingFiles({
      list: (folder) => this.files.list(folder),
      read: (path, maxBytes) => texts.get(path) ?? this.files.read(path, maxBytes),
    });
    try {
      const draft = draftOfCase(job.case, { files });
      if (!draft.town) draft.build();
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    return { job, bundle: files.bundle() };
  }

  allows(values: Parameters): boolean {
    return this.#variety.caseOf(values) !== undefined;
  }

  builds(values: Parameters): boolean {
    const job = this.jobOf(values) as Job;
    const { duration, ego, ignoreControllers } = job.options;
    try {
      const draft = draftOfCase(job.case, { files: this.files, duration, ego, ignoreControllers });
      const layers = [...(draft.town ? [] : draft.build().config), ...layersOf(job)];
      this.timeout = Math.max(this.timeout, resolveSettings(layers).planner.timeout);
      this.eventsCount ||= mergeLayers(layers).criteria?.events === true;
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.skip(job, error.message);
      return false;
    }
  }

  skip({ case: { name, parameters = {} } }: Job, problem: string): void {
    const values = Object.entries(parameters).map(([key, value]) => `${key}=${value ?? ''}`);
    this.skipped++;
    this.firstProblem ??= problem.replace(name, () => values.join(','));
  }
}
