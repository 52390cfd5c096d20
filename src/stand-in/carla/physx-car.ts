import { clamp, GRAVITY } from '../../math/scalar.js';
import { VehicleModel } from '../../vehicle/dynamics/vehicle-model.js';
import type {
  AxleParameters,
  Steering,
  TyreParameters,
  VehicleParameters,
} from '../../vehicle/parameters.js';
import { SEDAN } from '../../vehicle/sedan.js';
import { curveFunction, DEGREE } from './axes.js';
import { MODEL_3, type VehicleBlueprint } from './blueprints.js';
import { Drivetrain } from './drivetrain.js';
import type { PhysicsControl, WheelPhysics } from './structures.js';

const KMH = 1 / 3.6; // m/s
const WIDEST_ANGLE = 89; // degrees
const STEER_RATE = 2.5; // per s; measured by NEWSLabNTU/autoware_carla_bridge
const PEDAL_RATE = 6; // per s; assumed
const WHEEL_MASS = 20; // kg on the Model 3; assumed
/** `tire_friction` multiplies the road's friction, taken to be that of Unreal's default material. */
const ROAD_FRICTION = 0.7;
const LEAST_FRICTION = 0.01;

/** What CARLA does not tell, and the stand-in has to assume. */
export interface Unreported {
  /** Default: 0.7. */
  readonly roadFriction?: number;
  /** Greatest change of a pedal per second. Default: 6. */
  readonly pedalRate?: number;
}

export interface PhysxCar {
  readonly model: VehicleModel;
  readonly drivetrain: Drivetrain;
  /** How far the centre of mass is ahead of the mesh's origin, m. */
  readonly centreAhead: number;
}

/** Steer sets the inner wheel, and cot(middle) = cot(inner) + track/(2·wheelbase). */
function innerWheelSteering(physics: PhysicsControl, trackOverWheelbase: number): Steering {
  const shareAt = curveFunction(physics.steeringCurve);
  const { maxSteerAngle } = physics.wheels[0];
  return {
    ackermann: 1,
    angle(steer: number, speed: number): number {
      const inner = clamp(steer * maxSteerAngle * shareAt(speed / KMH), -WIDEST_ANGLE, WIDEST_ANGLE);
      const slope = Math.tan(inner * DEGREE);
      return Math.atan(slope / (1 + (Math.abs(slope) * trackOverWheelbase) / 2));
    },
  };
}

/** The built-in tyre with PhysX's slopes at zero slip. `load` is the mean static load of a wheel, N. */
function tyreOf(wheel: WheelPhysics, load: number, peak: number): TyreParameters {
  const { tyre } = SEDAN.front;
  // PhysX's cornering stiffness saturates with load as 1 − (1 − load/limit)³.
  const cornering = wheel.latStiffValue * (1 - Math.max(0, 1 - 1 / wheel.latStiffMaxLoad) ** 3);
  const stiffness = (wheel.longStiffValue * GRAVITY) / load;
  // A softer tyre slips more for the same force, so its combined-slip losses are stretched to match.
  const stretch = stiffness / tyre.longitudinal.stiffness;
  return {
    ...tyre,
    longitudinal: { ...tyre.longitudinal, stiffness, peak },
    lateral: { ...tyre.lateral, stiffness: cornering, peak },
    longitudinalWeighting: { ...tyre.longitudinalWeighting, fade: tyre.longitudinalWeighting.fade * stretch },
    lateralWeighting: { ...tyre.lateralWeighting, stiffness: tyre.lateralWeighting.stiffness * stretch },
    verticalStiffness: (tyre.verticalStiffness * 4 * load) / (SEDAN.mass * GRAVITY),
    rollingResistance: 0,
  };
}

/** The built-in vehicle model, set up from a CARLA physics control. The left wheels stand for their axles. */
export function physxCar(
  blueprint: VehicleBlueprint,
  physics: PhysicsControl,
  { roadFriction = ROAD_FRICTION, pedalRate = PEDAL_RATE }: Unreported,
): PhysxCar {
  const { frontAxle, rearAxle, track, centre, extent } = blueprint;
  const { mass, centerOfMass: nudge } = physics;
  const [front, , rear] = physics.wheels;
  const wheelbase = frontAxle - rearAxle;
  const centreAhead = clamp(centre.x + nudge.x, rearAxle + wheelbase / 5, frontAxle - wheelbase / 5);
  const centreHeight = clamp(centre.z + nudge.z, 0, track / 2);
  const wheelRadius = front.radius / 100;
  const wheelInertia = (((WHEEL_MASS * blueprint.mass) / MODEL_3.mass) * wheelRadius ** 2) / 2;
  const grip = (wheel: WheelPhysics): number => Math.max(LEAST_FRICTION, roadFriction * wheel.tireFriction);
  const drivetrain = new Drivetrain(physics, 4 * wheelInertia);

  // CARLA does not report its suspension. The sedan's is scaled to keep its frequencies.
  const weight = mass / SEDAN.mass;
  const axle = (sedan: AxleParameters, wheel: WheelPhysics, distance: number): AxleParameters => ({
    distance,
    track,
    unsprungMass: sedan.unsprungMass * weight,
    springRate: sedan.springRate * weight,
    damperRate: sedan.damperRate * weight,
    antiRollRate: sedan.antiRollRate * weight * (track / sedan.track) ** 2,
    rollCentreHeight: centreHeight / 2,
    rollSteer: 0,
    brakeTorque: wheel.maxBrakeTorque,
    slipLimit: Infinity,
    tyre: tyreOf(wheel, (mass * GRAVITY) / 4, grip(wheel) / grip(front)),
  });

  const parameters: VehicleParameters = {
    name: blueprint.id,
    mass,
    centreHeight,
    // Of a solid box, but for roll, which has to suit the track.
    rollInertia: (mass * track ** 2) / 7,
    pitchInertia: (mass * (extent.x ** 2 + extent.z ** 2)) / 3,
    yawInertia: (mass * (extent.x ** 2 + extent.y ** 2)) / 3,
    dragArea: physics.dragCoefficient * 4 * extent.y * extent.z,
    wheelRadius,
    wheelInertia,
    front: axle(SEDAN.front, front, frontAxle - centreAhead),
    rear: axle(SEDAN.rear, rear, centreAhead - rearAxle),
    powertrain: drivetrain,
    steering: innerWheelSteering(physics, track / wheelbase),
    actuators: {
      throttle: { lag: 0, rate: pedalRate },
      brake: { lag: 0, rate: pedalRate },
      steer: { lag: 0, rate: STEER_RATE },
    },
  };
  return { model: new VehicleModel(parameters, { friction: grip(front) }), drivetrain, centreAhead };
}
