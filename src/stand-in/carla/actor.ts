import { GRAVITY, wrapAngle } from '../../math/scalar.js';
import { DEGREE, inWorld, plus, turned, UNTURNED, ZERO } from './axes.js';
import type { Blueprint } from './blueprints.js';
import type { WalkerControl } from './structures.js';
import { BoundingBox, Description, type Transform, type Vector } from './structures.js';

const CONTACT_HEIGHT = 1e-3; // m; any closer to the ground, a body stands on it

export interface Spawn<Kind extends Blueprint = Blueprint> {
  readonly id: number;
  readonly blueprint: Kind;
  readonly description: Description;
  /** Relative to the parent, if there is one. */
  readonly transform: Transform;
  readonly parent?: Actor;
  /** A sensor's. */
  readonly stream?: { readonly id: number; readonly token: Buffer };
}

/** Anything in the world. Props, sensors and the spectator are no more than this, and move only when told. */
export class Actor {
  readonly id: number;
  readonly blueprint: Blueprint;
  readonly parent?: Actor;
  readonly stream: Spawn['stream'];

  /** Of the mesh's origin. */
  transform: Transform;
  /** Of the centre of mass in the world's axes, m/s. */
  velocity = ZERO;
  /** deg/s. */
  angularVelocity = ZERO;
  /** The change of velocity over the last frame, unfiltered, m/s². */
  acceleration = ZERO;
  /** In the body's axes. While set, it replaces the velocity before every frame. */
  constantVelocity?: Vector;
  hasGravity = true;
  hasCollisions = true;
  /** A vehicle's: the flags of rpc/VehicleLightState.h, and whether a client has turned its autopilot on. */
  lights = 0;
  hasAutopilot = false;
  /** A vehicle's, km/h. CARLA reports 30 until it has passed a sign. */
  speedLimit = 30;

  #hasPhysics: boolean;
  #lastVelocity = ZERO;
  readonly #description: Description;
  readonly #mounting: Transform;

  constructor({ id, blueprint, description, transform, parent, stream }: Spawn) {
    this.id = id;
    this.blueprint = blueprint;
    this.parent = parent;
    this.stream = stream;
    this.transform = transform;
    this.#description = description;
    this.#mounting = transform;
    this.#hasPhysics = this.#canMove;
  }

  get hasPhysics(): boolean {
    return this.#hasPhysics;
  }

  /** kg. Without physics nothing can push it. */
  get mass(): number {
    return this.#hasPhysics ? this.blueprint.mass : Infinity;
  }

  get isSolid(): boolean {
    return this.hasCollisions && this.blueprint.mass > 0 && !this.parent;
  }

  get boundingBox(): BoundingBox {
    const { centre, extent } = this.blueprint;
    return { location: centre, extent, rotation: UNTURNED, actorId: this.id };
  }

  attribute(id: string): string | undefined {
    return this.#description.attributes.find((attribute) => attribute.id === id)?.value;
  }

  /** As it travels: rpc/Actor.h. */
  record(): unknown {
    return [
      this.id,
      this.parent?.id ?? 0,
      Description.encode(this.#description),
      BoundingBox.encode(this.boundingBox),
      Buffer.from(this.blueprint.labels),
      this.stream?.token ?? Buffer.alloc(0),
    ];
  }

  simulatePhysics(enabled: boolean): void {
    this.#hasPhysics = enabled && this.#canMove;
  }

  /** One frame's motion, before contacts. */
  move(dt: number, hasGround: boolean): void {
    if (!this.#hasPhysics) {
      this.velocity = ZERO;
      this.angularVelocity = ZERO;
      return;
    }
    if (this.constantVelocity) this.velocity = turned(this.constantVelocity, this.transform.rotation.yaw);
    const floor = hasGround ? this.#restHeight : -Infinity;
    if (this.transform.location.z < floor + CONTACT_HEIGHT) this.moveOnGround(dt);
    else this.glide(dt);
    this.#fall(dt, floor);
  }

  /** Ends a frame, after contacts. */
  settle(dt: number): void {
    this.acceleration = plus(ZERO, plus(this.velocity, this.#lastVelocity, -1), 1 / dt);
    this.#lastVelocity = this.velocity;
    if (!this.parent) return;
    const { location, rotation } = this.#mounting;
    this.transform = {
      location: inWorld(this.parent.transform, location),
      rotation: { ...rotation, yaw: rotation.yaw + this.parent.transform.rotation.yaw },
    };
  }

  /** Motion in the plane; the height is left alone. */
  protected moveOnGround(dt: number): void {
    this.glide(dt);
  }

  protected glide(dt: number): void {
    const { location, rotation } = this.transform;
    const yaw = wrapAngle((rotation.yaw + this.angularVelocity.z * dt) * DEGREE) / DEGREE;
    this.transform = {
      location: plus(location, { ...this.velocity, z: 0 }, dt),
      rotation: { ...rotation, yaw },
    };
  }

  #fall(dt: number, floor: number): void {
    const { location, rotation } = this.transform;
    const climb = this.velocity.z - (this.hasGravity ? GRAVITY * dt : 0);
    const z = Math.max(floor, location.z + (dt * (this.velocity.z + climb)) / 2);
    this.transform = { location: { ...location, z }, rotation };
    this.velocity = { ...this.velocity, z: z > floor ? climb : 0 };
  }

  get #restHeight(): number {
    return this.blueprint.extent.z - this.blueprint.centre.z;
  }

  get #canMove(): boolean {
    return !this.parent && (this.blueprint.kind === 'vehicle' || this.blueprint.kind === 'walker');
  }
}

/** Takes the speed and direction of its control at once, and faces the way it goes. */
export class Walker extends Actor {
  control: WalkerControl = { direction: { x: 1, y: 0, z: 0 }, speed: 0, jump: false };

  protected override moveOnGround(dt: number): void {
    const { direction, speed } = this.control;
    const x = speed * direction.x;
    const y = speed * direction.y;
    this.velocity = { x, y, z: this.velocity.z };
    if (x !== 0 || y !== 0) {
      this.transform = { ...this.transform, rotation: { ...UNTURNED, yaw: Math.atan2(y, x) / DEGREE } };
    }
    this.glide(dt);
  }
}
