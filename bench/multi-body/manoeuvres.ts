import { clamp, GRAVITY } from '../../src/math/scalar.js';

/** Open-loop inputs over time, from a straight line at `ENTRY_SPEED` with no drive torque. */
export interface Manoeuvre {
  readonly name: string;
  /** s. */
  readonly duration: number;
  /** The road-wheel angle as a share of its amplitude. */
  steer(time: number): number;
  /** Brake torque, as the deceleration that it would give, m/s². */
  braking?(time: number): number;
}

export const ENTRY_SPEED = 80 / 3.6; // m/s

function ramp(time: number, start: number, length: number): number {
  return clamp((time - start) / length, 0, 1);
}

function onePeriod(time: number, start: number, period: number): number {
  return Math.sin(2 * Math.PI * ramp(time, start, period));
}

/** The frequency rises evenly between two values in Hz. */
function sineSweep(from: number, to: number, duration: number): Manoeuvre {
  const cycles = (time: number): number => from * time + ((to - from) * time ** 2) / (2 * duration);
  return { name: 'Sine sweep', duration, steer: (time) => Math.sin(2 * Math.PI * cycles(time)) };
}

export const MANOEUVRES: readonly Manoeuvre[] = [
  { name: 'Step steer', duration: 3, steer: (time) => ramp(time, 0.2, 0.1) },
  sineSweep(0.2, 2, 8),
  {
    name: 'Double lane change',
    duration: 6,
    steer: (time) => onePeriod(time, 0.2, 2) - onePeriod(time, 3.2, 2),
  },
  {
    name: 'Braking in a turn',
    duration: 4.5,
    steer: (time) => ramp(time, 0.2, 0.5),
    braking: (time) => 0.3 * GRAVITY * ramp(time, 2, 0.2),
  },
];
