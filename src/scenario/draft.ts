import { InputError, type Place } from '../input/errors.js';
import { DISK, type Files } from '../input/files.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import type { Scenario, Survey } from './scenario.js';

/** What reading a scenario depends on, beside its own file. */
export interface ReadOptions {
  /** Default: the disk. */
  readonly files?: Files;
  /** Replaces the scenario's duration. A route through a map is followed far enough for it. */
  readonly duration?: number;
  /** Which of a foreign file's entities or planning problems is driven. */
  readonly ego?: string;
  /** Lets OpenSCENARIO traffic follow its script in place of controllers that would be refused. */
  readonly ignoreControllers?: boolean;
}

/** A scenario that has been read and checked as far as it can be without a simulator. */
export interface Draft {
  readonly name: string;
  /** A map that only a simulator has. */
  readonly town?: { readonly name: string; readonly place: Place };
  /** From a result.json: the options of the run that wrote it. */
  readonly recorded?: { readonly driver?: string; readonly seed?: number; readonly profile?: VehicleProfile };
  build(survey?: Survey): Scenario;
}

export function filesOf({ files = DISK }: ReadOptions): Files {
  return files;
}

export function surveyFor({ name, place }: NonNullable<Draft['town']>, survey: Survey | undefined): Survey {
  if (survey) return survey;
  throw new InputError(
    `the town "${name}" is a map of CARLA's; run with --sim carla, or name its .xodr file`,
    place,
  );
}
