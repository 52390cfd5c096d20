import { clamp } from '../../math/scalar.js';

/** How a lane change is timed: as half a cosine, or at a steady sideways speed after a run-up at `accel`. */
export type Timing = { readonly duration: number } | { readonly speed: number; readonly accel?: number };

/** A move across the road. `time` counts from its start. */
export interface Shift {
  readonly duration: number;
  position(time: number): number;
  speed(time: number): number;
}

function halfCosine(from: number, to: number, duration: number): Shift {
  const frequency = Math.PI / duration;
  return {
    duration,
    position: (time) => to + ((from - to) * (1 + Math.cos(Math.PI * clamp(time / duration, 0, 1)))) / 2,
    speed: (time) => ((to - from) / 2) * frequency * Math.sin(frequency * time),
  };
}

function steady(from: number, to: number, speed: number, accel: number | undefined): Shift {
  const distance = Math.abs(to - from);
  const side = Math.sign(to - from);
  const top = accel === undefined ? speed : Math.min(speed, Math.sqrt(2 * accel * distance));
  const runUp = accel === undefined ? 0 : top / accel;
  const covered = (time: number): number =>
    time < runUp ? (top * time * time) / (2 * runUp) : top * (time - runUp / 2);
  return {
    duration: distance === 0 ? 0 : distance / top + runUp / 2,
    position: (time) => from + side * clamp(covered(time), 0, distance),
    speed: (time) => side * (time < runUp ? (top * time) / runUp : top),
  };
}

export function shiftBetween(from: number, to: number, timing: Timing): Shift {
  return 'duration' in timing
    ? halfCosine(from, to, timing.duration)
    : steady(from, to, timing.speed, timing.accel);
}
