// Prints the figures of docs/vehicle.md.
import { GRAVITY } from '../src/math/scalar.js';
import { trim } from '../src/vehicle/dynamics/trim.js';
import { VehicleModel } from '../src/vehicle/dynamics/vehicle-model.js';
import { SEDAN } from '../src/vehicle/sedan.js';
import type { Command } from '../src/vehicle/state.js';
import { HARD_COASTING_PROFILE, hardCoastingPlant } from '../test/control/hard-coasting-plant.js';
import { builtinPlant, CARS, drive, PROFILE, replanning, rollOut, worst } from '../test/control/rig.js';
import { DT } from '../test/simulator/builtin/start-simulator.js';

const DEGREES = 180 / Math.PI;
const STEP_AT = 0.5; // s
/** Speed, acceleration and yaw rate. */
const STEPS = [
  [12, -4, 0.25],
  [20, -4, 0.25],
  [33, -4, 0.18],
  [33, -4, 0.25],
];

function start(speed: number, curvature = 0, friction = 1): { model: VehicleModel; command: Command } {
  const model = new VehicleModel(SEDAN, { friction });
  return { model, command: trim(model, PROFILE, { x: 0, y: 0, heading: 0, speed, curvature }) };
}

function printHandling(): void {
  for (const friction of [1, 0.5]) {
    const { model } = start(100 / 3.6, 0, friction);
    while (model.body.forward > 0) model.advance({ throttle: 0, brake: 1, steer: 0 }, DT);
    console.log(`stop from 100 km/h at friction ${friction}: ${model.motion.x.toFixed(1)} m`);
  }
  for (const lateral of [1, 6, 8]) {
    const { model, command } = start(20, lateral / 20 ** 2);
    const extraAngle = SEDAN.steering.angle(command.steer, 20) - (PROFILE.wheelbase * lateral) / 20 ** 2;
    const understeer = ((extraAngle / lateral) * GRAVITY * DEGREES).toFixed(1);
    console.log(
      `${lateral} m/s² at 20 m/s: understeer ${understeer}°/g, roll ${(model.body.roll * DEGREES).toFixed(1)}°`,
    );
  }
}

function printTickTime(): void {
  const { model, command } = start(25, 1 / 250);
  const ticks = 200;
  const micros = Array.from({ length: 201 }, () => {
    const began = performance.now();
    for (let tick = 0; tick < ticks; tick++) model.advance(command, DT);
    return ((performance.now() - began) * 1000) / ticks;
  });
  console.log(`median time for a tick in a turn: ${micros.sort((a, b) => a - b)[100].toFixed(1)} µs`);
}

function printTracking(): void {
  const circle = rollOut([0, 0, 25, 0], 0, () => [0, 0.1], 80);
  for (const [name, car] of CARS) {
    console.log(`\nthe car ${name}`);
    for (const [speed, acceleration, yawRate] of STEPS) {
      const planAt = replanning((time) => (time < STEP_AT ? [0, 0] : [acceleration, yawRate]));
      const rows = drive(builtinPlant({ speed, car }), planAt, 2.5);
      const responses = Object.entries({ acceleration, yawRate }).map(([key, demand]) => {
        const rise = rows.find((row) => row[key] / demand > 0.9).time - STEP_AT;
        const overshoot = 100 * (worst(rows, (row) => row[key] / demand) - 1);
        return `${key} ${demand}: ${rise.toFixed(2)} s, ${overshoot.toFixed(1)}%`;
      });
      console.log(`  ${speed} m/s; ${responses.join('; ')}`);
    }
    const rows = drive(builtinPlant({ speed: 25, curvature: 1 / 250, car }), () => circle, 20);
    const error = worst(rows, (row) => Math.abs(Math.hypot(row.x, row.y - 250) - 250));
    console.log(`  250 m radius at 25 m/s: ${error.toFixed(3)} m`);
  }
  for (const mass of [1, 1.25, 0.75]) {
    const plant = hardCoastingPlant({ speed: 20, mass });
    const rows = drive(
      plant,
      replanning(() => [-2, 0]),
      6,
      HARD_COASTING_PROFILE,
    );
    const error = worst(rows, (row) => Math.abs(row.acceleration + 2), 0.5);
    console.log(`hard coasting, mass × ${mass}: −2 m/s² within ${error.toFixed(2)} from 0.5 s on`);
  }
}

printTickTime();
printHandling();
printTracking();
