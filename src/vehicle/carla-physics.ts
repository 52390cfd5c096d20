import { GRAVITY, lerp } from '../math/scalar.js';
import { interpolate } from '../math/table.js';
import {
  type PedalMap,
  type PedalMaps,
  PROFILE_VERSION,
  responseLag,
  type VehicleProfile,
} from './profile.js';

/** What CARLA 0.9's `get_physics_control` tells of a car, in SI units. Engine speeds stay in rpm. */
export interface CarlaPhysics {
  readonly name?: string;
  /** kg. */
  readonly mass: number;
  readonly torqueCurve: readonly (readonly [rpm: number, newtonMetres: number])[];
  readonly maxRpm: number;
  /** kg·m². */
  readonly engineInertia: number;
  /** Of the engine with the clutch engaged, N·m·s. */
  readonly dampingFullThrottle: number;
  readonly dampingZeroThrottle: number;
  /** Torque per unit of slip, N·m·s. */
  readonly clutchStrength: number;
  /** The forward gears, from the first. */
  readonly gearRatios: readonly number[];
  /** For each of them, the shares of `maxRpm` at which the gearbox leaves it. */
  readonly shifts?: readonly (readonly [down: number, up: number])[];
  readonly finalRatio: number;
  readonly dragCoefficient: number;
  /** m. */
  readonly wheelRadius: number;
  /** Of each wheel under full pedal, N·m. */
  readonly brakeTorques: readonly number[];
  /** Of the inner wheel, rad. */
  readonly maxSteerAngle: number;
  /** The share of `maxSteerAngle` that is left at each speed. */
  readonly steeringCurve: readonly (readonly [metresPerSecond: number, share: number])[];
  /** m. */
  readonly wheelbase: number;
  readonly track: number;
}

/** What CARLA does not report. */
export interface Losses {
  /** Share of the engine's torque that arrives. */
  readonly driveShare: number;
  /** Share of the engine's damping that arrives. */
  readonly dampingShare: number;
  /** The acceleration that the tyres level off at, m/s². */
  readonly grip: number;
}

/**
 * Fitted by bench/fit-model3.ts to the pedal maps that NEWSLabNTU/autoware_carla_bridge (6fcbf0b) measured
 * on `vehicle.tesla.model3` in CARLA 0.9.16.
 */
export const FITTED_LOSSES: Losses = { driveShare: 0.984, dampingShare: 0.983, grip: 13.3 };

const PEDALS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];
const SPEEDS = [0, 2, 4, 6, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 55, 60]; // m/s
const RPM = Math.PI / 30; // rad/s
/** Half the air's density times the frontal area of Unreal's default chassis, kg/m. */
const AIR = 1.54;
/** What four of the Model 3's wheels add by their spin, kg, and by their damping, N per m/s. */
const WHEEL_MASS = 40;
const ROLLING_DAMPING = 7.3;
/** CARLA's default `shifts`. */
const USUAL_SHIFTS = [0.5, 0.65] as const;
/** The share of `maxRpm` that the clutch's slip may add to the engine's speed, or take from it. */
const SHIFT_MARGIN = 0.02;
/** Enough for the engine's speed to settle against the clutch's slip. */
const SLIP_PASSES = 3;
/** How abruptly the tyres give way. It must be even. */
const GRIP_SHARPNESS = 4;

/** The steering gain is the secant in a turn of this many m/s², or at this wheel angle in rad if less. */
const USUAL_TURN = 2;
const USUAL_ANGLE = 0.15;
/** Per second, from the first step that the same source measured. */
const STEER_RATE = 2.5;
/** Unreal slews its inputs and has no lag on them; these stand for the slew of a usual step, s. */
const BRAKE_LAG = 0.03;
const STEER_LAG = 0.02;
/**
 * PhysX scales a tyre's cornering stiffness by its static load, so both axles slip alike. The Model 3's
 * stiffness of 20 with a load limit of 3 gives 20·(1 − 1/3 + 1/27) per rad, and grows as the load^0.63.
 */
const CORNERING_STIFFNESS = 14.07;
const LOAD_TRANSFER = 0.02;

function along(curve: readonly (readonly [number, number])[], x: number): number {
  const points = curve.toSorted(([a], [b]) => a - b);
  return interpolate(
    points.map(([knot]) => knot),
    points.map(([, value]) => value),
    x,
  );
}

/** The engine's rad/s per m/s. Gear 0 is neutral. */
function gearingOf({ gearRatios, finalRatio, wheelRadius }: CarlaPhysics, gear: number): number {
  return gear === 0 ? 0 : (gearRatios[gear - 1] * finalRatio) / wheelRadius;
}

/** How far the engine is above the gear's downshift and below its upshift, as shares of `maxRpm`. */
function shiftMargins(physics: CarlaPhysics, gear: number, speed: number): { down: number; up: number } {
  const [down, up] = physics.shifts?.[gear - 1] ?? USUAL_SHIFTS;
  const revs = (gearingOf(physics, gear) * speed) / (physics.maxRpm * RPM);
  return {
    down: gear > 1 ? revs - down : Infinity,
    up: gear < physics.gearRatios.length ? up - revs : Infinity,
  };
}

/** Whether the gearbox would shift down from `gear`, only to shift up again. Ratios far apart make it do so. */
export function wouldHunt(physics: CarlaPhysics, gear: number, speed: number): boolean {
  if (gear < 2 || gear > physics.gearRatios.length) return false;
  return (
    shiftMargins(physics, gear, speed).down < SHIFT_MARGIN &&
    shiftMargins(physics, gear - 1, speed).up < SHIFT_MARGIN
  );
}

/** From 1: the gear that is furthest from a shift at this speed, or the higher of two that the gearbox hunts between. */
export function cruisingGear(physics: CarlaPhysics, speed: number): number {
  const gears = physics.gearRatios.map((_, index) => index + 1);
  const margins = gears.map((gear) => Math.min(...Object.values(shiftMargins(physics, gear, speed))));
  return (
    gears.findLast((gear) => wouldHunt(physics, gear, speed)) ?? gears[margins.indexOf(Math.max(...margins))]
  );
}

interface OperatingPoint {
  readonly throttle: number;
  readonly brake: number;
  readonly speed: number;
  readonly gear?: number;
}

/**
 * PhysX's drive line, once the clutch's slip has settled. With throttle u, damping d, clutch strength K and
 * gearing k, the clutch passes (u·T − d·k·v − I·k·a) / (1 + d/K).
 */
export function straightAcceleration(
  physics: CarlaPhysics,
  { throttle, brake, speed, gear = cruisingGear(physics, speed) }: OperatingPoint,
  losses: Losses = FITTED_LOSSES,
): number {
  const { mass, engineInertia, clutchStrength, wheelRadius, dragCoefficient } = physics;
  const gearing = gearingOf(physics, gear);
  const damping = lerp(physics.dampingZeroThrottle, physics.dampingFullThrottle, throttle);
  const coupling = 1 / (1 + damping / clutchStrength);
  let clutchTorque = 0;
  for (let pass = 0; pass < SLIP_PASSES; pass++) {
    const rpm = (gearing * speed + clutchTorque / clutchStrength) / RPM;
    const torque = losses.driveShare * throttle * along(physics.torqueCurve, rpm);
    clutchTorque = coupling * (torque - losses.dampingShare * damping * gearing * speed);
  }
  const brakeTorque = physics.brakeTorques.reduce((sum, torque) => sum + torque, 0);
  const force =
    gearing * clutchTorque -
    (brake * brakeTorque) / wheelRadius -
    ROLLING_DAMPING * speed -
    AIR * dragCoefficient * speed ** 2;
  const asked = force / (mass + WHEEL_MASS + coupling * engineInertia * gearing ** 2);
  return asked / (1 + (asked / losses.grip) ** GRIP_SHARPNESS) ** (1 / GRIP_SHARPNESS);
}

/** The time constant of the clutch's slip, in which both the engine and the car give way. */
function throttleLag(physics: CarlaPhysics, gear: number): number {
  const { mass, engineInertia, clutchStrength } = physics;
  return 1 / (clutchStrength * (1 / engineInertia + gearingOf(physics, gear) ** 2 / mass));
}

/** Steer sets the inner wheel, and cot(middle) = cot(inner) + track / (2·wheelbase). */
function steeringGain(physics: CarlaPhysics, speed: number): number {
  const { maxSteerAngle, steeringCurve, wheelbase, track } = physics;
  const inner = Math.min(USUAL_ANGLE, (USUAL_TURN * wheelbase) / speed ** 2);
  const middle = Math.atan(1 / (1 / Math.tan(inner) + track / (2 * wheelbase)));
  return (maxSteerAngle * along(steeringCurve, speed) * middle) / inner;
}

/** Without a `gear`, each speed is taken in its cruising gear, and the lag in the top one, where it is longest. */
function pedalMaps(physics: CarlaPhysics, gear?: number): PedalMaps {
  const pedalMap = (pedal: 'throttle' | 'brake', lag: number): PedalMap => ({
    pedals: PEDALS,
    speeds: SPEEDS,
    accelerations: PEDALS.map((position) =>
      SPEEDS.map((speed) =>
        straightAcceleration(physics, { throttle: 0, brake: 0, [pedal]: position, speed, gear }),
      ),
    ),
    lag,
  });
  return {
    throttle: pedalMap('throttle', throttleLag(physics, gear ?? physics.gearRatios.length)),
    brake: pedalMap('brake', BRAKE_LAG),
  };
}

/** The profile of any of CARLA 0.9's four-wheeled cars. */
export function profileFromPhysics(physics: CarlaPhysics): VehicleProfile {
  const { throttle, brake } = pedalMaps(physics);
  return {
    version: PROFILE_VERSION,
    name: physics.name ?? 'carla',
    throttle,
    brake,
    ...(physics.gearRatios.length > 1 && {
      gearbox: {
        gears: physics.gearRatios.map((_, index) => pedalMaps(physics, index + 1)),
        neutral: pedalMaps(physics, 0).brake,
      },
    }),
    steering: {
      speeds: SPEEDS,
      gains: SPEEDS.map((speed) => steeringGain(physics, speed)),
      lag: STEER_LAG,
      rate: STEER_RATE,
    },
    wheelbase: physics.wheelbase,
    understeer: 0,
    rearCompliance: 1 / (GRAVITY * CORNERING_STIFFNESS),
    loadTransfer: LOAD_TRANSFER,
    lag: responseLag(throttle.lag, BRAKE_LAG, STEER_LAG),
  };
}
