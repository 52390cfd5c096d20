// One point of the space as a scenario file that needs neither its suite nor the command line.

import { resolve } from 'node:path';
import { Document, isCollection, isMap, visit } from 'yaml';
import type * as z from 'zod';
import { type Files, pathFrom } from '../input/files.js';
import { labelled } from '../input/located.js';
import { tidyInput } from '../input/tidy.js';
import { parseXmlOnce } from '../input/xml.js';
import { isXml, readScenarioText } from '../scenario/file-kind.js';
import { SCENARIO_VERSION, scenarioSchema } from '../scenario/format.js';
import type { Overrides } from '../scenario/openscenario/document/parameter-scope.js';
import { mergeLayers } from '../settings/layers.js';
import type { SettingsInput } from '../settings/schema.js';
import { readTemplate } from '../suite/cases/case-draft.js';
import { fillTemplate } from '../suite/cases/template.js';
import { overridesFor } from '../suite/cases/xosc-template.js';
import type { Job } from '../suite/job.js';
import { layersOf } from '../suite/preflight.js';

/** In SI units and the schema's spelling, without the defaults. */
export type Native = z.input<typeof scenarioSchema>;

export interface Reference {
  readonly version: number;
  readonly format: 'openscenario';
  readonly file: string;
  readonly parameters: Overrides;
  readonly ego?: string;
  readonly ignoreControllers?: boolean;
  readonly duration?: number;
  readonly config?: SettingsInput;
  /** The text that stands for `file`'s, once parts have been cut out of it. */
  readonly xosc?: string;
}

/** Any path in it is absolute. */
export type Standalone = Native | Reference;

export function isNative(scenario: Standalone): scenario is Native {
  return !('format' in scenario);
}

function unlessEmpty<Mapping extends object>(mapping: Mapping): Mapping | undefined {
  return Object.values(mapping).some((value) => value !== undefined) ? mapping : undefined;
}

const ACTOR_KEYS = Object.keys(scenarioSchema.shape.traffic.unwrap().element.shape);

/** A template's merged keys come last, which reads badly. */
function inUsualOrder<Actor extends object>(actor: Actor): Actor {
  const entries = Object.entries(actor).sort(([a], [b]) => ACTOR_KEYS.indexOf(a) - ACTOR_KEYS.indexOf(b));
  return Object.fromEntries(entries) as Actor;
}

function nativeOf(job: Job, files: Files): Native {
  const { file, parameters = {} } = job.case;
  const filled = fillTemplate(readTemplate(file, files), parameters);
  const { $schema, name, description, version, config, ...written } = tidyInput(
    scenarioSchema,
    filled,
  ) as Native;
  const { road: surface, ...settings } = mergeLayers([labelled(config ?? {}, file), ...layersOf(job)]);
  const map = written.road?.file;
  const { friction = written.road?.friction, ...others } = surface ?? {};
  return {
    version: SCENARIO_VERSION,
    ...written,
    duration: job.options.duration ?? written.duration,
    road: { ...written.road, file: map && resolve(pathFrom(file, map)), friction },
    traffic: written.traffic?.map(inUsualOrder),
    config: unlessEmpty({ ...settings, road: unlessEmpty(others) }),
  };
}

export function standaloneOf(job: Job, files: Files): Standalone {
  const { file, parameters = {} } = job.case;
  const text = readScenarioText(file, files);
  if (!isXml(text, file)) return nativeOf(job, files);
  return {
    version: SCENARIO_VERSION,
    format: 'openscenario',
    file: resolve(file),
    parameters: overridesFor(parseXmlOnce(text, file), parameters),
    ego: job.options.ego,
    ignoreControllers: job.options.ignoreControllers,
    duration: job.options.duration,
    config: unlessEmpty(mergeLayers(layersOf(job))),
  };
}

export function withPaths(scenario: Standalone, pathOf: (path: string) => string): Standalone {
  if (!isNative(scenario)) return { ...scenario, file: pathOf(scenario.file) };
  const { road } = scenario;
  return road?.file ? { ...scenario, road: { ...road, file: pathOf(road.file) } } : scenario;
}

/** By path, the texts that stand for those on the disk. */
export function editsOf(scenario: Standalone): Map<string, string> {
  return new Map(isNative(scenario) || scenario.xosc === undefined ? [] : [[scenario.file, scenario.xosc]]);
}

/** The same for scenarios that are the same. */
export function identityOf(scenario: Standalone): string {
  return [textOf(scenario), ...editsOf(scenario).values()].join('');
}

/** Laid out like the bundled scenarios: an event, a segment or a mapping of plain values, is one line. */
export function textOf(scenario: Standalone, comments: readonly string[] = []): string {
  const document = new Document({ ...scenario, xosc: undefined }, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value }) {
      if (['events', 'segments'].includes(String(key)) && isCollection(value)) {
        for (const item of value.items) if (isMap(item)) item.flow = true;
      } else if (isMap(value) && String(key) !== 'parameters') {
        value.flow = value.items.every((item) => !isCollection(item.value));
      }
    },
  });
  const heading = comments.map((line) => `# ${line.replace(/[\p{Cc}\u2028\u2029]/gu, ' ')}\n`).join('');
  return heading + document.toString({ lineWidth: 0 });
}
