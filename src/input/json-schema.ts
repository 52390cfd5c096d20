import { z } from 'zod';
import { dimensionOf } from './quantity.js';
import { unitsOf } from './units.js';

/** The JSON Schema of a file in its clean spelling, for editors. Quantities may carry a unit. */
export function toJsonSchema(schema: z.ZodType): object {
  return z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    override: ({ zodSchema, jsonSchema }) => {
      const dimension = dimensionOf(zodSchema);
      if (!dimension) return;
      const units = unitsOf(dimension).map((unit) => unit.replace('^', '\\^'));
      const sign = (jsonSchema.minimum ?? -1) < 0 ? '-?' : '';
      // The bounds apply to numbers only, and the pattern to strings only.
      Object.assign(jsonSchema, {
        type: ['number', 'string'],
        pattern: `^${sign}[0-9]+(\\.[0-9]+)? ?(${units.join('|')})$`,
      });
    },
  });
}
