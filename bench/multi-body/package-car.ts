import type { AxleParameters, TyreParameters, VehicleParameters } from '../../src/vehicle/parameters.js';
import { SEDAN } from '../../src/vehicle/sedan.js';

type End = 'f' | 'r';
type Numbers<Key extends string> = Readonly<Record<Key, number>>;

/** A parameter set of commonroad-vehicle-models, under the package's own names. */
export type PackageCar = Numbers<
  | (
      | 'm'
      | 'm_s'
      | 'a'
      | 'b'
      | 'h_s'
      | 'I_Phi_s'
      | 'I_y_s'
      | 'I_z'
      | 'I_y_w'
      | 'R_w'
      | 'K_zt'
      | 'K_lt'
      | 'T_sb'
      | 'T_se'
    )
  | `${'T_' | 'm_u' | 'K_s' | 'K_sd' | 'K_ts' | 'h_ra' | 'D_'}${End}`
> & {
  readonly steering: Numbers<'max' | 'v_max'>;
  readonly longitudinal: Numbers<'a_max' | 'v_switch'>;
  readonly tire: Numbers<`${'p' | 'r'}_${string}`>;
};

/** The package's cars, by their numbers in it. */
export const CARS: ReadonlyMap<number, string> = new Map([
  [1, 'Ford Escort'],
  [2, 'BMW 320i'],
  [3, 'VW Vanagon'],
]);

/**
 * The package balances yaw about the sprung body's centre, but loads the tyres with the axles' weight too.
 * The built-in model has one centre for both, so its tyres are scaled to give the same forces at rest load.
 */
function loadRatio(car: PackageCar, end: End): number {
  const share = (end === 'f' ? car.b : car.a) / (car.a + car.b);
  return (car.m_s * share + car[`m_u${end}`]) / (car.m * share);
}

function tyreOf({ tire: t, K_zt, K_lt }: PackageCar, scale: number): TyreParameters {
  return {
    longitudinal: { stiffness: scale * t.p_kx1, peak: scale * t.p_dx1, shape: t.p_cx1, curvature: t.p_ex1 },
    lateral: { stiffness: scale * -t.p_ky1, peak: scale * t.p_dy1, shape: t.p_cy1, curvature: t.p_ey1 },
    longitudinalWeighting: { stiffness: t.r_bx1, fade: t.r_bx2, shape: t.r_cx1, curvature: t.r_ex1 },
    lateralWeighting: { stiffness: t.r_by1, fade: t.r_by2, shape: t.r_cy1, curvature: t.r_ey1 },
    peakLoadSensitivity: 0,
    corneringLoadSensitivity: 0,
    verticalStiffness: K_zt,
    lateralCompliance: K_lt,
    rollingResistance: 0,
  };
}

function rollArm({ h_s, h_raf, h_rar, a, b }: PackageCar): number {
  return h_s - (h_raf * b + h_rar * a) / (a + b);
}

function axleOf(car: PackageCar, end: End, fullTorque: number): AxleParameters {
  const { p_hy1, p_hy3, p_vy1, p_vy3, p_ky1 } = car.tire;
  const camberPerRoll = 1 + (car[`D_${end}`] * car[`T_${end}`]) / 2;
  return {
    distance: end === 'f' ? car.a : car.b,
    track: car[`T_${end}`],
    unsprungMass: car[`m_u${end}`] / 2,
    springRate: car[`K_s${end}`],
    damperRate: car[`K_sd${end}`],
    antiRollRate: -car[`K_ts${end}`],
    rollCentreHeight: car[`h_ra${end}`],
    // Camber thrust, as the slip angle that gives the same force. The package's jumps at zero camber.
    rollSteer: -(p_hy3 + p_vy3 / p_ky1) * camberPerRoll,
    nonlinearRollSteer: (roll) => -(p_hy1 + p_vy1 / p_ky1) * Math.sign(camberPerRoll * roll),
    brakeTorque: (fullTorque * (end === 'f' ? car.T_sb : 1 - car.T_sb)) / 2,
    slipLimit: Number.POSITIVE_INFINITY,
    tyre: tyreOf(car, loadRatio(car, end)),
  };
}

/** The same car for the built-in model. The package has no actuator lags, so those are the sedan's. */
export function parametersOf(car: PackageCar, name: string): VehicleParameters {
  const { m, m_s, h_s, R_w, steering, longitudinal } = car;
  const fullTorque = m * R_w * longitudinal.a_max;
  return {
    name,
    mass: m,
    centreHeight: (m_s * h_s + (m - m_s) * R_w) / m,
    rollInertia: car.I_Phi_s + (rollArm(car) ** 2 * m_s * (m - m_s)) / m,
    pitchInertia: car.I_y_s,
    yawInertia: car.I_z,
    dragArea: 0,
    wheelRadius: R_w,
    wheelInertia: car.I_y_w,
    front: axleOf(car, 'f', fullTorque),
    rear: axleOf(car, 'r', fullTorque),
    powertrain: {
      frontShare: car.T_se,
      inertia: 0,
      torque: (throttle, spin) =>
        throttle * fullTorque * Math.min(1, longitudinal.v_switch / Math.abs(spin * R_w)),
    },
    steering: { ackermann: 0, angle: (steer) => steer * steering.max },
    actuators: {
      ...SEDAN.actuators,
      steer: { ...SEDAN.actuators.steer, rate: steering.v_max / steering.max },
    },
  };
}
