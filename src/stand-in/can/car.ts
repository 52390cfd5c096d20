import { type Pose, rotateInto } from '../../geometry/box.js';
import { clamp, norm, wrapAngle } from '../../math/scalar.js';
import { trim } from '../../vehicle/dynamics/trim.js';
import { VehicleModel } from '../../vehicle/dynamics/vehicle-model.js';
import { SEDAN } from '../../vehicle/sedan.js';
import { latest, type RigFault } from './faults.js';
import { type Controls, PROFILE, pedalsFor } from './inner-loops.js';

const STOPPING_BRAKE = 0.3; // about 4 m/s²
const SPEED_GAIN = 1; // m/s² per m/s
const SHIFT_TIME = 0.3; // s

/** Of the middle between the axles. Backwards the speed is negative, and the slip angle is from the tail. */
export interface CarState extends Pose {
  readonly speed: number;
  readonly yawRate: number;
  readonly slipAngle: number;
}

export type Gear = 'drive' | 'neutral' | 'reverse';

export interface CarOptions extends Partial<Pose> {
  /** m/s. A driver holds it, straight ahead, until the unit first engages. Default: 0. */
  readonly speed?: number;
  /** The road's peak friction coefficient. Default: 1. */
  readonly friction?: number;
}

/** The built-in vehicle, with a steering wheel, a gear lever, and what is done with it off the bus. */
export class Car {
  readonly #model: VehicleModel;
  readonly #startSpeed: number;
  /** rad at the steering wheel. */
  readonly #fullLock: number;
  #selected: Gear = 'drive';
  #shiftingFor = 0;
  #faults: readonly RigFault[] = [];
  #controls: Controls = { throttle: 0, brake: 0, steeringWheelAngle: 0 };

  constructor(
    { x = 0, y = 0, heading = 0, speed = 0, friction }: CarOptions,
    steeringRatio: number,
    gear: Gear,
  ) {
    this.#fullLock = steeringRatio * SEDAN.steering.angle(1, 0);
    this.#selected = gear;
    const torque = (throttle: number, spin: number): number => {
      const direction = { drive: 1, neutral: 0, reverse: -1 }[this.gear];
      return direction && direction * SEDAN.powertrain.torque(throttle, direction * spin);
    };
    this.#model = new VehicleModel({ ...SEDAN, powertrain: { ...SEDAN.powertrain, torque } }, { friction });
    this.#startSpeed = speed;
    trim(this.#model, PROFILE, { x, y, heading, speed, curvature: 0 });
    this.cruise();
  }

  get controls(): Controls {
    return this.#controls;
  }

  get state(): CarState {
    const { x, y, heading, vx, vy, yawRate } = this.#model.motion;
    const velocity = rotateInto(heading, vx, vy);
    const direction = velocity.x < 0 ? -1 : 1;
    const speed = direction * norm(vx, vy);
    const slipAngle = speed === 0 ? 0 : Math.atan2(direction * velocity.y, direction * velocity.x);
    return { x, y, heading: wrapAngle(heading), speed, yawRate, slipAngle };
  }

  get gear(): Gear {
    const stuckIn = latest(this.#faults, 'neutral') ?? latest(this.#faults, 'reverse');
    return stuckIn?.kind ?? (this.#shiftingFor > 0 ? 'neutral' : this.#selected);
  }

  suffer(faults: readonly RigFault[]): void {
    this.#faults = faults;
  }

  shiftToDrive(): void {
    if (this.#selected !== 'drive') this.#shiftingFor = SHIFT_TIME;
    this.#selected = 'drive';
  }

  drive({ throttle, brake, steeringWheelAngle }: Controls): void {
    this.#controls = {
      throttle: clamp(throttle, 0, 1),
      brake: latest(this.#faults, 'no-brake') ? 0 : clamp(brake, 0, 1),
      steeringWheelAngle: latest(this.#faults, 'no-steering')
        ? this.#controls.steeringWheelAngle
        : clamp(steeringWheelAngle, -this.#fullLock, this.#fullLock),
    };
  }

  /** Holds the start speed. */
  cruise(): void {
    if (this.#startSpeed === 0) {
      this.stop();
      return;
    }
    const { speed } = this.state;
    const { throttle } = pedalsFor(SPEED_GAIN * (this.#startSpeed - speed), speed);
    this.drive({ throttle, brake: 0, steeringWheelAngle: 0 });
  }

  /** Brakes to a stand and holds it. The wheel stays where it is, and harder braking is not eased. */
  stop(): void {
    this.drive({ ...this.#controls, throttle: 0, brake: Math.max(this.#controls.brake, STOPPING_BRAKE) });
  }

  coast(): void {
    this.drive({ ...this.#controls, throttle: 0, brake: 0 });
  }

  advance(seconds: number): void {
    const { throttle, brake, steeringWheelAngle } = this.#controls;
    this.#model.advance({ throttle, brake, steer: steeringWheelAngle / this.#fullLock }, seconds);
    this.#shiftingFor -= seconds;
  }
}
