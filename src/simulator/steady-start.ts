import { clamp } from '../math/scalar.js';
import { interpolate } from '../math/table.js';
import { pedalFor } from '../vehicle/pedal-map.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import type { Command } from '../vehicle/state.js';
import type { SimulatorSetup } from './simulator.js';

const STANDING: Command = { throttle: 0, brake: 0.3, steer: 0 };

/** The motion at time zero, and the command that holds it during the warm-up. */
export function steadyStart(
  { road, ego }: SimulatorSetup['scenario'],
  { throttle, steering, wheelbase, understeer }: VehicleProfile,
): { speed: number; yawRate: number; command: Command } {
  const { speed } = ego;
  if (speed === 0) return { speed, yawRate: 0, command: STANDING };
  const line = road.line.project(ego, ego.s);
  const curvature = line.curvature / (1 - line.curvature * line.offset);
  const yawRate = speed * curvature;
  const angle = Math.atan(wheelbase * curvature) + understeer * speed * yawRate;
  const steer = clamp(angle / interpolate(steering.speeds, steering.gains, speed), -1, 1);
  return { speed, yawRate, command: { throttle: pedalFor(throttle, 0, speed), brake: 0, steer } };
}
