import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as z from 'zod';
import { RESULT_VERSION } from '../../evaluation/result.js';
import { checkInput, checkVersion, peek } from '../../input/check.js';
import { readDocument } from '../../input/document.js';
import { InputError } from '../../input/errors.js';
import { type Located, locatedAt } from '../../input/located.js';
import { CARLA_MODEL3 } from '../../vehicle/carla-model3.js';
import { deriveProfile } from '../../vehicle/derive-profile.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import { profileSchema } from '../../vehicle/profile-schema.js';
import { SEDAN } from '../../vehicle/sedan.js';

const RESULT = 'result.json';
const TRACE = 'trace.csv';

const resultSchema = z.object({
  verdict: z.string(),
  simulator: z.object({ name: z.string(), blueprint: z.string().optional(), mode: z.string().optional() }),
  settings: z.object({ road: z.object({ friction: z.number().min(0.1) }) }).nullable(),
  profile: profileSchema.optional(),
  scenario: z.unknown().optional(),
});

type Result = z.output<typeof resultSchema>;

export interface StoredRun {
  readonly folder: string;
  readonly trace: string;
  /** Of the car that the commands were meant for. */
  readonly profile: VehicleProfile;
  readonly friction: number;
  /** For a run of a CommonRoad file, the result's reference to that. */
  readonly commonRoad?: Located;
  /** What to know before playing it back, a sentence each. */
  readonly warnings: readonly string[];
}

function profileOf({ profile, simulator }: Result, file: string): VehicleProfile {
  if (profile) return profile;
  if (simulator.name === 'builtin' || simulator.name === 'can') return deriveProfile(SEDAN);
  if (simulator.blueprint === 'vehicle.tesla.model3') return CARLA_MODEL3;
  throw new InputError(
    `the steering of ${simulator.blueprint ?? simulator.name} is not recorded; give its profile with --profile`,
    { file },
  );
}

function warningsOf({ verdict, simulator }: Result): string[] {
  const warnings = [];
  if (verdict !== 'pass') warnings.push(`The verdict of this run is "${verdict}".`);
  if (simulator.mode === 'shadow') warnings.push('This was a shadow run: its commands never drove the car.');
  if (simulator.name === 'carla')
    warnings.push("The pedals are those of CARLA's car, and are not converted.");
  return warnings;
}

/** `path` is a run's folder, or its result or trace. */
export function readStoredRun(path: string, profile?: VehicleProfile): StoredRun {
  const folder = [RESULT, TRACE].includes(basename(path)) ? dirname(path) : path;
  const file = join(folder, RESULT);
  const trace = join(folder, TRACE);
  if (!existsSync(file)) {
    const problem = existsSync(folder) ? `there is no ${RESULT} here` : 'there is no such folder';
    throw new InputError(`${problem}; name the folder of one finished run`, { file: folder });
  }
  const document = readDocument(file);
  if (peek(document, 'simulator') === undefined) {
    throw new InputError('this is not the result of a cilqr run', { file });
  }
  checkVersion(document, RESULT_VERSION);
  const result = checkInput(resultSchema, document);
  if (!existsSync(trace)) {
    throw new InputError(`this run kept no ${TRACE}; make one with \`cilqr run ${file}\``, { file: folder });
  }
  const scenario = locatedAt(document, ['scenario'], result.scenario);
  return {
    folder,
    trace,
    profile: profile ?? profileOf(result, file),
    friction: result.settings?.road.friction ?? 1,
    commonRoad: peek(scenario, 'format') === 'commonroad' ? scenario : undefined,
    warnings: warningsOf(result),
  };
}
