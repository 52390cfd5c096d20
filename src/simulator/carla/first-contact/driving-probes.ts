// Assumptions about the car, measured through the bridge itself.
import { Controller } from '../../../control/controller.js';
import { rotateInto } from '../../../geometry/box.js';
import { GRAVITY } from '../../../math/scalar.js';
import { interpolate } from '../../../math/table.js';
import { accelerationAt, inGear, pedalFor, type VehicleProfile } from '../../../vehicle/profile.js';
import { type Command, type EgoState, speedOf } from '../../../vehicle/state.js';
import { advance, type MotionState } from '../../../vehicle/trajectory.js';
import { MODEL_3, type Probe } from './probe.js';

const GEARED = 'vehicle.lincoln.mkz_2020';
/** How far the measured Model 3 is from its profile, with a margin, m/s². */
const MAP_TOLERANCE = 0.6;

const REFUSED_START = /The ego (does not hold its start speed: .*?tick|finds no road to stand on)/;

const last = <T>(items: readonly T[]): T => items[items.length - 1];
const pedals = (throttle: number, brake = 0): Command => ({ throttle, brake, steer: 0 });

function worstError(states: readonly EgoState[], speed: number): number {
  return Math.max(...states.map((state) => Math.abs(speedOf(state) - speed)));
}

function predicted(profile: VehicleProfile, command: Command, state: EgoState): number {
  const { throttle, brake } = inGear(profile, state.gear ?? 1);
  const speed = speedOf(state);
  const braking = accelerationAt(brake, command.brake, speed) - accelerationAt(brake, 0, speed);
  return accelerationAt(throttle, command.throttle, speed) + braking;
}

function gearsOf(states: readonly EgoState[]): number[] {
  return states.map(({ gear = 0 }) => gear).filter((gear, index, all) => gear !== all[index - 1]);
}

const warmUp: Probe = {
  name: 'Warm-up',
  refutedBy: REFUSED_START,
  expected: 'Wheels and engine are up to speed: 25 m/s holds within 0.3 m/s for 0.5 s',
  dependent: 'Every start at speed',
  async measure(rig) {
    const { first, cruise, run } = await rig.drive({ speed: 25 });
    const error = worstError([first, ...(await run(0.5, cruise))], 25);
    return { found: `Within ${error.toFixed(2)} m/s`, holds: error < 0.3 };
  },
};

const velocityPoint: Probe = {
  name: 'Velocity',
  expected: 'It is that of the point `center_of_mass`, within 0.15 m',
  dependent: "The ego's course and side slip in turns",
  async measure(rig) {
    const { cruise, run } = await rig.drive({ speed: 5 });
    const [before, now, after] = (await run(2, { ...cruise, steer: 0.2 })).slice(-3);
    // A point d further ahead moves sideways faster by d·ω.
    const span = 2 * rig.dt;
    const excess = rotateInto(
      now.heading,
      now.vx - (after.x - before.x) / span,
      now.vy - (after.y - before.y) / span,
    );
    const offset = excess.y / now.yawRate;
    const found = `${Math.abs(offset).toFixed(2)} m ${offset < 0 ? 'behind' : 'ahead of'} it`;
    return { found, holds: Math.abs(offset) < 0.15 };
  },
};

const surface: Probe = {
  name: 'Surface friction',
  expected: '0.7 ± 0.1, from the hardest braking on tyres set for ice',
  dependent: '`road.friction`',
  async measure(rig) {
    const [friction, assumed, ramp] = [0.3, 0.7, 3];
    const { cruise, run } = await rig.drive({ speed: 15, friction });
    // Gently, to pass through the tyres' peak: first off the throttle, and then onto the brake.
    const states = await run(ramp, ({ time }) => {
      const share = (2 * time) / ramp;
      return pedals(cruise.throttle * Math.max(0, 1 - share), Math.max(0, share - 1));
    });
    const found = (assumed * Math.max(...states.map((state) => -state.acceleration))) / (friction * GRAVITY);
    return { found: found.toFixed(2), holds: Math.abs(found - assumed) < 0.1 };
  },
};

const steering: Probe = {
  name: 'Steering at speed',
  expected: 'At 30 m/s, the yaw rate that the steering curve gives, ± 10%',
  dependent: 'The first moments of a swerve, until the controller has adapted',
  async measure(rig) {
    const [speed, turn] = [30, 2]; // m/s, m/s²
    const { profile, cruise, run } = await rig.drive({ speed });
    const gain = interpolate(profile.steering.speeds, profile.steering.gains, speed);
    const steer = (turn * (profile.wheelbase / speed ** 2 + profile.understeer)) / gain;
    const state = last(await run(2, { ...cruise, steer }));
    const share = (state.yawRate * speed ** 2) / (speedOf(state) * turn);
    return { found: `${(100 * share).toFixed(0)}% of it`, holds: Math.abs(share - 1) < 0.1 };
  },
};

const pedalRates: Probe = {
  name: 'Pedal rates',
  expected: 'A full pedal has 80% of its effect within 0.35 s',
  dependent: "The profile's lags, and so how late a stop may begin",
  async measure(rig) {
    const { profile, cruise, run } = await rig.drive({ speed: 15, blueprint: MODEL_3 });
    const riseTime = async (command: Command): Promise<number> => {
      const states = await run(1, command);
      const effects = states.map((state) => {
        const [from, to] = [cruise, command].map((each) => predicted(profile, each, state));
        return (state.acceleration - from) / (to - from);
      });
      await run(1, cruise);
      return rig.dt * (1 + effects.findIndex((effect) => effect >= 0.8 * Math.max(...effects)));
    };
    const brake = await riseTime({ ...cruise, brake: 1 });
    const throttle = await riseTime(pedals(1));
    const found = `Brake ${brake.toFixed(2)} s, throttle ${throttle.toFixed(2)} s`;
    return { found, holds: Math.max(brake, throttle) < 0.35 + rig.dt / 2 };
  },
};

const size: Probe = {
  name: "The Model 3's size",
  expected: '4.79 × 2.16 m, ± 0.05',
  dependent: "The stand-in's figures; a run reads the size from the server",
  async measure(rig) {
    const { length, width } = (await rig.drive({ speed: 0, blueprint: MODEL_3 })).first;
    const holds = Math.abs(length - 4.79) < 0.05 && Math.abs(width - 2.16) < 0.05;
    return { found: `${length.toFixed(2)} × ${width.toFixed(2)} m`, holds };
  },
};

const pedalMap: Probe = {
  name: "The Model 3's pedal map",
  expected: `Within ${MAP_TOLERANCE} m/s² of the profile from its physics, at six settings`,
  dependent: "The controller's feedforward",
  async measure(rig) {
    const { profile, run } = await rig.drive({ speed: 20, blueprint: MODEL_3 });
    const errors: number[] = [];
    for (const command of [pedals(0.7), pedals(0.3), pedals(1), pedals(0), pedals(0.5), pedals(0, 0.5)]) {
      const state = last(await run(0.8, command));
      errors.push(state.acceleration - predicted(profile, command, state));
    }
    const found = `Off by ${errors.map((error) => error.toFixed(2)).join(', ')} m/s²`;
    return { found, holds: errors.every((error) => Math.abs(error) < MAP_TOLERANCE) };
  },
};

const gears: Probe = {
  name: 'Gear shifts',
  expected: `The MKZ keeps its start gear for 3 s, then shifts up, and is within ${MAP_TOLERANCE} m/s² of that gear's map`,
  dependent: 'The start and the control of any car with several gears',
  async measure(rig) {
    const { first, profile, cruise, run } = await rig.drive({ speed: 12, blueprint: GEARED });
    const start = first.gear ?? 0;
    const cruising = gearsOf([first, ...(await run(3, cruise))]);
    const command = pedals(pedalFor(inGear(profile, start).throttle, 2.5, 12));
    const pulling: EgoState[] = [];
    while (pulling.length < 8 / rig.dt && !pulling.some(({ gear = 0 }) => gear > start)) {
      pulling.push(...(await run(rig.dt, command)));
    }
    const state = last(await run(0.8, command));
    const error = state.acceleration - predicted(profile, command, state);
    return {
      found: `Gears ${cruising.join(' ')}, then ${gearsOf(pulling).join(' ')}; off by ${error.toFixed(2)} m/s²`,
      holds: cruising.length === 1 && state.gear === start + 1 && Math.abs(error) < MAP_TOLERANCE,
    };
  },
};

const slope: Probe = {
  name: 'Slope',
  refutedBy: REFUSED_START,
  expected: 'The car starts on a rise of 10%, and the controller holds 10 m/s within 0.5 m/s for 4 s',
  dependent: 'Any map with heights',
  async measure(rig) {
    const [speed, seconds] = [10, 4];
    const { first, profile, run } = await rig.drive({ speed, grade: 0.1 });
    const start: MotionState = [first.x, first.y, speed, 0];
    const states = [start, advance(start, [0, 0], 2 * seconds)];
    const plan = { startTime: 0, dt: 2 * seconds, states, controls: [[0, 0] as const] };
    const controller = new Controller(profile, rig.dt);
    const driven = await run(seconds, ({ ego, time }) => controller.command(plan, ego, time));
    const error = worstError([first, ...driven], speed);
    return { found: `Within ${error.toFixed(2)} m/s`, holds: error < 0.5 };
  },
};

export const DRIVING_PROBES = [
  warmUp,
  velocityPoint,
  surface,
  steering,
  pedalRates,
  size,
  pedalMap,
  gears,
  slope,
];
