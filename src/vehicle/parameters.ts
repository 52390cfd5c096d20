/** Force over slip s, as D·sin(C·atan(B·s − E·(B·s − atan(B·s)))), with B·C·D the slope at zero. */
export interface SlipCurve {
  /** Slope at zero slip, per unit of load. */
  readonly stiffness: number;
  /** D per unit of load, on a road of friction 1. */
  readonly peak: number;
  /** C. */
  readonly shape: number;
  /** E. */
  readonly curvature: number;
}

/** The share of a force that is left under slip s in the other direction: the same form, with a cosine. */
export interface SlipWeighting {
  /** B while the force's own slip is zero. */
  readonly stiffness: number;
  /** B falls with the force's own slip x, by the factor cos(atan(fade·x)). */
  readonly fade: number;
  readonly shape: number;
  readonly curvature: number;
}

export interface TyreParameters {
  readonly longitudinal: SlipCurve;
  readonly lateral: SlipCurve;
  readonly longitudinalWeighting: SlipWeighting;
  readonly lateralWeighting: SlipWeighting;
  /** Share of the peak friction that is lost at twice the static load. */
  readonly peakLoadSensitivity: number;
  /** Share of the cornering stiffness per unit of load that is lost at twice the static load. */
  readonly corneringLoadSensitivity: number;
  /** N/m. */
  readonly verticalStiffness: number;
  /** How far a side force moves the contact patch under the wheel, m/N. Default: 0. */
  readonly lateralCompliance?: number;
  /** Per unit of load. */
  readonly rollingResistance: number;
}

export interface AxleParameters {
  /** From the centre of mass, m. */
  readonly distance: number;
  /** m. */
  readonly track: number;
  /** Of one wheel, kg. */
  readonly unsprungMass: number;
  /** At one wheel, N/m. */
  readonly springRate: number;
  /** At one wheel, N·s/m. */
  readonly damperRate: number;
  /** Roll stiffness beyond that of the springs, N·m/rad. */
  readonly antiRollRate: number;
  /** m. */
  readonly rollCentreHeight: number;
  /** Steer towards the outside of a turn per unit of body roll. Camber thrust is counted in it. */
  readonly rollSteer: number;
  /** The part of that steer which is not proportional to the roll, rad. Default: none. */
  nonlinearRollSteer?(roll: number): number;
  /** At one wheel under full pedal, N·m. */
  readonly brakeTorque: number;
  /** Slip ratio that ABS and traction control allow on a road of friction 1. Infinity turns them off. */
  readonly slipLimit: number;
  readonly tyre: TyreParameters;
}

export interface ActuatorParameters {
  /** Time constant, s. */
  readonly lag: number;
  /** Greatest change of the command per second. */
  readonly rate: number;
}

export interface Powertrain {
  /** Share of the torque that goes to the front axle. Each axle has an open differential. */
  readonly frontShare: number;
  /** Of the motor and gears as felt at the wheels, kg·m². */
  readonly inertia: number;
  /** Sum over the wheels, N·m, at the driven wheels' mean spin in rad/s. Any drag must vanish at rest. */
  torque(throttle: number, spin: number): number;
}

export interface Steering {
  /** 1 turns both front wheels about one centre; 0 keeps them parallel. */
  readonly ackermann: number;
  /** Angle of an imagined wheel in the middle of the front axle, rad, at a speed in m/s. */
  angle(steer: number, speed: number): number;
}

export interface VehicleParameters {
  readonly name: string;
  /** Of the whole car, kg. */
  readonly mass: number;
  /** Of the whole car's centre of mass, m. */
  readonly centreHeight: number;
  /** The sprung body's own, plus rollArm²·m_s·m_u/m for the wheels that sway against it, kg·m². */
  readonly rollInertia: number;
  /** Of the sprung body about its own centre, kg·m². */
  readonly pitchInertia: number;
  /** Of the whole car, kg·m². */
  readonly yawInertia: number;
  /** Drag coefficient times frontal area, m². */
  readonly dragArea: number;
  /** m. */
  readonly wheelRadius: number;
  /** Of one wheel about its axle, kg·m². */
  readonly wheelInertia: number;
  readonly front: AxleParameters;
  readonly rear: AxleParameters;
  readonly powertrain: Powertrain;
  readonly steering: Steering;
  readonly actuators: Readonly<Record<'throttle' | 'brake' | 'steer', ActuatorParameters>>;
}

const AIR_DENSITY = 1.2; // kg/m³

/** Quantities that follow from the parameters. */
export interface Chassis {
  readonly wheelbase: number;
  readonly sprungMass: number;
  /** Height of the sprung body's centre above the roll axis, m. */
  readonly rollArm: number;
  /** Air drag over the square of the speed, kg/m. */
  readonly drag: number;
}

export function chassisOf(parameters: VehicleParameters): Chassis {
  const { mass, centreHeight, wheelRadius, dragArea, front, rear } = parameters;
  const wheelbase = front.distance + rear.distance;
  const unsprungMass = 2 * (front.unsprungMass + rear.unsprungMass);
  const sprungMass = mass - unsprungMass;
  const sprungHeight = (mass * centreHeight - unsprungMass * wheelRadius) / sprungMass;
  const axisHeight =
    (front.rollCentreHeight * rear.distance + rear.rollCentreHeight * front.distance) / wheelbase;
  return { wheelbase, sprungMass, rollArm: sprungHeight - axisHeight, drag: (AIR_DENSITY * dragArea) / 2 };
}
