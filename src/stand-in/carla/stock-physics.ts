import { ZERO } from './axes.js';
import { MODEL_3, type VehicleBlueprint } from './blueprints.js';
import type { PhysicsControl, WheelPhysics } from './structures.js';

/** Each spawn sets `tire_friction` to this. */
export const STOCK_FRICTION = 3.5;

function gears(ratios: number[], downRatio: number, upRatio: number): PhysicsControl['forwardGears'] {
  return ratios.map((ratio) => ({ ratio, downRatio, upRatio }));
}

/** From a public dump of a 977 kg car of an early CARLA 0.9. It does not name the car; the size is the A2's. */
const FIVE_SPEED = {
  torqueCurve: [
    { x: 0, y: 400 },
    { x: 1890.76, y: 500 },
    { x: 5729.58, y: 400 },
  ],
  maxRpm: 6300,
  moi: 1,
  dampingFullThrottle: 0.15,
  dampingClutchEngaged: 2,
  dampingClutchDisengaged: 0.35,
  gearSwitchTime: 0.5,
  clutchStrength: 10,
  finalRatio: 4,
  forwardGears: gears([3.73, 2.05, 1.39, 1.03, 0.82], 0.2, 0.35),
  dragCoefficient: 0.3,
};

/**
 * The MKZ's ratios, shift points and greatest engine speed, as INPUTrrr0/scenario_orchestrator_highway records
 * them. The rest is assumed.
 */
const SIX_SPEED = {
  ...FIVE_SPEED,
  maxRpm: 6500,
  finalRatio: 3.21,
  forwardGears: gears([4.58, 2.96, 1.91, 1.45, 1, 0.75], 0.23, 0.46),
};

const GEARED: Readonly<Record<string, Partial<PhysicsControl>>> = {
  'vehicle.audi.a2': FIVE_SPEED,
  'vehicle.lincoln.mkz_2020': SIX_SPEED,
};

/** The dump's car has 1500 N·m on each wheel. Without the Model 3's engine braking, a car needs them. */
const GEARED_WHEEL = { radius: 35, maxBrakeTorque: 1500 };

/** What `get_physics_control` gives for a new vehicle. */
export function stockPhysics(blueprint: VehicleBlueprint): PhysicsControl {
  const single = singleSpeed(blueprint);
  const geared = GEARED[blueprint.id];
  if (!geared) return single;
  return { ...single, ...geared, wheels: single.wheels.map((wheel) => ({ ...wheel, ...GEARED_WHEEL })) };
}

/**
 * The Model 3's values, scaled to the blueprint's mass and size.
 * They are as NEWSLabNTU's carla-scenario-bridge and autoware_carla_bridge read them from CARLA 0.9.16;
 * the engine's inertia, damping and clutch are from public dumps of unknown version.
 */
function singleSpeed({ mass, extent }: VehicleBlueprint): PhysicsControl {
  const scale = mass / MODEL_3.mass;
  const wheel = (maxSteerAngle: number, handbrakeTorque: number): WheelPhysics => ({
    tireFriction: STOCK_FRICTION,
    dampingRate: 0.25 * scale,
    maxSteerAngle,
    radius: 37,
    maxBrakeTorque: 700 * scale,
    maxHandbrakeTorque: handbrakeTorque * scale,
    latStiffMaxLoad: 3,
    latStiffValue: 20,
    longStiffValue: 3000 * scale,
    position: ZERO,
  });
  return {
    torqueCurve: [
      { x: 0, y: 743 * scale },
      { x: 9000, y: 743 * scale },
      { x: 15000, y: 502 * scale },
    ],
    maxRpm: 15000,
    moi: scale,
    dampingFullThrottle: 0.15 * scale,
    dampingClutchEngaged: 2 * scale,
    dampingClutchDisengaged: 0.35 * scale,
    useGearAutobox: true,
    gearSwitchTime: 0,
    clutchStrength: 10 * scale,
    finalRatio: 9,
    forwardGears: gears([1], 0, 0),
    mass,
    dragCoefficient: 0.15,
    centerOfMass: {
      x: (0.45 * extent.x) / MODEL_3.extent.x,
      y: 0,
      // The centre's height keeps its proportion to the width, so that a narrow body leans no more.
      z: ((MODEL_3.extent.z - 0.3) * extent.y) / MODEL_3.extent.y - extent.z,
    },
    steeringCurve: [
      { x: 0, y: 1 },
      { x: 20, y: 0.9 },
      { x: 60, y: 0.8 },
      { x: 120, y: 0.7 },
    ],
    wheels: [wheel(70, 0), wheel(70, 0), wheel(0, 1400), wheel(0, 1400)],
    useSweepWheelCollision: false,
  };
}

/** The same car with its mass and its steering angles multiplied. */
export function scaledPhysics(physics: PhysicsControl, mass: number, steering: number): PhysicsControl {
  return {
    ...physics,
    mass: physics.mass * mass,
    wheels: physics.wheels.map((wheel) => ({ ...wheel, maxSteerAngle: wheel.maxSteerAngle * steering })),
  };
}
