import { Controller } from '../../src/control/controller.js';
import { deriveProfile } from '../../src/vehicle/derive-profile.js';
import { SEDAN } from '../../src/vehicle/sedan.js';
import { speedOf } from '../../src/vehicle/state.js';
import { advance, stateAfterLag } from '../../src/vehicle/trajectory.js';
import { DT, startSimulator } from '../simulator/builtin/start-simulator.js';

export const PROFILE = deriveProfile(SEDAN);

/** The sedan with its mass and steering gain scaled. The controller keeps the sedan's own profile. */
function altered(mass, steeringGain) {
  const angle = (steer, speed) => steeringGain * SEDAN.steering.angle(steer, speed);
  return { ...SEDAN, mass: SEDAN.mass * mass, steering: { ...SEDAN.steering, angle } };
}

export const CARS = [
  ['as in its profile', SEDAN],
  ['25% heavier with 25% less steering', altered(1.25, 0.75)],
  ['25% lighter with 25% more steering', altered(0.75, 1.25)],
];

/** The built-in simulator as a plant: a first state, and a function from a command to the next. */
export function builtinPlant(options) {
  const { simulator, frame } = startSimulator(options);
  return { ego: frame.ego, step: (command) => simulator.step({ command, traffic: [] }).ego };
}

/** The four-state model from `start` under `controlAt(time)`. */
export function rollOut(start, startTime, controlAt, steps, dt = 0.25) {
  const states = [start];
  const controls = Array.from({ length: steps }, (_, k) => controlAt(startTime + k * dt));
  for (const control of controls) states.push(advance(states.at(-1), control, dt));
  return { startTime, dt, states, controls };
}

/** A planner that starts afresh from the car on every tick, so only the observers can remove an error. */
export function replanning(controlAt, lag = PROFILE.lag) {
  return (ego, time) => {
    const start = stateAfterLag(ego, lag);
    return rollOut(start, time + lag, () => controlAt(time, start), 1);
  };
}

/** Closes the loop and returns a row per tick. */
export function drive(plant, planAt, seconds, profile = PROFILE) {
  const controller = new Controller(profile, DT);
  const rows = [];
  let { ego } = plant;
  for (let tick = 0; tick <= Math.round(seconds / DT); tick++) {
    const time = tick / (1 / DT);
    const command = controller.command(planAt(ego, time), ego, time);
    rows.push({ ...ego, ...command, time, speed: speedOf(ego) });
    ego = plant.step(command);
  }
  return rows;
}

/** The greatest `measure` from time `from` on. */
export function worst(rows, measure, from = 0) {
  return Math.max(...rows.filter((row) => row.time >= from).map(measure));
}
