import { clamp, lerp } from '../../math/scalar.js';
import type { Powertrain } from '../../vehicle/parameters.js';
import { curveFunction } from './axes.js';
import { Gearbox } from './gearbox.js';
import type { PhysicsControl } from './structures.js';

const RPM = Math.PI / 30; // rad/s

/**
 * An engine behind a viscous clutch, after PhysX's vehicle SDK:
 *
 *     J·ω̇ = u·T(ω) − d(u)·ω − K·(ω − G·spin),    and the wheels get G·K·(ω − G·spin).
 *
 * The damping d is what makes coasting a hard brake. An injected speed sags because ω has to be spun up.
 */
export class Drivetrain implements Powertrain {
  /** Like the static load, so that both axles slip alike. CARLA does not report its split. */
  readonly frontShare = 0.62;
  /** The engine's inertia acts through the clutch alone. */
  readonly inertia = 0;

  readonly gearbox: Gearbox;
  /** ω, rad/s. */
  engineSpeed = 0;
  /** How far each call of `torque` advances the engine, s. */
  dt = 0;

  readonly #physics: PhysicsControl;
  readonly #torqueAt: (rpm: number) => number;
  readonly #wheelInertia: number;
  readonly #wheelDamping: number;

  /** `wheelInertia` is of all four wheels, kg·m². */
  constructor(physics: PhysicsControl, wheelInertia: number) {
    this.gearbox = new Gearbox(physics);
    this.#physics = physics;
    this.#torqueAt = curveFunction(physics.torqueCurve);
    this.#wheelInertia = wheelInertia;
    this.#wheelDamping = physics.wheels.reduce((sum, wheel) => sum + wheel.dampingRate, 0);
  }

  /** The wheels take the clutch's torque explicitly, and would ring in a longer step than this, s. */
  get longestStep(): number {
    const ratio = this.gearbox.ratioOf(this.gearbox.target);
    return this.#wheelInertia / (ratio * ratio * this.#physics.clutchStrength);
  }

  torque(throttle: number, spin: number): number {
    const { dt, gearbox } = this;
    const physics = this.#physics;
    const { moi } = physics;
    gearbox.step(this.engineSpeed / (physics.maxRpm * RPM), throttle, dt);
    const bearings = -Math.min(this.#wheelDamping, this.#wheelInertia / dt) * spin;
    if (gearbox.gear === 0) {
      // PhysX shuts the throttle during a shift.
      this.engineSpeed /= 1 + (dt * physics.dampingClutchDisengaged) / moi;
      return bearings;
    }

    const ratio = gearbox.ratioOf(gearbox.gear);
    const clutch = physics.clutchStrength * Math.min(1, this.longestStep / dt);
    const damping = lerp(physics.dampingClutchEngaged, physics.dampingFullThrottle, throttle);
    const drive = throttle * this.#torqueAt(this.engineSpeed / RPM);
    const momentum = moi * this.engineSpeed + dt * (drive + clutch * ratio * spin);
    this.engineSpeed = clamp(momentum / (moi + dt * (damping + clutch)), 0, physics.maxRpm * RPM);
    return ratio * clutch * (this.engineSpeed - ratio * spin) + bearings;
  }
}
