import type { Place } from '../input/errors.js';

/** Some settings as a user gave them, not yet checked. */
export interface SettingsLayer {
  readonly values: unknown;
  /** Where the key at `path` was written. */
  placeOf(path: readonly PropertyKey[]): Place;
}
