import * as z from 'zod';
import { MOST_CASES } from './case.js';

export const SUITE_VERSION = 1;

const name = z.string().min(1).max(200);
const value = z.union([z.number(), z.boolean(), z.string().max(1000), z.null()]);
const choices = z.array(value).min(1);

export const suiteSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.int().min(SUITE_VERSION).max(SUITE_VERSION).default(SUITE_VERSION),
  name: name.optional(),
  description: z.string().max(10_000).optional(),
  scenarios: z.array(z.string().min(1)).min(1).optional(),
  scenario: z.unknown().optional(),
  table: z.string().min(1).optional(),
  sheet: name.optional(),
  hiddenRows: z.enum(['run', 'skip']).optional(),
  footer: z.boolean().optional(),
  grid: z
    .record(
      z.string(),
      z.union([choices, z.strictObject({ from: z.number(), to: z.number(), step: z.number().positive() })]),
    )
    .default({}),
  samples: z
    .strictObject({
      count: z.int().min(1).max(MOST_CASES),
      seed: z.int().min(0).default(1),
      of: z.record(z.string(), z.union([choices, z.strictObject({ min: z.number(), max: z.number() })])),
    })
    .optional(),
  where: z.string().optional(),
  labels: z.array(name).default([]),
  split: z.array(name).default([]),
  config: z.unknown().optional(),
});

export type SuiteSpec = z.output<typeof suiteSchema> & {
  /** Whether the samples' seed is another than the file's. */
  readonly reseeded?: boolean;
};
