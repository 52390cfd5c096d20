import { halfExtents } from '../../geometry/box.js';
import type { Actor } from './actor.js';
import { DEGREE, inWorld, plus, turned, ZERO } from './axes.js';
import type { Vector } from './structures.js';

/** How far boxes may overlap in a lasting contact, m: a mesh is a little smaller than its box. */
const SKIN = 0.05;

export interface Contact {
  readonly first: Actor;
  readonly second: Actor;
  /** On the second, N·s. */
  readonly impulse: Vector;
}

interface Overlap {
  readonly depth: number;
  /** Level, and from the first body towards the second. */
  readonly normal: Vector;
}

function dot(a: Vector, b: Vector): number {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/** How far the actor's box reaches from its centre in the direction `yaw`, m. */
function reach({ blueprint: { extent }, transform }: Actor, yaw: number): number {
  const size = { length: 2 * extent.x, width: 2 * extent.y };
  return halfExtents(size, (transform.rotation.yaw - yaw) * DEGREE).along;
}

/** A bound on how far the box reaches from the mesh's origin, m. */
function radius({ blueprint: { centre, extent } }: Actor): number {
  return Math.abs(centre.x) + extent.x + extent.y;
}

/** The separating-axis test on two upright boxes. */
export function overlapOf(first: Actor, second: Actor): Overlap | undefined {
  const from = first.transform.location;
  const to = second.transform.location;
  if ((to.x - from.x) ** 2 + (to.y - from.y) ** 2 > (radius(first) + radius(second)) ** 2) return undefined;

  const centre = inWorld(first.transform, first.blueprint.centre);
  const between = plus(inWorld(second.transform, second.blueprint.centre), centre, -1);
  if (Math.abs(between.z) >= first.blueprint.extent.z + second.blueprint.extent.z) return undefined;

  let least: Overlap | undefined;
  for (const { transform } of [first, second]) {
    for (const yaw of [transform.rotation.yaw, transform.rotation.yaw + 90]) {
      const axis = turned({ x: 1, y: 0, z: 0 }, yaw);
      const distance = dot(between, axis);
      const depth = reach(first, yaw) + reach(second, yaw) - Math.abs(distance);
      if (depth <= 0) return undefined;
      if (!least || depth < least.depth) least = { depth, normal: plus(ZERO, axis, distance < 0 ? -1 : 1) };
    }
  }
  return least;
}

/** A plastic impact through the centres, which turns neither body. Returns the impulse on the second. */
function pushApart(first: Actor, second: Actor, { depth, normal }: Overlap): Vector {
  const reducedMass = 1 / (1 / first.mass + 1 / second.mass);
  const closing = Math.max(0, dot(plus(first.velocity, second.velocity, -1), normal));
  const push = (actor: Actor, sense: number): void => {
    const share = (sense * reducedMass) / actor.mass;
    const location = plus(actor.transform.location, normal, share * Math.max(0, depth - SKIN));
    actor.transform = { ...actor.transform, location };
    actor.velocity = plus(actor.velocity, normal, share * closing);
  };
  push(first, -1);
  push(second, 1);
  return plus(ZERO, normal, reducedMass * closing);
}

/** Two bodies without physics pass through each other unnoticed. */
export function resolveContacts(actors: readonly Actor[]): Contact[] {
  const solids = actors.filter((actor) => actor.isSolid);
  const moving = solids.filter((actor) => actor.hasPhysics);
  const contacts: Contact[] = [];
  for (const first of moving) {
    for (const second of solids) {
      if (second.hasPhysics && second.id <= first.id) continue;
      const overlap = overlapOf(first, second);
      if (overlap) contacts.push({ first, second, impulse: pushApart(first, second, overlap) });
    }
  }
  return contacts;
}
