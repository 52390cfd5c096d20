import { wrapAngle } from '../../math/scalar.js';
import { MAX_STEP } from '../../vehicle/dynamics/vehicle-model.js';
import { Actor, type Spawn } from './actor.js';
import { DEGREE, inWorld, plus, turned, ZERO } from './axes.js';
import type { VehicleBlueprint } from './blueprints.js';
import { type PhysxCar, physxCar } from './physx-car.js';
import { scaledPhysics, stockPhysics } from './stock-physics.js';
import type { PhysicsControl, VehicleControl } from './structures.js';

const AUTOBOX_DELAY = 2; // s from the spawn until the gearbox leaves neutral by itself
const CENTIMETRES = 100;
const RELEASED: VehicleControl = {
  throttle: 0,
  steer: 0,
  brake: 0,
  handBrake: false,
  reverse: false,
  manualGearShift: false,
  gear: 0,
};

/** Ways in which every vehicle differs from the stock one. */
export interface VehicleFaults {
  readonly massScale?: number;
  /** Multiplies the steering angle. */
  readonly steeringScale?: number;
  /** Keeps both scales out of `get_physics_control`. */
  readonly hideScales?: boolean;
  /** Positive steer turns left. */
  readonly invertSteering?: boolean;
}

/** By blueprint, each wheel's friction as it was last applied. CARLA keeps it in the wheel's class. */
export type Tyres = Map<string, readonly number[]>;

export class Vehicle extends Actor {
  declare readonly blueprint: VehicleBlueprint;
  control = RELEASED;
  /** The control of the last frame, with the gear that the car was really in. */
  appliedControl = RELEASED;

  #reported: PhysicsControl;
  #car: PhysxCar;
  #age = 0;
  readonly #faults: VehicleFaults;
  readonly #tyres: Tyres;
  readonly #isSticky: boolean;

  constructor(spawn: Spawn<VehicleBlueprint>, faults: VehicleFaults, tyres: Tyres) {
    super(spawn);
    this.#tyres = tyres;
    this.#faults = faults;
    this.#isSticky = this.attribute('sticky_control')?.toLowerCase() !== 'false';
    const stock = stockPhysics(spawn.blueprint);
    const inherited = tyres.get(spawn.blueprint.id);
    if (inherited) for (const [index, wheel] of stock.wheels.entries()) wheel.tireFriction = inherited[index];
    this.#reported = faults.hideScales ? stock : this.#scaled(stock);
    this.#car = physxCar(this.blueprint, this.#actual);
  }

  override get mass(): number {
    return this.hasPhysics ? this.#actual.mass : Infinity;
  }

  get physics(): PhysicsControl {
    const { frontAxle, rearAxle, track } = this.blueprint;
    const wheels = this.#reported.wheels.map((wheel, index) => {
      const hub = {
        x: index < 2 ? frontAxle : rearAxle,
        y: (index % 2 === 0 ? -track : track) / 2,
        z: wheel.radius / CENTIMETRES,
      };
      return { ...wheel, position: plus(ZERO, inWorld(this.transform, hub), CENTIMETRES) };
    });
    return { ...this.#reported, wheels };
  }

  set physics(physics: PhysicsControl) {
    const { drivetrain, model } = this.#car;
    this.#reported = physics;
    this.#tyres.set(
      this.blueprint.id,
      physics.wheels.map(({ tireFriction }) => tireFriction),
    );
    this.#car = physxCar(this.blueprint, this.#actual);
    this.#car.drivetrain.gear = drivetrain.gear;
    this.#car.drivetrain.engineSpeed = drivetrain.engineSpeed;
    for (const [index, wheel] of this.#car.model.wheels.entries()) wheel.spin = model.wheels[index].spin;
  }

  /** Degrees to the right, for a wheel in CARLA's order. The model lists the wheel at +y, here the right, first. */
  wheelAngle(index: number): number {
    const { directionX, directionY } = this.#car.model.wheels[index ^ 1];
    return Math.atan2(directionY, directionX) / DEGREE;
  }

  override move(dt: number, hasGround: boolean): void {
    this.#shift();
    super.move(dt, hasGround);
    this.#age += dt;
    this.appliedControl = { ...this.control, gear: this.#car.drivetrain.gear };
    if (!this.#isSticky) this.control = RELEASED;
  }

  protected override moveOnGround(dt: number): void {
    const { model, drivetrain } = this.#car;
    const { throttle, steer, brake, handBrake } = this.control;
    const command = {
      throttle,
      // The stock handbrake's torque equals the pedal's, though it acts on the rear wheels alone.
      brake: handBrake ? 1 : brake,
      steer: this.#faults.invertSteering ? -steer : steer,
    };
    const steps = Math.ceil(dt / MAX_STEP - 1e-6);
    drivetrain.dt = Math.min(MAX_STEP, dt / steps);
    this.#placeBody();
    for (let i = 0; i < steps; i++) model.advance(command, drivetrain.dt);
    this.#followBody();
  }

  #shift(): void {
    const { drivetrain } = this.#car;
    const { throttle, reverse, manualGearShift, gear } = this.control;
    if (reverse !== this.appliedControl.reverse) drivetrain.gear = reverse ? -1 : 1;
    else if (manualGearShift) drivetrain.gear = gear;
    else if (drivetrain.gear === 0 && throttle > 0 && this.#age >= AUTOBOX_DELAY) drivetrain.gear = 1;
  }

  /** Teleports, injected speeds and contacts act on the body alone, and leave wheels and engine as they were. */
  #placeBody(): void {
    const { body } = this.#car.model;
    const { yaw } = this.transform.rotation;
    const centre = inWorld(this.transform, { x: this.#car.centreAhead, y: 0, z: 0 });
    const velocity = turned(this.velocity, -yaw);
    body.x = centre.x;
    body.y = centre.y;
    body.heading = yaw * DEGREE;
    body.forward = velocity.x;
    body.leftward = velocity.y;
    body.yawRate = this.angularVelocity.z * DEGREE;
  }

  #followBody(): void {
    const { body } = this.#car.model;
    const yaw = wrapAngle(body.heading) / DEGREE;
    // CARLA's pitch raises the nose and its roll lowers the side at +y. The model's do the opposite.
    const rotation = { pitch: -body.pitch / DEGREE, yaw, roll: -body.roll / DEGREE };
    const centre = { location: { x: body.x, y: body.y, z: this.transform.location.z }, rotation };
    this.transform = { location: inWorld(centre, { x: -this.#car.centreAhead, y: 0, z: 0 }), rotation };
    this.velocity = turned({ x: body.forward, y: body.leftward, z: this.velocity.z }, yaw);
    this.angularVelocity = { x: 0, y: 0, z: body.yawRate / DEGREE };
  }

  get #actual(): PhysicsControl {
    return this.#faults.hideScales ? this.#scaled(this.#reported) : this.#reported;
  }

  #scaled(physics: PhysicsControl): PhysicsControl {
    return scaledPhysics(physics, this.#faults.massScale ?? 1, this.#faults.steeringScale ?? 1);
  }
}
