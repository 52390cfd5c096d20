import { clamp, GRAVITY } from '../../math/scalar.js';
import { type AxleParameters, chassisOf, type VehicleParameters } from '../parameters.js';
import type { TimeStep } from './actuator.js';
import type { Body } from './body.js';
import { Tyre } from './tyre.js';

/** Slip is measured against at least this speed, m/s, which makes a slow tyre a damper that 5 ms steps resolve. */
const SLIP_SPEED = 2;
const SLIP_CONTROL_LAG = 0.02; // s

/** One wheel's spin and the forces that its tyre puts on the car. */
export class Wheel {
  /** Position from the centre of mass, m. */
  readonly x: number;
  readonly y: number;
  /** N. */
  readonly staticLoad: number;
  /** Its part of the powertrain's torque and inertia. */
  readonly driveShare: number;
  readonly tyre: Tyre;

  /** The unit vector that it rolls along, in the car's axes. */
  directionX = 1;
  directionY = 0;
  /** As asked for, before slip control, N·m. */
  driveTorque = 0;
  brakeTorque = 0;

  /** rad/s. */
  spin = 0;
  /** In the car's axes, N. */
  forceX = 0;
  forceY = 0;

  /** Along the wheel in the last step, N. */
  #traction = 0;
  readonly #axle: AxleParameters;
  readonly #radius: number;
  readonly #inertia: number;
  /** How far the sprung body moves to the left of the centre of mass per unit of roll, m. The tyres sway with it. */
  readonly #sway: number;

  constructor(car: VehicleParameters, end: 'front' | 'rear', side: 1 | -1, friction: number) {
    const { wheelbase, sprungMass, rollArm } = chassisOf(car);
    const { frontShare, inertia } = car.powertrain;
    const axle = car[end];
    this.x = end === 'front' ? axle.distance : -axle.distance;
    this.y = (side * axle.track) / 2;
    this.staticLoad = (car.mass * GRAVITY * (1 - axle.distance / wheelbase)) / 2;
    this.driveShare = (end === 'front' ? frontShare : 1 - frontShare) / 2;
    this.tyre = new Tyre(axle.tyre, this.staticLoad, friction);
    this.#axle = axle;
    this.#radius = car.wheelRadius;
    this.#inertia = car.wheelInertia + this.driveShare * inertia;
    this.#sway = rollArm * (sprungMass / car.mass - 1);
  }

  /** Sets the spin at which it does not slip. */
  rollWith(body: Body): void {
    this.spin = (body.forward - body.yawRate * this.y) / this.#radius;
  }

  step(body: Body, { dt }: TimeStep): void {
    const { tyre, directionX, directionY, spin } = this;
    const axle = this.#axle;
    const radius = this.#radius;
    const inertia = this.#inertia;

    const velocityX = body.forward - body.yawRate * this.y;
    const velocityY = body.leftward + body.yawRate * this.x + body.rollRate * this.#sway;
    const along = velocityX * directionX + velocityY * directionY;
    const across = velocityY * directionX - velocityX * directionY;
    const slipSpeed = Math.max(Math.abs(along), SLIP_SPEED);
    const slide = spin * radius - along;
    tyre.slipRatio = slide / slipSpeed;
    tyre.sideSlip = -(across + along * axle.rollSteer * body.roll) / slipSpeed;
    if (axle.nonlinearRollSteer) tyre.sideSlip -= (along * axle.nonlinearRollSteer(body.roll)) / slipSpeed;
    tyre.update();

    // ABS and traction control allow the torque that brings the slip to its limit within their lag.
    const sense = along < 0 ? -1 : 1;
    const steadyTorque = radius * this.#traction + (inertia * body.accelerationX) / radius;
    const slipGain = inertia / (radius * SLIP_CONTROL_LAG);
    const allowedSlide = this.#axle.slipLimit * this.tyre.friction * slipSpeed;
    const drive = Math.min(this.driveTorque, Math.max(0, steadyTorque + slipGain * (allowedSlide - slide)));
    const allowedBrake = sense * (drive - steadyTorque) + slipGain * (allowedSlide + sense * slide);
    const rolling = axle.tyre.rollingResistance * tyre.load * radius;
    const friction = clamp(allowedBrake, 0, this.brakeTorque) + rolling;

    // The spin is far stiffer than the body, so the tyre's force is taken at the end of the step.
    // Brakes are dry friction: they take up to `friction`·dt of angular momentum and never reverse it.
    const damping = (tyre.secantX * radius) / slipSpeed;
    const implicitInertia = inertia + dt * radius * damping;
    const unbraked = spin + (dt * (drive - radius * tyre.forceX)) / implicitInertia;
    const braked =
      unbraked - clamp(unbraked, (-dt * friction) / implicitInertia, (dt * friction) / implicitInertia);
    const force = clamp(tyre.forceX + damping * (braked - spin), -tyre.gripX, tyre.gripX);

    // The wheel and the body feel the same force, so the step adds no inertia of its own.
    const momentum = inertia * spin + dt * (drive - radius * force);
    this.spin = (momentum - clamp(momentum, -dt * friction, dt * friction)) / inertia;
    this.#traction = force;
    this.forceX = force * directionX - tyre.forceY * directionY;
    this.forceY = force * directionY + tyre.forceY * directionX;
  }
}
