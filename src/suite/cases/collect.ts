import { existsSync } from 'node:fs';
import { basename, join, parse, resolve } from 'node:path';
import { checkInput, checkVersion, peek } from '../../input/check.js';
import { parseDocument } from '../../input/document.js';
import { InputError } from '../../input/errors.js';
import { type Files, pathFrom } from '../../input/files.js';
import { errorAt, isMapping, type Located, locatedAt, textAt } from '../../input/located.js';
import { matchWord, suggest } from '../../input/words.js';
import type { XmlElement } from '../../input/xml.js';
import { parseXmlOnce } from '../../input/xml.js';
import { isXml, kindOf, readScenarioText } from '../../scenario/file-kind.js';
import { formatOf } from '../../scenario/foreign.js';
import { bundledFiles } from '../../scenario/load.js';
import { checkLayer } from '../../settings/layers.js';
import { type Case, type CaseList, concatenate, type JoinedList, MOST_CASES } from './case.js';
import { readTemplate } from './case-draft.js';
import { distributionCases } from './distribution.js';
import { SUITE_VERSION, type SuiteSpec, suiteSchema } from './suite-format.js';
import { mentionsIn, referencesIn } from './template.js';
import { usesInScenario } from './usage.js';
import { variationsOf } from './variation.js';
import { xoscTemplate } from './xosc-template.js';

export interface Suite extends CaseList {
  readonly name: string;
  /** The parameters by which a comparison of drivers is broken down. */
  readonly split?: readonly string[];
  /** The file of its template, which is no scenario by itself. */
  readonly template?: string;
}

/** In place of `samples.count` and `samples.seed`, in every suite file that has them. */
export interface Redraw {
  readonly draws?: number;
  readonly drawSeed?: number;
}

const SCENARIO_FILE = /^[^.].*\.(ya?ml|json|xosc|xml)$/i;
const SCENARIO_ROOT = /<(\w+:)?(OpenSCENARIO|commonRoad)[\s/>]/;
const DEEPEST_NESTING = 8;
const MOST_FILES = 100_000;

/** Reads folders, suite files and scenario files into one list of cases. */
class Collector {
  readonly #files: Files;
  readonly #mostCases: number;
  readonly #redraw: Redraw;
  #count = 0;
  #sampled = 0;

  constructor(files: Files, mostCases: number, redraw: Redraw = {}) {
    this.#files = files;
    this.#mostCases = mostCases;
    this.#redraw = redraw;
  }

  /** A path or a bundled name, as the user gave it. */
  input(given: string): Suite {
    const before = this.#sampled;
    const suite = this.#read(findSuite(given), []);
    const { draws, drawSeed } = this.#redraw;
    if (this.#sampled > before || (draws ?? drawSeed) === undefined) return suite;
    const flag = draws === undefined ? '--draw-seed' : '--draws';
    const cure = 'drop it, or use --sample and --seed to choose among the listed cases';
    throw new InputError(`there is no "samples" here for ${flag} to change; ${cure}`, { file: given });
  }

  #redrawn(spec: SuiteSpec): SuiteSpec {
    if (!spec.samples) return spec;
    this.#sampled++;
    const { draws: count = spec.samples.count, drawSeed: seed = spec.samples.seed } = this.#redraw;
    return { ...spec, samples: { ...spec.samples, count, seed }, reseeded: seed !== spec.samples.seed };
  }

  /** `parents` are the suite files that led here. */
  #read(path: string, parents: readonly string[]): Suite {
    if (++this.#count > MOST_FILES)
      throw new InputError(`the suite lists over ${MOST_FILES} files; split it`, { file: path });
    const names = this.#files.list(path);
    return names ? this.#folder(path, names, parents) : this.#file(path, parents);
  }

  #folder(folder: string, names: readonly string[], parents: readonly string[]): Suite {
    const paths = names
      .filter((name) => SCENARIO_FILE.test(name))
      .map((name) => join(folder, name))
      .filter((path) => !parents.includes(resolve(path)) && this.#holdsCases(path));
    if (paths.length === 0) {
      throw new InputError('this folder holds no scenario or suite file; subfolders are not searched', {
        file: folder,
      });
    }
    const suites = paths.map((path) => this.#read(path, parents));
    const templates = new Set(suites.map(({ template }) => template && resolve(template)));
    const listed = suites.filter((_, index) => !templates.has(resolve(paths[index])));
    return { name: basename(resolve(folder)), ...concatenate(listed) };
  }

  /** Catalogs and unrelated XML often lie beside scenarios. The latter is not even parsed. */
  #holdsCases(file: string): boolean {
    if (this.#files.list(file)) return true;
    const text = readScenarioText(file, this.#files);
    if (!isXml(text, file)) return true;
    if (/\.xml$/i.test(file) && !SCENARIO_ROOT.test(text)) return false;
    return ['openscenario', 'commonroad', 'distribution'].includes(kindOf(parseXmlOnce(text, file)));
  }

  #xml(root: XmlElement): Suite {
    const { file } = root.place;
    const { name } = parse(file);
    if (kindOf(root) === 'distribution')
      return { name, ...distributionCases(root, this.#files, this.#mostCases) };
    formatOf(root);
    return { name, size: 1, at: () => ({ name, file }) };
  }

  #file(file: string, parents: readonly string[]): Suite {
    const text = readScenarioText(file, this.#files);
    if (isXml(text, file)) return this.#xml(parseXmlOnce(text, file));
    const document = parseDocument(text, file);
    const has = (key: string): boolean => peek(document, key) !== undefined;
    const name = textAt(document, ['name'])?.trim() || parse(file).name;
    if (!['scenario', 'scenarios', 'table', 'grid', 'samples'].some(has) || has('settings')) {
      return { name, size: 1, at: () => ({ name, file }) };
    }
    if (parents.includes(resolve(file)) || parents.length >= DEEPEST_NESTING) {
      throw new InputError(
        `suites list each other in a circle, or over ${DEEPEST_NESTING} deep; remove one entry`,
        { file },
      );
    }
    checkVersion(document, SUITE_VERSION);
    const spec = this.#redrawn(checkInput(suiteSchema, document));
    const idle = spec.table ? undefined : ['sheet', 'hiddenRows', 'footer'].find(has);
    if (idle) throw errorAt(document, [idle], 'would have no effect without "table"; remove it');
    const config = checkLayer(locatedAt(document, ['config'], spec.config ?? {}));
    const cases = spec.scenarios
      ? this.#list(spec, document, [...parents, resolve(file)])
      : this.#template(spec, document, name);
    const configured = <Entry extends Pick<Case, 'config'>>(entry: Entry | undefined): Entry | undefined =>
      entry && { ...entry, config: [...(entry.config ?? []), config] };
    const { variety } = cases;
    return {
      ...cases,
      name,
      split: spec.split,
      at: (index) => configured(cases.at(index)),
      variety: variety && { ...variety, caseOf: (values) => configured(variety.caseOf(values)) },
    };
  }

  #list(spec: SuiteSpec, input: Located, parents: readonly string[]): CaseList {
    const stray = ['scenario', 'table', 'grid', 'samples', 'where'].find(
      (key) => peek(input, key) !== undefined,
    );
    if (stray)
      throw errorAt(
        input,
        [stray],
        'cannot go with "scenarios"; give it a suite file of its own, and list that',
      );
    const { file } = input.placeOf([]);
    return concatenate(
      (spec.scenarios ?? []).map((entry) => this.#read(findSuite(entry, pathFrom(file, entry)), parents)),
    );
  }

  #template(spec: SuiteSpec, input: Located, name: string): CaseList & { template?: string } {
    const { file: own } = input.placeOf([]);
    const external = typeof spec.scenario === 'string' ? pathFrom(own, spec.scenario) : undefined;
    if (!external && !isMapping(spec.scenario)) {
      throw errorAt(input, ['scenario'], "must be a scenario with $parameters in it, or such a file's path");
    }
    const file = external ?? own;
    const text = readScenarioText(file, this.#files);
    if (isXml(text, file)) {
      return variationsOf(
        spec,
        input,
        { name, ...xoscTemplate(parseXmlOnce(text, file)) },
        this.#files,
        this.#mostCases,
      );
    }
    const { values } = readTemplate(file, this.#files);
    const template = {
      name,
      file,
      accepted: referencesIn(values),
      mentioned: mentionsIn(values),
      uses: usesInScenario(values),
    };
    return { ...variationsOf(spec, input, template, this.#files, this.#mostCases), template: external };
  }
}

/** A path, or else the name of a bundled suite or scenario. */
function findSuite(given: string, path = given): string {
  if (existsSync(path) || /[\\/.]/.test(given)) return path;
  const bundled = new Map([...bundledFiles(), ...bundledFiles('suites')]);
  const name = matchWord(given, [...bundled.keys()]);
  if (name !== undefined) return bundled.get(name) as string;
  throw new InputError(
    `there is no such file, folder or bundled suite; ${suggest(given, [...bundled.keys()])}`,
    { file: path },
  );
}

/** Its parts are the inputs. */
export function collectSuite(inputs: readonly string[], files: Files, redraw?: Redraw): Suite & JoinedList {
  const collector = new Collector(files, MOST_CASES, redraw);
  const suites = inputs.map((given) => collector.input(given));
  const suite = { ...(suites.length === 1 ? suites[0] : { name: 'suite' }), ...concatenate(suites) };
  if (suite.size > MOST_CASES)
    throw new InputError(`there are ${suite.size} cases, over the limit of ${MOST_CASES}; run fewer at once`);
  return suite;
}

/** One suite for a search, which lists no cases and so has no limit to their number. */
export function collectUnlisted(input: string, files: Files): Suite {
  return new Collector(files, Number.POSITIVE_INFINITY).input(input);
}
