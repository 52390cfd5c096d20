import { z } from 'zod';
import type { Dimension } from './units.js';

const dimensions = z.registry<{ dimension: Dimension }>();

/** Marks a number, held in SI, as one that users may also write with a unit, such as "36 km/h". */
export function quantity(dimension: Dimension, number: z.ZodNumber): z.ZodNumber {
  return number.clone().register(dimensions, { dimension });
}

export function dimensionOf(schema: z.core.$ZodType): Dimension | undefined {
  return dimensions.get(schema)?.dimension;
}
