// Plans for different lanes answer to different references, so they are compared on this common scale.
// One unit is half a second at 2 m/s², forwards or sideways.

import type { DrivingTask } from '../../driver/contract.js';
import { clamp } from '../../math/scalar.js';
import { type Prediction, speedAlongRoad } from '../../prediction/prediction.js';
import type { ControlLimits } from '../../vehicle/control-limits.js';
import type { Rollout } from '../optimiser/wasm/rollout.js';
import type { Reference } from '../optimiser/wasm/tables.js';
import { brakingOf, CLOSE_BY } from '../route/lane-traffic.js';

export const CRASH = 2000;
/** A harm below the first is no reason to do anything, and above the second a crash is in sight. */
export const TOLERABLE = 3;
export const DIRE = 100;
const IMPACT = 10; // per (m/s)²
/** A contact this far ahead counts half, since much will change before then. */
const HALF_LIFE = 3; // s
/** In a dash sideways the tyres' slip holds a car back by this time for each m/s of its speed. */
const TRAILING = 0.005; // s²/m
const ORDINARY_DRIFT = 2; // m/s across the road, which `limits.minDistance` allows for
const SURE = 0.3; // m
const EDGE_GAP = 0.2; // m
const GOODWILL = 0.12; // of a crash, for passing a vehicle that brakes firmly
const TURNING_BACK = 0.3; // of that
const FIRM_BRAKING = 2.5; // m/s²
const SHEDDING = 4; // per m/s braked away, which those behind lose too
const MOST_SHED = 10; // m/s that count, so that a full stop is not put at a swerve's price
const EFFORT = 0.5; // per (m/s²)²·s

/** The chance that a predicted gap ends in contact: none at `safeGap`, a half at zero, and certain at `SURE` m deep. */
function chanceOfContact(gap: number, safeGap: number): number {
  return gap > 0 ? (1 - gap / safeGap) ** 3 / 2 : Math.min(1, (1 - gap / SURE) / 2);
}

/** The expected cost of the worst moment of a measured rollout. Leaving the road is a crash at the car's own speed. */
export function harmOf(rollout: Rollout, safeGap: number, dt: number): number {
  const { gap, closing, edgeGap, speed, heading, roadHeading, fork, steps } = rollout;
  let traffic = 0;
  let road = 0;
  for (let k = fork; k <= steps; k++) {
    const across = Math.abs(speed[k] * (heading[k] - roadHeading[k]));
    const clear = gap[k] - TRAILING * speed[k] * Math.max(0, across - ORDINARY_DRIFT);
    if (clear >= safeGap && edgeGap[k] >= EDGE_GAP) continue;
    const discount = 2 ** ((-k * dt) / HALF_LIFE);
    if (clear < safeGap)
      traffic = Math.max(
        traffic,
        discount * chanceOfContact(clear, safeGap) * (CRASH + IMPACT * closing[k] ** 2),
      );
    if (edgeGap[k] < EDGE_GAP)
      road = Math.max(
        road,
        discount * chanceOfContact(edgeGap[k], EDGE_GAP) * (CRASH + IMPACT * speed[k] ** 2),
      );
  }
  return traffic + road;
}

/** The effort of a plan, and the speed and distance that it loses. */
export function discomfortOf(
  rollout: Rollout,
  reference: Reference,
  { speed, settings }: DrivingTask,
): number {
  const { dt, progressWeight } = settings.planner;
  let sum = 0;
  let shed = 0;
  for (let k = 0; k < rollout.steps; k++) {
    const lateral = rollout.speed[k] * (rollout.yawRate[k] - reference.yawRate[k]);
    sum +=
      EFFORT * (rollout.accel[k] ** 2 + lateral ** 2) + progressWeight * Math.abs(speed - rollout.speed[k]);
    shed += Math.max(0, -rollout.accel[k]) * dt;
  }
  return sum * dt + SHEDDING * Math.min(shed, MOST_SHED);
}

export const AT_THE_LIMIT = 0.95;

/** The greatest share of the limits on braking and turning that a plan uses. */
export function strainOf({ accel, yawRate, speed, steps }: Rollout, limits: ControlLimits): number {
  let strain = 0;
  for (let k = 0; k < steps; k++)
    strain = Math.max(
      strain,
      -accel[k] / limits.decel,
      Math.abs(yawRate[k]) / (limits.yawRateAt(speed[k]) || 1),
    );
  return strain;
}

/**
 * What it costs to depend on the goodwill of the vehicles that a swerve passes. A branch answers a move that begins
 * now, but one that brakes hard may take the ego's way out at any time, and one that leaves a lane may turn back.
 */
export function goodwillOf(
  plan: Rollout,
  { actors, chasers }: Readonly<Record<'actors' | 'chasers', readonly Prediction[]>>,
  { size, settings }: DrivingTask,
): number {
  const { dt } = settings.planner;
  // To be rid of a follower is no reason to count on that.
  const turningBack = chasers.length > 0 ? 1 : TURNING_BACK;
  let sum = 0;
  for (const actor of actors) {
    if (actor.s[0] < plan.s[0] || actor.kind !== 'vehicle') continue;
    const level = actor.s.findIndex((s, k) => s - (actor.length + size.length) / 2 < plan.s[k]);
    const aside = plan.offset[level] - actor.offset[level];
    if (level < 0 || Math.abs(aside) > CLOSE_BY + size.width) continue;
    const isLeaving = actor.intent === 'change' && aside * (actor.offset[plan.steps] - actor.offset[0]) < 0;
    const distrust = clamp((2 * brakingOf(actor, dt)) / FIRM_BRAKING - 1, isLeaving ? turningBack : 0, 1);
    const passing = plan.speed[level] - speedAlongRoad(actor, level, dt);
    sum += GOODWILL * distrust * (CRASH + IMPACT * passing ** 2);
  }
  // Nor is it a reason to swap lanes with one that is still moving in behind.
  for (const chaser of chasers) {
    const isInLine = (k: number): boolean =>
      Math.abs(plan.offset[k] - chaser.offset[0]) < (chaser.width + size.width) / 2;
    const isSwap = chaser.intent === 'change' && !isInLine(0) && isInLine(plan.steps);
    if (isSwap) sum += GOODWILL * (CRASH + IMPACT * (speedAlongRoad(chaser, 0, dt) - plan.speed[0]) ** 2);
  }
  return sum;
}
