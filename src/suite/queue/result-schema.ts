import * as z from 'zod';
import { RESULT_VERSION, type RunResult } from '../../evaluation/result.js';

/** JSON turns the NaN of a run that diverged into null, here as in result.json. */
const measure = z.number().nullable() as z.ZodType<number>;
const sentences = z.array(z.string());
const percentiles = z.record(z.enum(['p50', 'p99', 'max']), measure);

/** What a summary and its reports read. A run's record of its own input is only passed on. */
export const resultSchema = z.looseObject({
  version: z.literal(RESULT_VERSION),
  name: z.string(),
  verdict: z.enum(['pass', 'fail', 'error']),
  reasons: sentences,
  failures: z.array(z.object({ criterion: z.string(), time: measure })),
  warnings: sentences,
  error: z.enum(['simulator', 'driver', 'input']).optional(),
  collision: z
    .object({
      time: measure,
      with: z.string(),
      atFault: z.boolean(),
      relativeSpeed: measure,
      avoidable: z.boolean(),
      lastChance: measure,
      threatTime: measure,
      escape: z
        .object({ manoeuvre: z.string(), startTime: measure, dt: measure, states: z.array(z.array(measure)) })
        .nullable(),
      detectedBy: z.array(z.enum(['boxes', 'sensor'])),
    })
    .nullable(),
  goal: z.object({ reached: z.boolean(), time: measure }).nullable().default(null),
  minClearance: measure,
  criticality: z.record(z.enum(['minTimeToCollision', 'minTimeHeadway', 'maxRequiredDecel']), measure),
  extremes: z
    .object({
      edgeClearance: measure,
      idle: measure,
      lineRiding: measure,
      progress: measure,
      nearest: z.object({ actor: z.string(), side: z.enum(['front', 'side', 'rear']) }).nullable(),
    })
    .optional(),
  offRoad: z.boolean(),
  finalLaneOffset: measure,
  peaks: z.record(z.enum(['decel', 'lateralAccel', 'yawRate', 'jerk']), measure),
  distance: measure,
  cutIn: z.record(z.string(), measure).nullable(),
  r157: z.array(
    z.object({
      actor: z.string(),
      time: measure,
      mustAvoid: z.boolean(),
      exemptions: sentences,
      ttc: measure,
      ttcThreshold: measure,
      visibleFor: measure,
    }),
  ),
  planStatus: z.record(z.string(), z.int()),
  emergencyBraking: z.boolean(),
  events: z.array(z.looseObject({})),
  simSeconds: z.number(),
  wallSeconds: z.number(),
  planMs: percentiles,
  realTime: z
    .object({
      ticks: z.int(),
      missedDeadlines: z.int(),
      periodJitterMs: percentiles,
      feedbackToCommandMs: percentiles,
      commandDelayMs: percentiles,
    })
    .optional(),
  driver: z.string(),
  predictions: z.string(),
  simulator: z.looseObject({ name: z.string() }),
  background: z
    .object({ source: z.string(), version: z.string(), seed: z.int(), vehicles: z.int() })
    .optional(),
  seed: z.int(),
  duration: z.number(),
  settings: z.looseObject({}).nullable(),
  versions: z.object({ cilqr: z.string(), node: z.string() }),
}) as z.ZodType as z.ZodType<RunResult>;
