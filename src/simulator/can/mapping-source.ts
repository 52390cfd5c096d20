import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../input/errors.js';
import { packageFile } from '../../input/package-files.js';

/** Those of a maker's kit need the user's copy of its DBC. */
export const SHIPPED_MAPPINGS = ['cilqr', 'kit', 'pacmod3', 'raptor'];

/** Absolute paths, since the gateway reads them. `dbc` replaces the one that the mapping names. */
export interface MappingSource {
  readonly mapping?: string;
  readonly dbc?: string;
}

/** From `--mapping`, which is a file or else the name of a shipped mapping, and `--dbc`. */
export function mappingSource({ mapping, dbc }: MappingSource): MappingSource {
  if (dbc !== undefined && mapping === undefined)
    throw new InputError('a DBC alone does not say what to send; add --mapping', { file: `--dbc ${dbc}` });
  if (dbc !== undefined && !existsSync(dbc))
    throw new InputError('there is no such file', { file: `--dbc ${dbc}` });
  return { mapping: mapping && mappingFile(mapping), dbc: dbc && resolve(dbc) };
}

function mappingFile(given: string): string {
  if (existsSync(given)) return resolve(given);
  const name = given.toLowerCase();
  if (SHIPPED_MAPPINGS.includes(name)) return packageFile(`python-shim/src/cilqr_shim/gateway/${name}.yaml`);
  throw new InputError(`there is no such file; give a path, or one of ${SHIPPED_MAPPINGS.join(', ')}`, {
    file: `--mapping ${given}`,
  });
}
