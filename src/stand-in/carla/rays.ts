// What a ray meets: the obstacle sensor and ground_projection.
import type { Actor } from './actor.js';
import { inWorld, plus, turned } from './axes.js';
import { LABEL } from './blueprints.js';
import { Refusal } from './rpc.js';
import type { Vector } from './structures.js';
import type { World } from './world.js';

export interface Ray {
  readonly from: Vector;
  /** A unit vector. */
  readonly direction: Vector;
  readonly length: number;
  /** Of a ball that is swept along it. It is added to each box, so corners count as square. */
  readonly radius: number;
}

/** The slab method, in the axes of the actor's upright box. */
function distanceTo({ transform, blueprint }: Actor, ray: Ray): number {
  const start = turned(plus(ray.from, inWorld(transform, blueprint.centre), -1), -transform.rotation.yaw);
  const direction = turned(ray.direction, -transform.rotation.yaw);
  let [enters, leaves] = [0, ray.length];
  for (const axis of ['x', 'y', 'z'] as const) {
    const half = blueprint.extent[axis] + ray.radius;
    const faces = [-half, half].map((face) => (face - start[axis]) / direction[axis]);
    enters = Math.max(enters, Math.min(...faces));
    leaves = Math.min(leaves, Math.max(...faces));
  }
  return enters <= leaves ? enters : Infinity;
}

export function firstHit(actors: readonly Actor[], ray: Ray): { actor: Actor; distance: number } | undefined {
  return actors
    .filter((actor) => actor.isSolid)
    .map((actor) => ({ actor, distance: distanceTo(actor, ray) }))
    .filter(({ distance }) => distance <= ray.length)
    .sort((a, b) => a.distance - b.distance)[0];
}

/** The first point of a body or of the ground below `from`. All ground is labelled as road. */
export function projectPoint(
  { actors, map }: World,
  from: Vector,
  direction: Vector,
  reach: number,
): { point: Vector; label: number } | undefined {
  if (direction.x !== 0 || direction.y !== 0 || direction.z >= 0)
    throw new Refusal('project_point: the stand-in projects only straight down');
  const drop = from.z - (map.ground.heightUnder(from) ?? -Infinity);
  const down = { x: 0, y: 0, z: -1 };
  const hit = firstHit(actors, { from, direction: down, length: Math.min(drop, reach), radius: 0 });
  if (hit) return { point: plus(from, down, hit.distance), label: hit.actor.blueprint.labels[0] };
  return drop <= reach ? { point: plus(from, down, drop), label: LABEL.road } : undefined;
}
