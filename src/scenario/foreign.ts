import { dirname, isAbsolute, parse, relative, resolve } from 'node:path';
import * as z from 'zod';
import { checkInput, checkVersion } from '../input/check.js';
import { InputError } from '../input/errors.js';
import type { Files } from '../input/files.js';
import { digestOnce, pathFrom } from '../input/files.js';
import { type Located, locatedAt } from '../input/located.js';
import { MAX_XML_BYTES, parseXmlOnce, type XmlElement } from '../input/xml.js';
import { draftCommonRoad } from './commonroad/draft.js';
import { type Draft, filesOf, type ReadOptions } from './draft.js';
import { kindOf, type XmlKind } from './file-kind.js';
import { SCENARIO_VERSION, scenarioSchema } from './format.js';
import type { Overrides } from './openscenario/document/parameter-scope.js';
import { resolveDocument } from './openscenario/document/resolve.js';
import { draftOpenScenario } from './openscenario/draft.js';

export interface LoadOptions extends ReadOptions {
  /** Values for an OpenSCENARIO file's global parameters. */
  readonly parameters?: Overrides;
}

const DIGEST_LENGTH = 16; // hexadecimal digits; enough to notice an edit

/** No union, which would respell the text "007" as a number: only the declaration knows the type. */
const overrideSchema = z.custom<number | boolean | string>(
  (value) => ['number', 'boolean', 'string'].includes(typeof value),
  'must be a number, text, true or false',
);

export const overridesSchema = z.record(z.string(), overrideSchema);

/** Stands for a scenario that is in another tool's format: in a result, or as a file that a search wrote. */
const referenceSchema = z.strictObject({
  version: scenarioSchema.shape.version,
  format: z.enum(['openscenario', 'commonroad']),
  file: z.string().min(1),
  parameters: overridesSchema.optional(),
  ego: z.string().optional(),
  ignoreControllers: z.boolean().optional(),
  duration: scenarioSchema.shape.duration.optional(),
  config: z.unknown().optional(),
  /** Of each file that was read, by its path from the scenario's folder. */
  digests: z.record(z.string(), z.string()).default({}),
});

type Format = z.output<typeof referenceSchema>['format'];

const NOT_SCENARIOS: Readonly<Record<Exclude<XmlKind, Format>, string>> = {
  distribution: 'this is an OpenSCENARIO parameter distribution; run it with `cilqr suite`',
  catalog: 'this is an OpenSCENARIO catalog; run a scenario that refers to it',
  opendrive: "this is an OpenDRIVE map; name it in a scenario's road.file, or in an .xosc's <LogicFile>",
  spawnPoses:
    "this holds only spawn poses for scenario_runner's Python scenarios; write a scenario with road.town and " +
    'ego.start, or run an .xosc',
  routes: 'this is a list of routes for scenario_runner; write a scenario with road.town, or run an .xosc',
  other: 'this XML is no scenario; its root must be <OpenSCENARIO> or <commonRoad>',
};

export function formatOf(root: XmlElement): Format {
  const kind = kindOf(root);
  if (kind === 'openscenario' || kind === 'commonroad') return kind;
  throw new InputError(NOT_SCENARIOS[kind], root.place);
}

function shortDigest(text: string): string {
  return digestOnce(text).slice(0, DIGEST_LENGTH);
}

/** `text` is that of `file`. */
export function draftOfXml(text: string, file: string, options: LoadOptions): Draft {
  const root = parseXmlOnce(text, file);
  const format = formatOf(root);
  const { parameters, ego, ignoreControllers } = options;
  if (format === 'commonroad') refuseParameters(file, options);

  const inner = filesOf(options);
  const texts = new Map([[file, text]]);
  const files: Files = {
    list: (folder) => inner.list(folder),
    read(path, maxBytes) {
      const read = inner.read(path, maxBytes);
      texts.set(path, read);
      return read;
    },
  };
  const source = {
    format,
    file: resolve(file),
    parameters,
    ego,
    ...(ignoreControllers && { ignoreControllers }),
  };
  const identity = { name: parse(file).name, source };
  const draft =
    format === 'commonroad'
      ? draftCommonRoad(root, identity, { ...options, files })
      : draftOpenScenario(resolveDocument(root, files, parameters), identity, { ...options, files });
  return {
    ...draft,
    build(survey) {
      const built = draft.build(survey);
      const digests = [...texts].map(([path, read]) => [relative(dirname(file), path), shortDigest(read)]);
      return { ...built, source: { ...source, digests: Object.fromEntries(digests) } };
    },
  };
}

export function refuseParameters(file: string, { parameters = {} }: LoadOptions): void {
  const [name] = Object.keys(parameters);
  if (name === undefined) return;
  throw new InputError(`only an OpenSCENARIO file has parameters, so "${name}" cannot be set; drop it`, {
    file,
  });
}

/** A reference with the path of its file, provided that the scenario's files are as they were. */
export function checkReference(input: Located, files: Files): z.output<typeof referenceSchema> {
  checkVersion(input, SCENARIO_VERSION);
  const reference = checkInput(referenceSchema, input);
  const { file: written, digests } = reference;
  const file = isAbsolute(written) ? written : pathFrom(input.placeOf([]).file, written);
  for (const [name, digest] of Object.entries(digests)) {
    const path = resolve(dirname(file), name);
    if (shortDigest(files.read(path, MAX_XML_BYTES)) === digest) continue;
    throw new InputError(
      `${path} has changed since this result was written; restore it, or run ${file} itself`,
      input.placeOf(['digests', name]),
    );
  }
  return { ...reference, file };
}

export function draftOfReference(input: Located, options: LoadOptions): Draft {
  const files = filesOf(options);
  const { file, parameters, ego, ignoreControllers, duration, config } = checkReference(input, files);
  const draft = draftOfXml(files.read(file, MAX_XML_BYTES), file, {
    ...options,
    duration: options.duration ?? duration,
    parameters: options.parameters ? { ...parameters, ...options.parameters } : parameters,
    ego: options.ego ?? ego,
    ignoreControllers: options.ignoreControllers ?? ignoreControllers,
  });
  return {
    ...draft,
    build(survey) {
      const built = draft.build(survey);
      return { ...built, config: [...built.config, locatedAt(input, ['config'], config ?? {})] };
    },
  };
}
