import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'vitest';

const folder = process.env.CILQR_DATA;

/** Third-party scenarios, roads and measurements, which the project does not ship. */
export const outsideData = {
  /** False, or the reason to skip. */
  missing: !(folder && existsSync(folder)) && 'the outside data is absent; set CILQR_DATA to its folder',
  path: (...parts) => join(folder ?? '', ...parts),
  /** A test that is skipped, with the reason, when the data is absent. */
  it: (name, test) =>
    it(name, (context) => {
      context.skip(Boolean(outsideData.missing), outsideData.missing || undefined);
      return test(context);
    }),
};
