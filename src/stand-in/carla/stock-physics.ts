import { ZERO } from './axes.js';
import { MODEL_3, type VehicleBlueprint } from './blueprints.js';
import type { PhysicsControl, WheelPhysics } from './structures.js';

/**
 * What `get_physics_control` gives for a new vehicle: the Model 3's values, scaled to the blueprint's mass and
 * size. They are as NEWSLabNTU's carla-scenario-bridge and autoware_carla_bridge read them from CARLA 0.9.16;
 * the engine's inertia, damping and clutch are from public dumps of unknown version.
 */
export function stockPhysics({ mass, extent }: VehicleBlueprint): PhysicsControl {
  const scale = mass / MODEL_3.mass;
  const wheel = (maxSteerAngle: number, handbrakeTorque: number): WheelPhysics => ({
    tireFriction: 3.5,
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
    forwardGears: [{ ratio: 1, downRatio: 0.5, upRatio: 0.65 }],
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
