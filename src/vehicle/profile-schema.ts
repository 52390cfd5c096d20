import * as z from 'zod';
import type { KeyPath } from '../input/located.js';
import { quantity } from '../input/quantity.js';
import { type PedalMap, PROFILE_VERSION, type SteeringMap, type VehicleProfile } from './profile.js';

const MAX_KNOTS = 200;

type Context = z.core.$RefinementCtx;

function refuse(context: Context, path: KeyPath, message: string): void {
  context.addIssue({ code: 'custom', path: [...path], message });
}

function ascending(knot: z.ZodNumber, least: number): z.ZodType<number[]> {
  return z
    .array(knot)
    .min(least)
    .max(MAX_KNOTS)
    .superRefine((knots, context) => {
      const i = knots.findIndex((value, index) => index > 0 && value <= knots[index - 1]);
      if (i > 0)
        refuse(context, [i], `is ${knots[i]}, after ${knots[i - 1]}; list each once, in rising order`);
    });
}

/** `direction` is 1 if more pedal gives more acceleration, and −1 if less. */
function checkPedalMap(
  { pedals, speeds, accelerations }: PedalMap,
  direction: number,
  context: Context,
): void {
  const last = pedals.length - 1;
  if (pedals[0] !== 0) refuse(context, ['pedals'], 'must start at 0; add a row for coasting');
  if (accelerations.length !== pedals.length) {
    const problem = `has ${accelerations.length} rows; give one for each of the ${pedals.length} pedals`;
    refuse(context, ['accelerations'], problem);
    return;
  }
  accelerations.forEach((row, i) => {
    if (row.length !== speeds.length) {
      const problem = `has ${row.length} values; give one for each of the ${speeds.length} speeds`;
      refuse(context, ['accelerations', i], problem);
    }
    const j = i === 0 ? -1 : row.findIndex((value, k) => direction * (value - accelerations[i - 1][k]) < 0);
    if (j >= 0) {
      const cure = `more pedal must not give ${direction > 0 ? 'less acceleration' : 'less braking'}`;
      const problem = `is ${row[j]}, after ${accelerations[i - 1][j]} in the row above; ${cure}, so mend one`;
      refuse(context, ['accelerations', i, j], problem);
    }
  });
  if (accelerations[last]?.every((value, j) => value === accelerations[0][j])) {
    refuse(context, ['accelerations', last], 'is the same as coasting; give what the pedal does');
  }
}

function checkSteering({ speeds, gains }: SteeringMap, context: Context): void {
  if (gains.length === speeds.length) return;
  refuse(context, ['gains'], `has ${gains.length} values; give one for each of the ${speeds.length} speeds`);
}

function checkWhole(profile: VehicleProfile, context: Context): void {
  const slowest = Math.max(profile.throttle.lag, profile.brake.lag, profile.steering.lag);
  if (profile.lag < slowest) {
    refuse(context, ['lag'], `is ${profile.lag}; it must be at least the slowest actuator's, ${slowest}`);
  }
  if (profile.understeer + profile.rearCompliance < 0) {
    refuse(context, ['understeer'], `is ${profile.understeer}; it must be at least minus rearCompliance`);
  }
}

const speed = quantity('speed', z.number().min(0).max(150));
const lag = quantity('time', z.number().min(0).max(2));

function pedalMap(direction: number): z.ZodType<PedalMap> {
  return z
    .strictObject({
      pedals: ascending(z.number().min(0).max(1), 2),
      speeds: ascending(speed, 2),
      accelerations: z.array(z.array(quantity('acceleration', z.number().min(-100).max(100)))),
      lag,
    })
    .superRefine((map, context) => checkPedalMap(map, direction, context));
}

/** The bounds are wide for any road vehicle, and catch degrees, millimetres and per cent. */
export const profileSchema: z.ZodType<VehicleProfile> = z
  .strictObject({
    version: z.literal(PROFILE_VERSION).default(PROFILE_VERSION),
    name: z.string().min(1).max(200),
    throttle: pedalMap(1),
    brake: pedalMap(-1),
    gearbox: z
      .strictObject({
        gears: z.array(z.strictObject({ throttle: pedalMap(1), brake: pedalMap(-1) })).min(1),
        neutral: pedalMap(-1),
      })
      .optional(),
    steering: z
      .strictObject({
        speeds: ascending(speed, 1),
        gains: z.array(z.number().positive().max(3)),
        lag,
        rate: z.number().positive(),
      })
      .superRefine(checkSteering),
    wheelbase: quantity('length', z.number().min(0.1).max(20)),
    understeer: z.number().min(-0.1).max(0.1),
    rearCompliance: z.number().min(0).max(0.1),
    loadTransfer: z.number().min(0).max(0.2),
    lag,
  })
  .superRefine(checkWhole);
