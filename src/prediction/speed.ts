import { clamp, lerp } from '../math/scalar.js';
import { significant } from './axis-filter.js';
import { ERRATIC, HOLDING, STEPPING } from './modes.js';
import { SpeedChange } from './motion.js';
import type { Track } from './track.js';

const ACCEL_FADE = 1.5; // s
const FADE_PER_DECEL = 1.5; // s per m/s²: braking is kept up for longer
/** A fade so slow that the acceleration is as good as steady, s. */
export const STEADY = 1000;
/** Shares of the road's grip. Braking is more and more taken as meant, and so as steady, from one to the other. */
const FIRM_BRAKING = 0.2;
const HARD_BRAKING = 0.4;

// Of an erratic driver.
const JOLT = 0.15; // s for which an acceleration lasts
const FOLLOWING_LAG = 3.5; // s, the time constant with which the speed of the car ahead is taken on
const EASING_OFF = 1; // m/s²; a trend of braking beyond this is no chance
const CLOSE = 2; // s of headway; beyond it, the pull of the car ahead falls off as 1/headway
const CRAWL = 3; // m/s; headway is reckoned at no less

/** The speed along the road that is expected of an actor: an acceleration that dies away. */
export interface ExpectedSpeed {
  readonly speed: number;
  readonly accel: number;
  /** Time constant, s. */
  readonly fade: number;
}

/** What lasts of an erratic driver's acceleration: following the car ahead, and braking that is kept up. */
function underlyingAccel({ place, surroundings: { leader }, trend }: Track): number {
  const braking = Math.min(0, trend + EASING_OFF);
  if (!leader) return braking;
  const headway = (leader.s - place.s) / Math.max(place.speed, CRAWL);
  return braking + ((Math.max(0, leader.speed) - place.speed) * Math.min(1, CLOSE / headway)) / FOLLOWING_LAG;
}

/** `grip` is μ·g. */
export function expectedSpeed(track: Track, grip: number): ExpectedSpeed {
  const { followsLanes, erratic } = track;
  const { estimate, filters, probabilities } = track.along;
  // Noise must not make a standing car roll back into the one behind it.
  const doubt = (followsLanes && estimate.v < 0 ? 6 : 3) * Math.sqrt(estimate.vv);
  if (Math.abs(estimate.v) < doubt) return { speed: 0, accel: 0, fade: ACCEL_FADE };

  const direction = Math.sign(estimate.v);
  const held = probabilities[HOLDING] * filters[HOLDING].a + probabilities[STEPPING] * filters[STEPPING].a;
  const fidget = erratic * filters[ERRATIC].a;
  const seen = significant(estimate.a, estimate.aa);
  const meant = clamp(((-direction * seen) / grip - FIRM_BRAKING) / (HARD_BRAKING - FIRM_BRAKING), 0, 1);
  const following = followsLanes && direction > 0 ? erratic * underlyingAccel(track) : 0;
  const accel = lerp(significant(held, estimate.aa) + following, estimate.a, meant);
  const fade = lerp(ACCEL_FADE + FADE_PER_DECEL * Math.max(0, -direction * accel), FOLLOWING_LAG, erratic);
  return {
    speed: direction * Math.max(0, direction * (estimate.v + (1 - meant) * fidget * JOLT)),
    accel,
    fade: 1 / lerp(1 / fade, 1 / STEADY, meant),
  };
}

export function motionOf({ speed, accel, fade }: ExpectedSpeed): SpeedChange {
  return new SpeedChange(0, speed, accel, fade);
}
