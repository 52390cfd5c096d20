import { DT } from '../simulator/builtin/start-simulator.js';
import { PROFILE } from './rig.js';

/**
 * A formula fitted to the pedal maps of CARLA's Model 3 that NEWSLabNTU/autoware_carla_bridge measured.
 * The motor's damping makes coasting at 20 m/s a brake of 0.8 g.
 */
function model3(throttle, brake, speed) {
  const gear = 9 / 0.37;
  const damping = 2 - 1.85 * throttle;
  const drive = (gear * (743 * throttle - damping * gear * speed)) / (1 + damping / 10);
  return (drive - 7568 * brake - 7.3 * speed - 0.23 * speed ** 2) / 2500;
}

function pedalMap(acceleration) {
  const pedals = Array.from({ length: 11 }, (_, i) => i / 10);
  const speeds = [0, 4, 11, 17, 24];
  const accelerations = pedals.map((pedal) => speeds.map((speed) => acceleration(pedal, speed)));
  return { pedals, speeds, accelerations, lag: 0 };
}

export const HARD_COASTING_PROFILE = {
  ...PROFILE,
  throttle: pedalMap((pedal, speed) => model3(pedal, 0, speed)),
  brake: pedalMap((pedal, speed) => model3(0, pedal, speed)),
};

/** It drives straight. `mass` is a factor, `slope` an acceleration, and `delay` a number of ticks. */
export function hardCoastingPlant({ speed, mass = 1, slope = 0, delay = 0 }) {
  const size = { id: 'ego', kind: 'vehicle', length: 5, width: 2 };
  const queue = [];
  let ego = { ...size, x: 0, y: 0, heading: 0, vx: speed, vy: 0, yawRate: 0, acceleration: 0 };
  const step = (command) => {
    queue.push(command);
    const { throttle, brake } = queue.length > delay ? queue.shift() : command;
    const vx = Math.max(0, ego.vx + DT * (model3(throttle, brake, ego.vx) / mass + slope));
    ego = { ...ego, x: ego.x + (DT * (vx + ego.vx)) / 2, vx, acceleration: (vx - ego.vx) / DT };
    return ego;
  };
  return { ego, step };
}
