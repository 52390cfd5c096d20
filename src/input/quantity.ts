import * as z from 'zod';
import type { Dimension } from './units.js';
import { unitsOf } from './units.js';

const dimensions = z.registry<{ dimension: Dimension }>();

/** Marks a number, held in SI, as one that users may also write with a unit, such as "36 km/h". */
export function quantity(dimension: Dimension, number: z.ZodNumber): z.ZodNumber {
  return number.clone().register(dimensions, { dimension });
}

export function dimensionOf(schema: z.core.$ZodType): Dimension | undefined {
  return dimensions.get(schema)?.dimension;
}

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
