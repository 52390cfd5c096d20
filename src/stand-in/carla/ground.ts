import type { RoadNetwork } from '../../road/opendrive/network.js';
import type { Actor } from './actor.js';
import { DEGREE, inWorld, turned, ZERO } from './axes.js';
import { RoadMesh } from './road-mesh.js';
import type { Vector } from './structures.js';

const STEP = 1; // m; a body whose underside is less far below a surface is lifted onto it
const SUSPENSION = { travel: 0.05, speed: 0.5 }; // m and m/s, within which wheels stay on the ground
const KERB = 0.3; // m; wheels follow a drop of this much within a frame
const STRIDE = 5; // m; a body that is further than this from where it last stood was put there

/** The ground under a body: its height at the body's origin, and its rise per metre ahead. */
interface Footing {
  readonly height: number;
  readonly slope: number;
}

function undersideOf({ transform, blueprint }: Actor): number {
  return transform.location.z + blueprint.centre.z - blueprint.extent.z;
}

function climbOf({ velocity, transform }: Actor, { slope }: Footing): number {
  return slope === 0 ? 0 : slope * turned(velocity, -transform.rotation.yaw).x;
}

/** Adds to a body's height, vertical speed and pitch. */
function raise(actor: Actor, height: number, climb: number, slope = 0): void {
  if (height === 0 && climb === 0 && slope === 0) return;
  const { location, rotation } = actor.transform;
  actor.transform = {
    location: { ...location, z: location.z + height },
    rotation: { ...rotation, pitch: rotation.pitch + Math.atan(slope) / DEGREE },
  };
  actor.velocity = { ...actor.velocity, z: actor.velocity.z + climb };
}

/** What bodies stand on: the road's mesh and, in a town, land all around it. */
export class Ground {
  readonly #network: RoadNetwork;
  readonly #hasLand: boolean;
  readonly #lastStood = new WeakMap<Actor, Vector>();
  #built: RoadMesh | undefined;

  constructor(network: RoadNetwork, hasLand: boolean) {
    this.#network = network;
    this.#hasLand = hasLand;
  }

  /** Of the first surface below a point, m. */
  heightUnder(point: Vector): number | undefined {
    return this.#mesh.heightUnder(point) ?? this.#plainUnder(point.z);
  }

  /** One frame's motion. A body knows only a floor at z = 0, so it moves in the frame of the ground under it. */
  carry(actor: Actor, dt: number): void {
    const before = actor.hasPhysics ? this.#footingOf(actor) : undefined;
    if (!before) {
      actor.move(dt, false);
      return;
    }
    const climb = climbOf(actor, before);
    const [gap, rise] = [undersideOf(actor) - before.height, actor.velocity.z - climb];
    const stands = gap < SUSPENSION.travel && Math.abs(rise) < SUSPENSION.speed;
    raise(actor, -before.height - (stands ? gap : 0), -climb - (stands ? rise : 0));
    actor.move(dt, true);
    const expected = before.height + climb * dt;
    raise(actor, expected, climb);

    const after = stands ? this.#footingOf(actor) : undefined;
    if (!after || after.height < expected - KERB) return;
    // A vehicle sets its own pitch against the ground in each frame that it stands.
    raise(actor, after.height - expected, climbOf(actor, after) - climb, after.slope);
    this.#lastStood.set(actor, { ...actor.transform.location, z: after.height });
  }

  /** A vehicle needs a wheel of each axle on the ground. */
  #footingOf(actor: Actor): Footing | undefined {
    const { blueprint, transform } = actor;
    const z = undersideOf(actor) + STEP;
    const under = (x: number, y: number): number | undefined =>
      this.#mesh.heightUnder({ ...inWorld(transform, { ...ZERO, x, y }), z });
    if (blueprint.kind !== 'vehicle') {
      const height = under(0, 0) ?? this.#landUnder(actor);
      return height === undefined ? undefined : { height, slope: 0 };
    }
    const { frontAxle, rearAxle, track } = blueprint;
    const [front, rear] = [frontAxle, rearAxle].map((x) => under(x, track / 2) ?? under(x, -track / 2));
    if (front !== undefined && rear !== undefined && Math.abs(front - rear) < 2 * STEP) {
      const slope = (front - rear) / (frontAxle - rearAxle);
      return { height: rear - slope * rearAxle, slope };
    }
    const land = this.#landUnder(actor);
    return land === undefined ? undefined : { height: Math.max(land, front ?? land, rear ?? land), slope: 0 };
  }

  /** The land is level with the road where a body has left it. */
  #landUnder(actor: Actor): number | undefined {
    if (!this.#hasLand) return undefined;
    const [last, { x, y }] = [this.#lastStood.get(actor), actor.transform.location];
    const z = undersideOf(actor) + STEP;
    return last && Math.hypot(x - last.x, y - last.y) < STRIDE && last.z < z ? last.z : this.#plainUnder(z);
  }

  #plainUnder(z: number): number | undefined {
    const plain = Math.min(0, this.#mesh.lowest);
    return this.#hasLand && plain <= z ? plain : undefined;
  }

  get #mesh(): RoadMesh {
    this.#built ??= new RoadMesh(this.#network);
    return this.#built;
  }
}
