import { type CarlaPhysics, profileFromPhysics } from './carla-physics.js';
import type { VehicleProfile } from './profile.js';

export { type CarlaPhysics, profileFromPhysics };

const KPH = 1 / 3.6; // m/s

/**
 * `vehicle.tesla.model3` in CARLA 0.9.16, as NEWSLabNTU/carla-scenario-bridge (4aefee8) and
 * NEWSLabNTU/autoware_carla_bridge record it. Inertia, damping and clutch are from dumps of unknown version.
 */
export const MODEL3_PHYSICS: CarlaPhysics = {
  name: 'carla-model3',
  mass: 1845,
  torqueCurve: [
    [0, 743],
    [9000, 743],
    [15_000, 502],
  ],
  maxRpm: 15_000,
  engineInertia: 1,
  dampingFullThrottle: 0.15,
  dampingZeroThrottle: 2,
  clutchStrength: 10,
  gearRatios: [1],
  finalRatio: 9,
  dragCoefficient: 0.15,
  wheelRadius: 0.37,
  brakeTorques: [700, 700, 700, 700],
  maxSteerAngle: (70 * Math.PI) / 180,
  steeringCurve: [
    [0, 1],
    [20 * KPH, 0.9],
    [60 * KPH, 0.8],
    [120 * KPH, 0.7],
  ],
  wheelbase: 3.005,
  track: 1.667,
};

export const CARLA_MODEL3: VehicleProfile = profileFromPhysics(MODEL3_PHYSICS);
