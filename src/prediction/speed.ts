import { clamp, lerp } from '../math/scalar.js';
import { significant } from './axis-filter.js';
import { SpeedChange } from './motion.js';
import type { Track } from './track.js';

const ACCEL_FADE = 1.2; // s
const FADE_PER_DECEL = 12; // s per m/s²: braking is kept up for longer
/** A fade so slow that the acceleration is as good as steady, s. */
export const STEADY = 1000;
/** Shares of the road's grip. Braking is more and more taken as meant, and so as steady, from one to the other. */
const FIRM_BRAKING = 0.2;
const HARD_BRAKING = 0.4;

/** On other lanes than the road's, an acceleration is believed up to this, and beyond as far as its trend bears it out. */
const UNPROVEN = 0.5; // m/s²
const BY_TREND = 1.5;

// Of an erratic driver.
const FIDGET = 0.27; // share of the grip by which its braking must be harder to count as much
const JOLT = 0.1; // s for which an acceleration lasts
const ERRATIC_FADE = 2.4; // s, of what underlies the jolts
const FOLLOWING_LAG = 2.5; // s, the time constant with which the speed of the car ahead is taken on
const EASING_OFF = 0.35; // m/s²; a trend of braking beyond this is no chance
const CLOSE = 3.5; // s of headway; beyond it, the pull of the car ahead falls off as 1/headway
const MOST_PULL = 1.6; // m/s²
const CRAWL = 3; // m/s; headway is reckoned at no less

/** The speed that is expected of an actor, with an acceleration that dies away. */
export interface ExpectedSpeed {
  readonly speed: number;
  readonly accel: number;
  /** Time constant, s. */
  readonly fade: number;
}

/** What lasts of an erratic driver's acceleration: following the car ahead, and braking that is kept up. */
function underlyingAccel(
  { place, surroundings: { leader }, habits, followsLanes }: Track,
  direction: number,
): number {
  const braking = direction * Math.min(0, direction * habits.trend + EASING_OFF);
  if (!leader || !followsLanes || direction < 0) return braking;
  const headway = (leader.s - place.s) / Math.max(place.speed, CRAWL);
  const pull = ((Math.max(0, leader.speed) - place.speed) * Math.min(1, CLOSE / headway)) / FOLLOWING_LAG;
  return braking + clamp(pull, -MOST_PULL, MOST_PULL);
}

/** `grip` is μ·g. */
export function expectedSpeed(driver: Track, grip: number): ExpectedSpeed {
  const { erratic } = driver.habits;
  const { estimate } = driver.along;
  // Noise must not make a standing car roll back into the one behind it.
  const doubt = (driver.followsLanes && estimate.v < 0 ? 6 : 3) * Math.sqrt(estimate.vv);
  if (Math.abs(estimate.v) < doubt) return { speed: 0, accel: 0, fade: ACCEL_FADE };

  const direction = Math.sign(estimate.v);
  const seen = significant(estimate.a, estimate.aa);
  const braking = (-direction * seen) / grip - FIDGET * erratic;
  const meant = clamp((braking - FIRM_BRAKING) / (HARD_BRAKING - FIRM_BRAKING), 0, 1);
  const usual = lerp(seen, underlyingAccel(driver, direction), erratic);
  // A jolt that is taken for a stop would have the ego pull out in front of a car on another street.
  const most = driver.isElsewhere
    ? UNPROVEN + BY_TREND * Math.abs(driver.habits.trend)
    : Number.POSITIVE_INFINITY;
  const accel = clamp(
    driver.isElsewhere ? direction * driver.habits.recent : lerp(usual, estimate.a, meant),
    -most,
    most,
  );
  const fade = ACCEL_FADE + FADE_PER_DECEL * Math.max(0, -direction * accel);
  const jolted = estimate.v + (1 - meant) * erratic * estimate.a * JOLT;
  return {
    speed: jolted * direction > 0 ? jolted : 0,
    accel: jolted * direction > 0 ? accel : 0,
    fade: 1 / lerp(lerp(1 / fade, 1 / ERRATIC_FADE, erratic), 1 / STEADY, meant),
  };
}

export function motionOf({ speed, accel, fade }: ExpectedSpeed): SpeedChange {
  return new SpeedChange(0, speed, accel, fade);
}
