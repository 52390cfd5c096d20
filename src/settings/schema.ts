import * as z from 'zod';

function setting(initial: number, low: number, high: number, meaning: string): z.ZodDefault<z.ZodNumber> {
  return z.number().min(low).max(high).default(initial).describe(meaning);
}

function weight(initial: number, meaning: string): z.ZodDefault<z.ZodNumber> {
  return setting(initial, 0, 1e9, meaning);
}

const limits = z.strictObject({
  accel: setting(2, 0.1, 15, 'Greatest acceleration, m/s²'),
  decel: setting(4, 0.1, 15, 'Greatest deceleration in ordinary driving, m/s²'),
  emergencyDecel: setting(7.6, 0.1, 15, 'Greatest deceleration of all, m/s²; friction caps it too'),
  yawRate: setting(0.25, 0.01, 3, 'Greatest yaw rate, rad/s'),
  turnYawRate: z
    .number()
    .min(0.01)
    .max(3)
    .optional()
    .describe(
      'In its place in a slow turn, up to 3.55 m/s² sideways, rad/s. It is 1 unless `limits.yawRate` is set',
    ),
  lateralAccel: setting(6, 0.1, 15, 'Greatest lateral acceleration, m/s²; friction caps it too'),
  minDistance: setting(1, 0, 10, 'Clearance that the planner holds where it can, m'),
  risk: setting(0.1, 0.001, 0.5, 'Greatest collision probability per step, for the `risk` driver'),
});

const weights = z.strictObject({
  accel: weight(1, 'w_a, on acceleration'),
  yawRate: weight(20, 'w_r, on yaw rate'),
  lateralAccel: weight(1, 'On lateral acceleration: adds this times v² to w_r'),
  lane: weight(2, 'w_pref, on the distance from the lane centre'),
  drift: weight(0.55, 'On the speed across the lane'),
  speed: weight(1, 'w_vref, on the speed error'),
  finalHeading: weight(200, 'On the heading error at the end of the horizon'),
  finalSpeed: weight(1, 'On the speed error at the end of the horizon'),
  adjustPosition: weight(0, 'w_px and w_py of the adjusting cost'),
  adjustSpeed: weight(0, 'w_v of the adjusting cost'),
  adjustHeading: weight(0, 'w_ψ of the adjusting cost'),
});

const planner = z.strictObject({
  method: z
    .enum(['dependable', 'printed'])
    .default('dependable')
    .describe('`printed` is Algorithm 1 as the paper gives it'),
  horizon: setting(5, 1, 20, 'Length of a plan, s'),
  dt: setting(0.25, 0.05, 0.5, 'Step of a plan, s'),
  iterations: z.int().min(1).max(1000).default(30).describe('Most iterations from one start'),
  keepLane: z.boolean().default(false).describe('Never leave the lane'),
  overtake: z.boolean().default(false).describe('Change lane to pass slower traffic too'),
  timeGap: setting(1.5, 0.1, 10, 'Time gap when following, s'),
  standstillGap: setting(3, 0.5, 50, 'Gap to a stopped vehicle ahead, m'),
  comfortDecel: setting(
    3,
    0.1,
    15,
    'Above this deceleration, steering round is considered; for a cut-in, above half of it, m/s²',
  ),
  progressWeight: setting(
    0.05,
    0,
    100,
    'What a metre lost to slowing weighs in that choice; 1 equals 0.5 s at 2 m/s²',
  ),
  haste: z.number().min(0).max(100).optional().describe('Another name for `planner.progressWeight`'),
  deadline: z
    .number()
    .min(0)
    .max(10)
    .optional()
    .describe(
      'Wall time after which the best checked plan so far is used, s. Runs then no longer repeat exactly',
    ),
  timeout: setting(
    5,
    0.01,
    3600,
    "Wall time after which loading or a call of a user's own driver counts as hung, s",
  ),
  weights: weights.prefault({}),
  barrier: z
    .strictObject({
      q1: setting(4, 1e-6, 1e9, 'Height of a barrier at its limit'),
      q2: setting(8, 0.1, 100, 'Steepness of a barrier, 1/m'),
    })
    .prefault({}),
  damping: z
    .strictObject({
      initial: setting(1e-3, 1e-9, 1e9, 'Levenberg-Marquardt λ at the start'),
      scale: setting(30, 1.1, 1e6, 'Factor by which λ grows and shrinks'),
      max: setting(1e4, 1e-6, 1e20, 'λ at which the solver gives up'),
    })
    .prefault({}),
});

const prediction = z.strictObject({
  mode: z
    .enum(['estimated', 'fixed', 'exact'])
    .default('estimated')
    .describe(
      '`estimated`: filtered; `fixed`: filtered means, Σ = variance·I; `exact`: true futures, same Σ',
    ),
  variance: setting(0.25, 0, 25, 'Position variance in the modes `fixed` and `exact`, m²'),
});

const sensor = z.strictObject({
  positionNoise: setting(0, 0, 5, 'Standard deviation per axis, m'),
  velocityNoise: setting(0, 0, 5, 'Standard deviation per axis, m/s'),
  headingNoise: setting(0, 0, 1, 'Standard deviation, rad'),
  delay: setting(0, 0, 2, 'Age of what is reported, s, rounded up to whole ticks'),
  dropout: setting(0, 0, 0.95, 'Chance that an actor is missing from one report'),
  range: setting(250, 1, 2000, 'Actors further away are not reported, m'),
  occlusion: z.boolean().default(false).describe('An actor wholly hidden behind others is not reported'),
});

const road = z.strictObject({
  friction: setting(1, 0.1, 1.5, 'Peak friction coefficient μ: 1 is dry, 0.5 wet'),
});

function threshold(meaning: string): z.ZodOptional<z.ZodNumber> {
  return z.number().min(0).max(1000).optional().describe(meaning);
}

const criteria = z.strictObject({
  collision: z
    .enum(['any', 'at-fault', 'avoidable', 'ignore'])
    .default('any')
    .describe('Which collisions fail a run. It goes on after one that does not'),
  minClearance: setting(0, 0, 100, 'Least gap to any actor, m'),
  road: z.boolean().default(true).describe('Leaving the road fails'),
  goal: z
    .boolean()
    .default(true)
    .describe('Missing the goal fails; off for CommonRoad and OpenSCENARIO files'),
  events: z.boolean().default(true).describe('A scripted event that never fires fails'),
  maxDecel: threshold('Greatest deceleration, m/s²'),
  maxLateralAccel: threshold('Greatest lateral acceleration, m/s²'),
  maxJerk: threshold('Greatest jerk along the path, from tick to tick, m/s³'),
  minTimeToCollision: threshold('Least time to collision, s'),
  minTimeHeadway: threshold('Least time headway, s'),
  maxRequiredDecel: threshold('Greatest deceleration that a leader may come to require, m/s²'),
  maxLineRiding: threshold('Longest time with the body over a lane line, s'),
  endInLane: z.boolean().default(false).describe('Ending outside the wanted lane fails'),
  maxIdle: setting(2, 0, 1e6, 'Longest time for which the ego may stand or crawl with nothing in its way, s'),
  minProgress: setting(0, 0, 1, 'Least distance, as a share of what the wanted speed would cover'),
});

/** Everything that `--config`, `--set` and a scenario's `config` can change. */
export const settingsSchema = z.strictObject({
  limits: limits.prefault({}),
  planner: planner.prefault({}),
  prediction: prediction.prefault({}),
  sensor: sensor.prefault({}),
  road: road.prefault({}),
  criteria: criteria.prefault({}),
});

/** Drivers and readers of results may use either name of the progress weight, so both hold its value. */
export type Settings = z.output<typeof settingsSchema> & { planner: { haste: number } };
type AddedIn02 = 'overtake' | 'progressWeight';
/** As a result of any version holds them. */
export type StoredSettings = Omit<Settings, 'planner'> & {
  planner: Omit<Settings['planner'], AddedIn02> & Partial<Pick<Settings['planner'], AddedIn02>>;
};
/** Any part of the settings. */
export type SettingsInput = z.input<typeof settingsSchema>;
