export interface IdmParameters {
  /** T, s. */
  readonly timeGap: number;
  /** s₀, m. */
  readonly standstillGap: number;
  /** a, m/s². */
  readonly accel: number;
  /** b, m/s². */
  readonly comfortDecel: number;
  /** δ. */
  readonly exponent: number;
}

/** Treiber's usual values for a car on a highway. */
export const USUAL: IdmParameters = {
  timeGap: 1,
  standstillGap: 2,
  accel: 1,
  comfortDecel: 1.5,
  exponent: 4,
};

const LEAST_GAP = 0.01; // m; keeps the result finite in contact

/**
 * The Intelligent Driver Model: a·(1 − (v/v₀)^δ − (wanted gap / gap)²). `gap` is bumper to bumper, and Infinity on a free
 * road. The braking is unbounded: the caller applies its vehicle's limit.
 */
export function idmAcceleration(
  speed: number,
  desiredSpeed: number,
  gap: number,
  closingSpeed: number,
  parameters: IdmParameters = USUAL,
): number {
  const { timeGap, standstillGap, accel, comfortDecel } = parameters;
  const dynamicGap = speed * (timeGap + closingSpeed / (2 * Math.sqrt(accel * comfortDecel)));
  const crowding = (standstillGap + Math.max(0, dynamicGap)) / Math.max(gap, LEAST_GAP);
  return freeAcceleration(Math.max(speed, 0), desiredSpeed, parameters) - accel * crowding * crowding;
}

function freeAcceleration(speed: number, desiredSpeed: number, parameters: IdmParameters): number {
  const { accel, comfortDecel, exponent } = parameters;
  if (speed === desiredSpeed) return 0;
  if (speed < desiredSpeed) return accel * (1 - (speed / desiredSpeed) ** exponent);
  // Above v₀ the improved model's term: the same slope at v₀, but bounded by b as v₀ goes to zero.
  return -comfortDecel * (1 - (desiredSpeed / speed) ** ((accel * exponent) / comfortDecel));
}
