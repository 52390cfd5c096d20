import { clamp, wrapAngle } from '../../math/scalar.js';
import { MAX_STEP } from '../../vehicle/dynamics/vehicle-model.js';
import { Actor, type Spawn } from './actor.js';
import { DEGREE, inWorld, plus, turned, ZERO } from './axes.js';
import type { VehicleBlueprint } from './blueprints.js';
import { type PhysxCar, physxCar, type Unreported } from './physx-car.js';
import { STOCK_FRICTION, scaledPhysics, stockPhysics } from './stock-physics.js';
import type { BoundingBox, PhysicsControl, VehicleControl } from './structures.js';

const LEAST_STEP = 0.001; // s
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
export interface VehicleFaults extends Unreported {
  readonly massScale?: number;
  /** Multiplies the steering angle. */
  readonly steeringScale?: number;
  /** Keeps both scales out of `get_physics_control`. */
  readonly hideScales?: boolean;
  /** Positive steer turns left. */
  readonly invertSteering?: boolean;
  /** Replaces these of the stock values. */
  readonly physics?: Partial<PhysicsControl>;
  /** The same, but `get_physics_control` does not show them. */
  readonly hiddenPhysics?: Partial<PhysicsControl>;
  /** A physics control changes the blueprint's tyres in place, and so those of all its vehicles. */
  readonly sharedTyres?: boolean;
  /** No two vehicles share their tyres. */
  readonly privateTyres?: boolean;
  /** A physics control leaves the body its velocity. */
  readonly keepsVelocity?: boolean;
  /** `get_control` gives the control of the frame before. */
  readonly lateEcho?: boolean;
  /** Multiplies the box that is reported. */
  readonly boxScale?: number;
  /** The gravity that pulls a vehicle down a slope, m/s². Default: 0. */
  readonly slopeGravity?: number;
}

/** Unreal's TireConfig objects, one for each wheel. Several vehicles may hold the same. */
interface TyreSet {
  frictions: readonly number[];
}

/**
 * By blueprint, the set that its wheel classes hold. A spawn takes that set and resets it, also for the vehicles
 * that have it already. A physics control gives the classes and that one vehicle a new set.
 */
export type Tyres = Map<string, TyreSet>;

export class Vehicle extends Actor {
  declare readonly blueprint: VehicleBlueprint;
  control = RELEASED;
  /** The control of the last frame, with the gear that the car was really in. */
  appliedControl = RELEASED;

  #formerControl = RELEASED;
  #reported: PhysicsControl;
  #car: PhysxCar;
  #tyreSet: TyreSet;
  /** What `#car` was built with. */
  #frictions: readonly number[];
  readonly #faults: VehicleFaults;
  readonly #tyres: Tyres;
  readonly #isSticky: boolean;

  constructor(spawn: Spawn<VehicleBlueprint>, faults: VehicleFaults, tyres: Tyres) {
    super(spawn);
    this.#tyres = tyres;
    this.#faults = faults;
    this.#isSticky = this.attribute('sticky_control')?.toLowerCase() !== 'false';
    const stock = { ...stockPhysics(spawn.blueprint), ...faults.physics };
    this.#reported = faults.hideScales ? stock : this.#scaled(stock);
    this.#frictions = stock.wheels.map(() => STOCK_FRICTION);
    this.#tyreSet = Object.assign(tyres.get(spawn.blueprint.id) ?? {}, { frictions: this.#frictions });
    this.#share();
    this.#car = this.#newCar();
  }

  override get mass(): number {
    return this.hasPhysics ? this.#actual.mass : Infinity;
  }

  override get boundingBox(): BoundingBox {
    const box = super.boundingBox;
    return { ...box, extent: plus(ZERO, box.extent, this.#faults.boxScale ?? 1) };
  }

  get physics(): PhysicsControl {
    const { frontAxle, rearAxle, track } = this.blueprint;
    const wheels = this.#withTyres(this.#reported).wheels.map((wheel, index) => {
      const hub = {
        x: index < 2 ? frontAxle : rearAxle,
        y: (index % 2 === 0 ? -track : track) / 2,
        z: wheel.radius / CENTIMETRES,
      };
      return { ...wheel, position: plus(ZERO, inWorld(this.transform, hub), CENTIMETRES) };
    });
    return { ...this.#reported, wheels };
  }

  /** CARLA makes the PhysX vehicle anew, which stops its body, wheels and engine. */
  set physics(physics: PhysicsControl) {
    this.#reported = physics;
    this.#frictions = physics.wheels.map(({ tireFriction }) => tireFriction);
    this.#tyreSet = Object.assign(this.#faults.sharedTyres ? this.#tyreSet : {}, {
      frictions: this.#frictions,
    });
    this.#share();
    this.#car = this.#newCar();
    if (!this.#faults.keepsVelocity) this.velocity = this.angularVelocity = ZERO;
  }

  get tyreFriction(): readonly number[] {
    return this.#tyreSet.frictions;
  }

  /** In place, so for every vehicle that shares these tyres. It stops none of them. */
  set tyreFriction(frictions: readonly number[]) {
    this.#tyreSet.frictions = frictions;
  }

  /** Degrees to the right, for a wheel in CARLA's order. The model lists the wheel at +y, here the right, first. */
  wheelAngle(index: number): number {
    const { directionX, directionY } = this.#car.model.wheels[index ^ 1];
    return Math.atan2(directionY, directionX) / DEGREE;
  }

  override move(dt: number, hasGround: boolean): void {
    if (this.#frictions !== this.#tyreSet.frictions) this.#changeTyres();
    this.#shift();
    // CARLA notes the gear before the frame's physics, so a shift shows a frame late.
    const echoed = this.#faults.lateEcho ? this.#formerControl : this.control;
    this.#formerControl = this.control;
    this.appliedControl = { ...echoed, gear: this.#car.drivetrain.gearbox.gear };
    super.move(dt, hasGround);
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
    const steps = Math.ceil(dt / clamp(drivetrain.longestStep, LEAST_STEP, MAX_STEP) - 1e-6);
    drivetrain.dt = Math.min(MAX_STEP, dt / steps);
    this.#placeBody();
    // The body's own pitch is against the ground, so the rest of the actor's is the slope.
    const slope = this.transform.rotation.pitch * DEGREE + model.body.pitch;
    model.body.forward -= (this.#faults.slopeGravity ?? 0) * Math.sin(slope) * dt;
    for (let i = 0; i < steps; i++) model.advance(command, drivetrain.dt);
    this.#followBody();
  }

  #shift(): void {
    const { gearbox } = this.#car.drivetrain;
    const { reverse, manualGearShift, gear } = this.control;
    gearbox.isAutomatic = !manualGearShift;
    if (reverse !== this.appliedControl.reverse) gearbox.force(reverse ? -1 : 1);
    else if (manualGearShift) gearbox.force(gear);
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
    const { hideScales, hiddenPhysics } = this.#faults;
    return { ...(hideScales ? this.#scaled(this.#reported) : this.#reported), ...hiddenPhysics };
  }

  #share(): void {
    if (!this.#faults.privateTyres) this.#tyres.set(this.blueprint.id, this.#tyreSet);
  }

  #withTyres(physics: PhysicsControl): PhysicsControl {
    const { frictions } = this.#tyreSet;
    return {
      ...physics,
      wheels: physics.wheels.map((wheel, i) => ({ ...wheel, tireFriction: frictions[i] })),
    };
  }

  /** At rest, and in neutral. */
  #newCar(): PhysxCar {
    return physxCar(this.blueprint, this.#withTyres(this.#actual), this.#faults);
  }

  /** The tyres were changed in place, and the car drives on as it was. */
  #changeTyres(): void {
    const { drivetrain, model } = this.#car;
    this.#frictions = this.#tyreSet.frictions;
    this.#car = this.#newCar();
    this.#car.drivetrain.gearbox.force(drivetrain.gearbox.target);
    this.#car.drivetrain.engineSpeed = drivetrain.engineSpeed;
    this.#car.model.setActuators(this.appliedControl);
    for (const [index, wheel] of this.#car.model.wheels.entries()) wheel.spin = model.wheels[index].spin;
  }

  #scaled(physics: PhysicsControl): PhysicsControl {
    return scaledPhysics(physics, this.#faults.massScale ?? 1, this.#faults.steeringScale ?? 1);
  }
}
