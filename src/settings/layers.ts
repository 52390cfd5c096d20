import { checkInput, checkVersion } from '../input/check.js';
import { readDocument } from '../input/document.js';
import { InputError } from '../input/errors.js';
import { errorAt, isMapping, type KeyPath, type Located, labelled } from '../input/located.js';
import { tidyInput } from '../input/tidy.js';
import { fold } from '../input/words.js';
import { findConflict } from './conflicts.js';
import { type Settings, type SettingsInput, settingsSchema } from './schema.js';

/** Some settings as a user gave them, not yet checked. */
export type SettingsLayer = Located;

const CONFIG_VERSION = 1;
const TURN_YAW_RATE = 1; // rad/s
const FILE_KEYS = ['version', '$schema'];

/** `--config paper`: Algorithm 1 with Table I as printed. */
export const PAPER_SETTINGS: SettingsInput = {
  limits: { accel: 2, decel: 4, emergencyDecel: 4, yawRate: 0.25, minDistance: 1, risk: 0.1 },
  planner: {
    method: 'printed',
    horizon: 5,
    dt: 0.25,
    iterations: 20,
    weights: {
      accel: 1e3,
      yawRate: 1e5,
      lateralAccel: 0,
      lane: 1e5,
      drift: 0,
      speed: 1e3,
      finalHeading: 1e4,
      finalSpeed: 1e3,
      adjustPosition: 1,
      adjustSpeed: 1e4,
      adjustHeading: 1e4,
    },
    barrier: { q1: 1e2, q2: 10 },
    damping: { initial: 1, scale: 5e2, max: 1e10 },
  },
};

/** `--config FILE` or `--config paper`. */
export function configLayer(fileOrPaper: string): SettingsLayer {
  if (fileOrPaper.toLowerCase() === 'paper') return labelled(PAPER_SETTINGS, '--config paper');
  const document = readDocument(fileOrPaper);
  checkVersion(document, CONFIG_VERSION);
  if (!isMapping(document.values)) return document;
  const entries = Object.entries(document.values).filter(([key]) => !FILE_KEYS.includes(fold(key)));
  return { ...document, values: Object.fromEntries(entries) };
}

/** `--set key.path=value`. The value stays text until the schema says what it is. */
export function assignmentLayer(assignment: string): SettingsLayer {
  const label = `--set ${assignment}`;
  const [, path, text] = /^([^=]+)=(.*\S.*)$/s.exec(assignment) ?? [];
  if (path === undefined) {
    throw new InputError('write key.path=value, as in limits.emergencyDecel=4', { file: label });
  }
  const value = text.trim().replace(/^(["'])(.*)\1$/, '$2');
  return labelled(
    path.split('.').reduceRight<unknown>((inner, key) => ({ [key]: inner }), value),
    label,
  );
}

// The cases of a suite share most of their layers.
const checked = new WeakMap<SettingsLayer, SettingsInput>();

/** What a layer sets, in the schema's spelling. A bad value is refused even if a later layer replaces it. */
export function checkLayer(layer: SettingsLayer): SettingsInput {
  let values = checked.get(layer);
  if (!values) {
    checkInput(settingsSchema, layer);
    values = tidyInput(settingsSchema, layer) as SettingsInput;
    refuseTwoWeights(values, layer);
    checked.set(layer, values);
  }
  return values;
}

function refuseTwoWeights({ planner }: SettingsInput, layer: SettingsLayer): void {
  const { haste, progressWeight = haste } = planner ?? {};
  if (haste === undefined || haste === progressWeight) return;
  const problem = `is ${haste}, but planner.progressWeight, the same setting, is ${progressWeight}; keep one`;
  throw errorAt(layer, ['planner', 'haste'], problem);
}

/** Under one name, a later layer's weight overrides an earlier one's however each spelt it. */
function withoutAlias(values: SettingsInput): SettingsInput {
  const { haste, ...planner } = values.planner ?? {};
  return haste === undefined ? values : { ...values, planner: { ...planner, progressWeight: haste } };
}

/** What the layers set between them, without the defaults. */
export function mergeLayers(layers: readonly SettingsLayer[]): SettingsInput {
  return layers.map(checkLayer).map(withoutAlias).reduce<unknown>(merge, {}) as SettingsInput;
}

/** The defaults, overridden key by key by each layer in turn. */
export function resolveSettings(layers: readonly SettingsLayer[]): Settings {
  const given = mergeLayers(layers);
  const parsed = settingsSchema.parse(given);
  // The default yaw rate is the paper's, for highways. One that a user sets holds everywhere.
  if (given.limits?.yawRate === undefined) parsed.limits.turnYawRate ??= TURN_YAW_RATE;
  // A spread with a new key gives each run's settings a shape of their own, for which V8 recompiles all their readers.
  parsed.planner.haste = parsed.planner.progressWeight;
  const settings = parsed as Settings;
  const conflict = findConflict(settings);
  if (!conflict) return settings;
  for (const layer of layers.toReversed()) {
    const path = conflict.paths.find((candidate) => sets(checkLayer(layer), candidate));
    if (path) throw new InputError(conflict.problem, layer.placeOf(path));
  }
  throw new InputError(conflict.problem);
}

function merge(base: unknown, override: unknown): unknown {
  if (!isMapping(base) || !isMapping(override)) return override;
  const merged = { ...base };
  for (const [key, value] of Object.entries(override)) merged[key] = merge(base[key], value);
  return merged;
}

function sets(values: unknown, [key, ...rest]: KeyPath): boolean {
  if (key === undefined) return values !== undefined;
  return isMapping(values) && sets(values[String(key)], rest);
}
